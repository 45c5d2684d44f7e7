package dev.graphkeep.store.folder;

import dev.graphkeep.disk.Reclaimer;
import dev.graphkeep.store.Observers;
import java.util.concurrent.Semaphore;

/**
 * What all the graphs of one store share.
 *
 * @param loading bounds how many graphs are being read from disk at once, and so the memory that takes
 */
record StoreContext(
        Backend backend, FolderOptions options, Observers observers, Semaphore loading, Reclaimer reclaimer) {
    StoreContext(Backend backend, FolderOptions options) {
        this(
                backend,
                options,
                new Observers(),
                new Semaphore(3, true),
                new Reclaimer(options.root(), options.background()));
    }
}
