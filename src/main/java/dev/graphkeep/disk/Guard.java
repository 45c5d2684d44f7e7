package dev.graphkeep.disk;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Path;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.logging.Level;
import java.util.logging.Logger;

/**
 * An operating-system lock on a file that is never removed, so the system releases it when its holder dies.
 *
 * <p>POSIX drops a process's lock when any of its descriptors for the file closes. Holders within this process are
 * therefore kept apart first, and only the holder ever opens the file.
 */
public final class Guard implements AutoCloseable {
    private static final Logger LOG = Logger.getLogger(Guard.class.getName());
    private static final Set<Path> HELD = ConcurrentHashMap.newKeySet();

    private final Path file;
    private final FileChannel channel;

    private Guard(Path file, FileChannel channel) {
        this.file = file;
        this.channel = channel;
    }

    /** Takes the guard if it is free. Its folder must exist. */
    public static Optional<Guard> tryAcquire(Path path) throws IOException {
        Path file = requireNonNull(path.getParent()).toRealPath().resolve(path.getFileName());
        if (!HELD.add(file)) {
            return Optional.empty();
        }
        Guard guard = null;
        boolean locked = false;
        try {
            guard = new Guard(file, FileChannel.open(file, CREATE, READ, WRITE));
            locked = guard.channel.tryLock() != null;
        } catch (OverlappingFileLockException e) {
            LOG.log(Level.FINEST, "Held by another application in this process", e);
        } finally {
            if (guard == null) {
                HELD.remove(file);
            } else if (!locked) {
                guard.close();
            }
        }
        return guard != null && locked ? Optional.of(guard) : Optional.empty();
    }

    /** What the last holder left as a note. It is not synced, so a power cut may lose it. */
    public String note() throws IOException {
        return new String(Disk.read(channel, 0, Math.min(channel.size(), 128)), ISO_8859_1).strip();
    }

    public void note(String text) throws IOException {
        Disk.write(channel, 0, (text + " ".repeat(128 - text.length())).getBytes(ISO_8859_1));
    }

    @Override
    public void close() {
        try {
            channel.close();
        } catch (IOException e) {
            LOG.log(Level.FINE, "Closing a guard failed; the system releases it anyway", e);
        } finally {
            HELD.remove(file);
        }
    }
}
