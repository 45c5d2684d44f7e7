package dev.graphkeep.disk;

import static java.nio.file.StandardOpenOption.READ;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Frees replaced files' space in the background. A rename over a file frees its blocks before it returns, which on a
 * disk that is mounted with {@code discard} takes longer than a sync. A file that is held open keeps its blocks until
 * it is closed, so a save holds the files that it replaces, and they are closed here.
 */
public final class Reclaimer {
    private static final Logger LOG = Logger.getLogger(Reclaimer.class.getName());

    /** Windows refuses to replace an open file, and NFS leaves a stray name for it. */
    private static final Set<String> FILE_SYSTEMS = Set.of("ext4", "xfs", "btrfs", "overlay");

    private static final int BATCH = 32;
    private static final int MOST_WAITING = 128;
    private static final int MOST_OF_ONE_SAVE = 8;

    private final boolean worthwhile;
    private final Executor background;
    private final Queue<FileChannel> waiting = new LinkedBlockingQueue<>();
    private final AtomicBoolean requested = new AtomicBoolean();

    /** For the files below a folder, which need not exist yet. */
    public Reclaimer(Path folder, Executor background) {
        this.worthwhile = isWorthwhile(folder.toAbsolutePath());
        this.background = background;
    }

    private static boolean isWorthwhile(@Nullable Path folder) {
        try {
            return folder != null
                    && (Files.exists(folder)
                            ? FILE_SYSTEMS.contains(Files.getFileStore(folder).type())
                            : isWorthwhile(folder.getParent()));
        } catch (IOException e) {
            return false;
        }
    }

    /** Files that are held. Closing this hands them over, and never fails. */
    public interface Held extends AutoCloseable {
        @Override
        void close();
    }

    /** Holds files that are about to be replaced or removed, as far as there is room. */
    public Held hold(Stream<Path> files) {
        List<FileChannel> held = new ArrayList<>();
        files.limit(worthwhile && waiting.size() < MOST_WAITING ? MOST_OF_ONE_SAVE : 0)
                .forEach(file -> {
                    try {
                        held.add(FileChannel.open(file, READ));
                    } catch (IOException e) {
                        LOG.log(Level.FINEST, "There is nothing to hold", e);
                    }
                });
        return () -> {
            waiting.addAll(held);
            if (waiting.size() >= BATCH && requested.compareAndSet(false, true)) {
                reclaimInBackground();
            }
        };
    }

    private void reclaimInBackground() {
        try {
            background.execute(this::reclaim);
        } catch (RuntimeException | OutOfMemoryError e) {
            reclaim();
        }
    }

    /** Lets go of all that has been handed over. */
    public void reclaim() {
        requested.set(false);
        for (FileChannel file = waiting.poll(); file != null; file = waiting.poll()) {
            try {
                file.close();
            } catch (IOException e) {
                LOG.log(Level.FINE, "The system lets go of the file anyway", e);
            }
        }
    }
}
