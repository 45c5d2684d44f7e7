package dev.graphkeep.store.git;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.graphkeep.disk.Crew;
import dev.graphkeep.disk.Disk;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import org.eclipse.jgit.lib.ObjectId;
import org.jspecify.annotations.Nullable;

/**
 * Makes a new commit the branch's tip, and has Git's index follow. The new ref and index are written and synced beside
 * the objects, so that only renames are left for the commit point and after it.
 */
final class PendingRefUpdate implements AutoCloseable {
    private final Repo repo;
    private final GitLock indexLock;
    private Optional<Path> ref = Optional.empty();
    private Optional<Path> index = Optional.empty();
    private ObjectId landed = ObjectId.zeroId();

    PendingRefUpdate(Repo repo) {
        this.repo = repo;
        this.indexLock = repo.lockOn(repo.index());
    }

    /** Returns whether Git's index could be locked, which must come first. */
    boolean begin() throws IOException {
        return indexLock.acquire();
    }

    /**
     * Returns false if the branch is no longer at {@code expected}. Otherwise it is at the commit, durably.
     * {@code staged} are the paths in which the index is to follow.
     */
    boolean land(NewCommit commit, @Nullable ObjectId expected, Predicate<String> staged, Crew crew)
            throws IOException {
        commit.objects()
                .write(
                        List.of(
                                () -> index = new GitIndex(repo).stage(expected, commit.tree(), staged),
                                () -> ref = Optional.of(Disk.stageSynced(
                                        repo.privateFolder(),
                                        Branch.text(commit.id()).getBytes(UTF_8)))),
                        crew);
        if (!new Branch(repo).advance(expected, ref.orElseThrow())) {
            return false;
        }
        ref = Optional.empty();
        landed = commit.id();
        return true;
    }

    /** The commit that has landed. */
    ObjectId commit() {
        return landed;
    }

    /** Puts the index in place, after the commit has landed. */
    void finish() throws IOException {
        if (index.isPresent()) {
            new GitIndex(repo).publish(index.get());
            index = Optional.empty();
        }
    }

    @Override
    public void close() {
        ref.ifPresent(Disk::discard);
        index.ifPresent(Disk::discard);
        indexLock.close();
    }
}
