package dev.graphkeep.setup;

import dev.graphkeep.document.Spelling;
import dev.graphkeep.document.Text;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * The settings of one deployment among several on a server: {@code graph.deployments.<name>.store} stands for {@code
 * graph.store} in the application of that name. They belong to the server, so a redeploy leaves them alone.
 */
public final class DeploymentSettings {
    private static final String PREFIX = "GRAPH_DEPLOYMENTS_";

    private final Source server;
    private final Map<String, String> own = new HashMap<>();
    private final String name;

    public DeploymentSettings(Source server, String application) {
        this.server = server;
        this.name = nameOf(application);
        // Without its punctuation, since an environment variable could not tell that from the dots after it.
        server.below(PREFIX).forEach((rest, value) -> {
            String[] parts = rest.split("\\.", 2);
            if (parts.length == 2 && plain(parts[0]).equals(plain(name))) {
                own.put("graph." + parts[1], value);
            }
        });
    }

    /** An application's name without Payara's version tag, as in {@code graphs:2}. */
    public static String nameOf(String application) {
        return application.replaceFirst(":.*", "");
    }

    private static String plain(String name) {
        return name.toLowerCase(Locale.ROOT).replaceAll("[^a-z0-9]", "");
    }

    public String name() {
        return name;
    }

    public boolean hasOwn() {
        return !own.isEmpty();
    }

    /** The property that sets something for this deployment alone. */
    public String propertyFor(String property) {
        return "graph.deployments." + (name.matches("[\\w-]+") ? name : plain(name))
                + property.substring("graph".length());
    }

    /** Refuses a deployment that has been renamed away from its settings, as by a version in the WAR's name. */
    public void requireOwnIfOthersHave() {
        List<String> others = server.below(PREFIX).keySet().stream()
                .map(rest -> rest.replaceFirst("\\..*", ""))
                .distinct()
                .toList();
        if (own.isEmpty() && !others.isEmpty()) {
            throw new SettingException("This deployment is named " + Text.quote(name)
                    + ", and graph.deployments has settings only for " + String.join(", ", others)
                    + ". Deploy it under one of those names, or set " + propertyFor("graph.data.path"));
        }
    }

    /** Warnings for settings that this deployment lacks, and that are given for a name much like its own. */
    public List<String> nearMisses() {
        return server.below(PREFIX).keySet().stream()
                .map(rest -> rest.split("\\.", 2))
                .filter(parts -> parts.length == 2
                        && !own.containsKey("graph." + parts[1])
                        && Spelling.distance(plain(parts[0]), plain(name)) <= 2)
                .map(parts -> Text.oneLine("graph.deployments." + String.join(".", parts)
                        + " does not apply to this deployment, which is named " + name))
                .toList();
    }

    /** The deployment's own settings, and behind them those for the whole server. */
    public Source source() {
        Set<String> names = new HashSet<>(own.keySet());
        server.names().forEach(names::add);
        names.removeIf(given -> given.startsWith(PREFIX) || given.startsWith("graph.deployments."));
        return new Source(given -> Optional.ofNullable(own.get(given)).or(() -> server.exactly(given)), names);
    }
}
