package dev.graphkeep.store.folder;

import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.Executor;

/**
 * How a folder-based store is set up.
 *
 * @param root the data folder
 * @param inPlaceId the id of the graph, if the data folder is itself a graph's folder
 * @param lockTimeout how long a read or background work waits for a lock
 * @param lockStale the age at which another program's lock file is broken
 * @param cacheBytes about how much memory the cached heads may take
 * @param background where syncing and other long work runs
 * @param readOnly whether nothing may be written, in which case each graph stays as it was first read
 */
public record FolderOptions(
        Path root,
        String inPlaceId,
        Duration lockTimeout,
        Duration lockStale,
        long cacheBytes,
        Executor background,
        boolean readOnly) {
    /** Options for a store that writes. */
    public FolderOptions(
            Path root,
            String inPlaceId,
            Duration lockTimeout,
            Duration lockStale,
            long cacheBytes,
            Executor background) {
        this(root, inPlaceId, lockTimeout, lockStale, cacheBytes, background, false);
    }
}
