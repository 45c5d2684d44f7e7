package dev.graphkeep.setup;

import dev.graphkeep.document.Spelling;
import dev.graphkeep.document.Text;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** What is probably a mistake in the settings, but no reason to stop. */
public final class SettingWarnings {
    /** Every setting that has a fixed name. */
    static final List<String> KNOWN = Stream.of(
                    "ACCOUNT_CLAIM ALLOWED_ORIGINS AUTH AUTHOR_EMAIL AUTHOR_NAME BRANCH CACHE_BYTES CHECKPOINT_EVERY CLUSTERS",
                    "DATASET DATA_PATH DB_JNDI DB_PASSWORD DB_URL DB_USER EMAIL_CLAIM EXTERNAL_EDITS HEARTBEAT_MS",
                    "KAFKA_BOOTSTRAP_SERVERS KAFKA_STORE_ID KAFKA_TOPIC_PREFIX LOCK_STALE_MS LOCK_TIMEOUT_MS MAX_ALIAS_BYTES",
                    "MAX_BODY_BYTES MAX_EDGES MAX_HOPS MAX_ID_BYTES MAX_NESTING MAX_NODES MIRROR NAME_CLAIM OIDC_AUDIENCE",
                    "OIDC_CLIENT_ID OIDC_ISSUER OIDC_SCOPE PRUNE_EVERY_MS RETAIN_DAYS RETAIN_VERSIONS ROLE ROLES_CLAIM ROLE_MAP",
                    "STALL_TIMEOUT_MS STORE TEMPLATES_PATH TORN_WRITE UNKNOWN_CONFIG_KEYS")
            .flatMap(line -> Arrays.stream(line.split(" ", -1)))
            .map(name -> "GRAPH_" + name)
            .toList();

    /** The settings below these are checked where they are read. */
    private static final Pattern OPEN_ENDED = Pattern.compile("GRAPH_(KAFKA|TIERS|REMOTES|DEPLOYMENTS)_.+");

    private static final List<String> GROUPS =
            List.of("GRAPH_KAFKA_", "GRAPH_TIERS_", "GRAPH_REMOTES_", "GRAPH_DEPLOYMENTS_");
    private static final List<String> ONLY_FOR_OIDC = List.of(
            "GRAPH_OIDC_ISSUER", "GRAPH_OIDC_AUDIENCE", "GRAPH_OIDC_CLIENT_ID", "GRAPH_ROLES_CLAIM", "GRAPH_ROLE_MAP");

    private SettingWarnings() {}

    /** The names that look like ours and are not read, each with the nearest one that is. */
    public static List<String> unknownNames(Source source) {
        Map<String, String> warnings = new TreeMap<>();
        for (String given : source.names()) {
            String name = given.toUpperCase(Locale.ROOT).replaceAll("[^A-Z0-9]", "_");
            boolean read = KNOWN.contains(name)
                    ? source.raw(name).isPresent()
                    : OPEN_ENDED.matcher(name).matches();
            if ((given.startsWith("GRAPH_") || given.startsWith("graph.")) && !read) {
                String nearest = nearest(name);
                // A server may list a variable under both spellings.
                warnings.merge(
                        name,
                        Text.oneLine(given) + " is no setting, and is ignored; the nearest is "
                                + (given.startsWith("graph.") ? Source.property(nearest) : nearest),
                        (one, other) -> one.compareTo(other) < 0 ? one : other);
            }
        }
        return List.copyOf(warnings.values());
    }

    private static String nearest(String name) {
        String rest = name.replaceFirst("^GRAPH_[^_]*_?", "");
        return Stream.concat(
                        KNOWN.stream(),
                        GROUPS.stream().filter(any -> !rest.isEmpty()).map(group -> group + rest))
                .min(Comparator.comparingInt(known -> Spelling.distance(name, known)))
                .orElseThrow();
    }

    /** Those, and what lets in more or fewer callers than the operator may think. */
    public static List<String> forServer(Source source, Settings settings) {
        List<String> warnings = new ArrayList<>(unknownNames(source));
        AccessSettings.Mode mode = settings.access().mode();
        if (mode == AccessSettings.Mode.JWT
                && source.text("MP_JWT_VERIFY_AUDIENCES").isEmpty()) {
            warnings.add(
                    "GRAPH_AUTH is jwt and MP_JWT_VERIFY_AUDIENCES is not set, so the issuer's tokens for any other application are taken too");
        }
        ONLY_FOR_OIDC.stream()
                .filter(name ->
                        mode != AccessSettings.Mode.OIDC && source.text(name).isPresent())
                .forEach(name ->
                        warnings.add(name + " is ignored, since GRAPH_AUTH is " + mode.label() + " and not oidc"));
        return warnings;
    }
}
