package dev.graphkeep.setup;

import dev.graphkeep.backup.Globs;
import dev.graphkeep.backup.TierSettings;
import java.time.Duration;
import java.util.List;

/** Reads the settings {@code graph.tiers.<name>.*}. */
final class Tiers {
    private static final List<String> KEYS =
            List.of("path", "compactEvery", "debounceMs", "checkpointsOnly", "graphs", "nodes");

    private Tiers() {}

    static List<TierSettings> read(Source source) {
        List<TierSettings> tiers = NamedSettings.read(source, "tier", KEYS).entrySet().stream()
                .map(tier -> read(tier.getKey(), tier.getValue()))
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
