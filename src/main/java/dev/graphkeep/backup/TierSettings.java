package dev.graphkeep.backup;

import dev.graphkeep.history.GraphKey;
import java.nio.file.Path;
import java.time.Duration;

/**
 * One tier.
 *
 * @param compactEvery how many records go from one checkpoint to the next
 * @param debounce how long a change may wait for more to join it
 * @param checkpointsOnly whether only the newest version is written each time, whole
 */
public record TierSettings(
        String name,
        Path folder,
        int compactEvery,
        Duration debounce,
        boolean checkpointsOnly,
        Globs graphs,
        Globs nodes) {
    /** Where a graph's journal is within a tier's folder. */
    static Path folderOf(Path tier, GraphKey key) {
        return tier.resolve("graphs").resolve(key.account()).resolve(key.id());
    }
}
