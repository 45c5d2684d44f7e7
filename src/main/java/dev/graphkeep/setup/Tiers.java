package dev.graphkeep.setup;

import dev.graphkeep.backup.Globs;
import dev.graphkeep.backup.TierSettings;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;

/** Reads the settings {@code graph.tiers.<name>.*}, in whatever spelling the environment gives them. */
final class Tiers {
    private static final List<String> KEYS =
            List.of("path", "compactEvery", "debounceMs", "checkpointsOnly", "graphs", "nodes");

    private Tiers() {}

    static List<TierSettings> read(Source source) {
        Map<String, Map<String, String>> byTier = new TreeMap<>();
        source.below("GRAPH_TIERS_").forEach((rest, value) -> {
            String name = rest.replaceFirst("\\..*", "").toLowerCase(Locale.ROOT);
            String given = rest.substring(name.length()).replaceAll("[._-]", "");
            String key = KEYS.stream()
                    .filter(given::equalsIgnoreCase)
                    .findFirst()
                    .orElseThrow(() -> new SettingException(
                            "graph.tiers." + rest + " is no setting; a tier has " + String.join(", ", KEYS)));
            byTier.computeIfAbsent(name, none -> new HashMap<>()).put("graph.tiers." + name + "." + key, value);
        });
        List<TierSettings> tiers = byTier.entrySet().stream()
                .map(tier -> read(tier.getKey(), Source.of(tier.getValue())))
                .toList();
        if (tiers.stream().map(TierSettings::folder).distinct().count() < tiers.size()) {
            throw new SettingException("Two of graph.tiers.*.path name the same folder");
        }
        return tiers;
    }

    private static TierSettings read(String name, Source source) {
        String prefix = "graph.tiers." + name + ".";
        return new TierSettings(
                name,
                source.path(prefix + "path").orElseThrow(() -> source.refusal(prefix + "path", "a folder")),
                source.count(prefix + "compactEvery", 10, 1),
                Duration.ofMillis(source.count(prefix + "debounceMs", 0, 0)),
                source.flag(prefix + "checkpointsOnly"),
                new Globs(source.list(prefix + "graphs")),
                new Globs(source.list(prefix + "nodes")));
    }
}
