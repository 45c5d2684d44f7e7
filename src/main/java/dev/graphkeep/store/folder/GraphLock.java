package dev.graphkeep.store.folder;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.WRITE;
import static java.util.Objects.requireNonNull;

import dev.graphkeep.disk.Disk;
import dev.graphkeep.disk.FileStamp;
import dev.graphkeep.disk.Guard;
import dev.graphkeep.document.Timestamps;
import dev.graphkeep.store.Deadline;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The lock on a graph's folder, in two layers. A {@link Guard} keeps Graphkeep's own processes apart, and dies with
 * its holder. Inside it, {@code .graph.lock} keeps out other programs that use this layout.
 *
 * <p>So whoever holds the guard and finds a lock file of Graphkeep's knows that its writer is dead, and breaks it at
 * once, with no rival to race. A whole file is known by its signature, and a half-written one by the note that its
 * writer left in the guard.
 */
final class GraphLock implements AutoCloseable {
    static final String FILE = ".graph.lock";

    private static final Logger LOG = Logger.getLogger(GraphLock.class.getName());
    /** The digits that our lock files' times have below the millisecond, by which they are known for ours. */
    private static final String SIGNATURE = "747475Z";

    private static final Pattern CONTENT = Pattern.compile("\\d+ \\d{4}-\\d\\d-\\d\\dT[\\d:.]+Z");
    private static final long PID = ProcessHandle.current().pid();

    private final @Nullable Guard guard;
    private final Path file;
    private boolean mayWrite;

    private GraphLock(@Nullable Guard guard, Path file) {
        this.guard = guard;
        this.file = file;
    }

    /** Takes both layers. */
    static GraphLock forWriting(Path folder, Path privateFolder, Duration stale, Deadline deadline) throws IOException {
        while (true) {
            GraphLock lock = new GraphLock(guard(privateFolder, deadline), folder.resolve(FILE));
            try {
                lock.claim(stale);
            } finally {
                if (!lock.mayWrite) {
                    lock.close();
                }
            }
            if (lock.mayWrite) {
                return lock;
            }
            deadline.pause(FILE + ", which another program holds");
        }
    }

    /** Takes as much as can be had without waiting for another program. A read-only or full disk is no obstacle. */
    static GraphLock forReading(Path folder, Path privateFolder, Duration stale, Deadline deadline) {
        GraphLock lock = new GraphLock(null, folder.resolve(FILE));
        try {
            lock = new GraphLock(guard(privateFolder, deadline), folder.resolve(FILE));
            lock.claim(stale);
        } catch (IOException e) {
            LOG.log(Level.FINE, "Reading without the lock", e);
        }
        return lock;
    }

    static Guard guard(Path privateFolder, Deadline deadline) throws IOException {
        Disk.createFolder(privateFolder);
        while (true) {
            Optional<Guard> guard = Guard.tryAcquire(privateFolder.resolve("guard"));
            if (guard.isPresent()) {
                return guard.get();
            }
            deadline.pause("another Graphkeep process");
        }
    }

    /**
     * Keeps Graphkeep's writers out without changing a file. Gives nothing if the guard is missing or cannot be opened.
     */
    static Optional<Guard> existingGuard(Path privateFolder, Deadline deadline) {
        try {
            return Files.exists(privateFolder.resolve("guard"))
                    ? Optional.of(guard(privateFolder, deadline))
                    : Optional.empty();
        } catch (IOException e) {
            LOG.log(Level.FINE, "Reading without the lock", e);
            return Optional.empty();
        }
    }

    private void claim(Duration stale) throws IOException {
        Guard held = requireNonNull(guard);
        if (Files.exists(file)) {
            if (!isAbandoned(held.note(), stale)) {
                return;
            }
            Files.deleteIfExists(file);
        }
        String token = PID + " " + Timestamps.format(Instant.now()).replace("Z", SIGNATURE);
        held.note(token);
        try (FileChannel channel = FileChannel.open(file, CREATE_NEW, WRITE)) {
            mayWrite = true;
            Disk.write(channel, 0, (token + "\n").getBytes(ISO_8859_1));
        } catch (FileAlreadyExistsException e) {
            held.note("");
        } catch (IOException e) {
            release();
            throw e;
        }
    }

    private boolean isAbandoned(String note, Duration stale) throws IOException {
        String content = new String(Disk.read(file).orElse(new byte[0]), ISO_8859_1)
                .replace("\0", "")
                .strip();
        FileStamp stamp = FileStamp.of(file);
        if (stamp.equals(FileStamp.MISSING)) {
            return false;
        }
        Instant modified = stamp.modified();
        Matcher format = CONTENT.matcher(content);
        boolean halfWritten = !format.matches() && format.hitEnd();
        // A power cut can lose the note, but then this process is newer than the file.
        if (content.endsWith(SIGNATURE) || (halfWritten && (!note.isEmpty() || stamp.predatesProcess()))) {
            return true;
        }
        Instant taken = Timestamps.parse(content.replaceFirst("^\\S+", ""))
                .filter(modified::isAfter)
                .orElse(modified);
        return taken.plus(stale).isBefore(Instant.now());
    }

    /** Whether both layers are held. */
    boolean mayWrite() {
        return mayWrite;
    }

    private void release() {
        try {
            if (mayWrite) {
                mayWrite = false;
                Files.deleteIfExists(file);
                requireNonNull(guard).note("");
            }
        } catch (IOException e) {
            LOG.log(Level.FINE, "The next holder will break the lock file, by its note", e);
        }
    }

    @Override
    public void close() {
        release();
        if (guard != null) {
            guard.close();
        }
    }
}
