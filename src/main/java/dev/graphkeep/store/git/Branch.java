package dev.graphkeep.store.git;

import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static java.util.Objects.requireNonNull;

import dev.graphkeep.disk.Disk;
import dev.graphkeep.disk.InDoubtException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;
import org.eclipse.jgit.lib.ObjectId;
import org.jspecify.annotations.Nullable;

/** Moves the ref that versions are kept on, durably. */
record Branch(Repo repo) {
    /** What a ref's file holds. */
    static String text(ObjectId commit) {
        return commit.name() + "\n";
    }

    private Path file() throws IOException {
        return repo.fileOf(repo.ref());
    }

    /**
     * Renames a synced file over the ref, if that is still at {@code expected}: the commit point.
     *
     * @return false if it has moved
     */
    boolean advance(@Nullable ObjectId expected, Path staged) throws IOException {
        Path file = file();
        Path parent = requireNonNull(file.getParent());
        repo.createFolder(parent);
        repo.share(staged);
        try (GitLock lock = repo.lockOn(file)) {
            if (!lock.acquire()) {
                throw GitLock.refHeld(file);
            }
            if (!Objects.equals(repo.tip(), expected)) {
                return false;
            }
            Files.move(staged, file, ATOMIC_MOVE);
            try {
                Disk.syncFolder(parent);
            } catch (IOException e) {
                takeBack(file, expected);
                throw e;
            }
            return true;
        }
    }

    private void takeBack(Path file, @Nullable ObjectId before) throws InDoubtException {
        try {
            if (before == null) {
                Files.delete(file);
                Disk.syncFolder(requireNonNull(file.getParent()));
            } else {
                repo.replace(file, text(before));
            }
        } catch (IOException e) {
            throw new InDoubtException(e);
        }
    }

    /** Points a ref that names no commit at one. */
    void mend(ObjectId commit) throws IOException {
        repo.replace(file(), text(commit));
    }

    /** Makes the ref durable, in case whoever moved it did not. */
    void sync() throws IOException {
        Path file = file();
        if (Files.exists(file)) {
            Disk.syncFile(file);
            Disk.syncFolder(requireNonNull(file.getParent()));
        }
    }
}
