package dev.graphkeep.setup;

import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;

/** Reads groups of settings such as {@code graph.tiers.<name>.*}, in whatever spelling the environment gives them. */
final class NamedSettings {
    private NamedSettings() {}

    /**
     * Each name's settings, under their usual spelling.
     *
     * @param kind {@code tier} for {@code graph.tiers}
     */
    static Map<String, Source> read(Source source, String kind, List<String> keys) {
        String prefix = "graph." + kind + "s.";
        Map<String, Map<String, String>> byName = new TreeMap<>();
        source.below("GRAPH_" + kind.toUpperCase(Locale.ROOT) + "S_").forEach((rest, value) -> {
            String name = rest.replaceFirst("\\..*", "").toLowerCase(Locale.ROOT);
            String given = rest.substring(name.length()).replaceAll("[._-]", "");
            String key = keys.stream()
                    .filter(given::equalsIgnoreCase)
                    .findFirst()
                    .orElseThrow(() -> new SettingException(prefix + rest + " is no setting; a " + kind + " has "
                            + String.join(", ", keys) + ", and in the environment a name with no underscore"));
            byName.computeIfAbsent(name, none -> new HashMap<>()).put(prefix + name + "." + key, value);
        });
        Map<String, Source> sources = new TreeMap<>();
        byName.forEach((name, values) -> sources.put(name, Source.of(values)));
        return sources;
    }
}
