package dev.graphkeep.store.git;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.graphkeep.disk.Disk;
import dev.graphkeep.disk.FileStamp;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.store.StoreException;
import dev.graphkeep.store.folder.LockHeldException;
import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.logging.Level;
import java.util.logging.Logger;

/**
 * One of Git's {@code *.lock} files. Ours is a hard link to a file that says so, which gives it its content in the
 * same step that creates it. It is only taken under the graph's lock, so one of ours that is found is a dead process's.
 */
final class GitLock implements AutoCloseable {
    private static final Logger LOG = Logger.getLogger(GitLock.class.getName());
    private static final byte[] OURS = "Held by Graphkeep\n".getBytes(UTF_8);

    private final Path file;
    private final Path token;
    private final Duration stale;
    private final List<Path> folders;
    private boolean held;

    /** {@code folders} are those that a Git program which holds the lock would be running in. */
    GitLock(Path locked, Path privateFolder, Duration stale, List<Path> folders) {
        this.folders = folders;
        this.file = locked.resolveSibling(locked.getFileName() + ".lock");
        this.token = privateFolder.resolve("lock-token");
        this.stale = stale;
    }

    static LockHeldException indexHeld(GraphKey key) {
        return new LockHeldException(
                Repo.busy(key, "another Git process holds .git/index.lock; if none is running, remove that file"));
    }

    static LockHeldException refHeld(Path ref) {
        String reason = "another Git process holds " + ref.getFileName() + ".lock";
        return new LockHeldException(new StoreException.CommitFailed(reason, new IOException(reason)));
    }

    /** Tries once, and returns whether it could be had. */
    boolean acquire() throws IOException {
        if (FileStamp.of(token).size() != OURS.length) {
            Disk.replace(token, OURS);
        }
        held = !isHeldByAnother() && create();
        return held;
    }

    private boolean create() throws IOException {
        try {
            try {
                Files.createLink(file, token);
            } catch (UnsupportedOperationException | FileSystemException e) {
                // Some file systems have no hard links.
                Files.copy(token, file);
            }
            return true;
        } catch (FileAlreadyExistsException e) {
            return false;
        }
    }

    /** Whether someone who may be alive holds it. An abandoned file is removed. */
    private boolean isHeldByAnother() throws IOException {
        if (!Files.exists(file)) {
            return false;
        }
        if (!isAbandoned()) {
            return true;
        }
        Files.deleteIfExists(file);
        return false;
    }

    /** Removes the file if Graphkeep left it, and returns whether the way is now clear. Only a save breaks anyone else's. */
    boolean clearIfOurs() throws IOException {
        if (isOurs()) {
            Files.deleteIfExists(file);
        }
        return !Files.exists(file);
    }

    private boolean isOurs() throws IOException {
        return FileStamp.of(file).size() == OURS.length
                && Arrays.equals(Disk.read(file).orElse(new byte[0]), OURS);
    }

    /** Whether someone who may be alive holds it, for a caller that may not write. */
    boolean seemsHeldByAnother() throws IOException {
        return Files.exists(file) && !isAbandoned();
    }

    /**
     * A file that is stale, or from well before this process started, is taken for what a crash left if it can have no
     * owner.
     */
    private boolean isAbandoned() throws IOException {
        FileStamp stamp = FileStamp.of(file);
        Instant modified = stamp.modified();
        boolean old = modified.plus(stale).isBefore(Instant.now())
                || (stamp.predatesProcess() && modified.plusSeconds(5).isBefore(Instant.now()));
        return !stamp.equals(FileStamp.MISSING)
                && (isOurs() || (old && !awaitsMessage(modified) && !GitProcesses.mayWorkIn(folders)));
    }

    /** A commit writes its message file after it locks the index. That shows even if it runs in another container. */
    private boolean awaitsMessage(Instant locked) throws IOException {
        return !FileStamp.of(file.resolveSibling("COMMIT_EDITMSG")).modified().isBefore(locked);
    }

    @Override
    public void close() {
        try {
            if (held) {
                Files.deleteIfExists(file);
            }
        } catch (IOException e) {
            LOG.log(Level.FINE, "The next save will break the lock file", e);
        }
    }
}
