package dev.graphkeep.testing.faults;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Random;

/**
 * A {@code java.nio} file system over a real folder. It reports each step that changes the disk to a hook, which may
 * fail it, and keeps track of what has been synced, so that it can show what a power cut would leave.
 */
public final class FaultyDisk implements AutoCloseable {
    /** A step that changes the disk. */
    public enum Step {
        CREATE,
        WRITE,
        SYNC,
        TRUNCATE,
        RENAME,
        DELETE
    }

    /** Hears of each step before it happens. */
    public interface Hook {
        void before(Step step, Path realPath) throws IOException;
    }

    /** Thrown by a hook to let half of a write through before it fails. */
    public static final class ShortWrite extends IOException {
        public ShortWrite() {
            super("No space left on device");
        }
    }

    private final Path real;
    private final Durability durability;
    private final Path root;
    private Hook hook = (step, path) -> {};

    /** All that the folder holds now counts as synced. */
    public FaultyDisk(Path real) throws IOException {
        this.real = real;
        this.durability = new Durability(real);
        this.root = new FaultyProvider(this).wrap(real);
    }

    public Path root() {
        return root;
    }

    public void hook(Hook replacement) {
        hook = replacement;
    }

    void before(Step step, Path path) throws IOException {
        hook.before(step, path);
    }

    void synced(Path path) throws IOException {
        durability.sync(path);
    }

    /** Writes what would be on the disk after a stop at this moment into a new folder. */
    public Path image(Cut cut, long seed, Path target) throws IOException {
        durability.image(real, cut, new Random(seed), target);
        return target;
    }

    @Override
    public void close() throws IOException {
        durability.close();
    }
}
