package dev.graphkeep.store.git;

import dev.graphkeep.disk.Crew;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.history.Head;
import dev.graphkeep.history.Standing;
import dev.graphkeep.store.StoreException;
import dev.graphkeep.store.tree.WorkingTree;
import java.io.IOException;
import java.lang.ref.SoftReference;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.eclipse.jgit.lib.ObjectId;
import org.jspecify.annotations.Nullable;

/** Writes one graph's new commits. It keeps the last one's tree, so that a run of saves reads nothing back. */
final class Committer {
    private final GraphKey key;
    private final Repo repo;
    private final ExternalEdits externalEdits;
    private final Crew crew;
    private SoftReference<@Nullable NewCommit> last = new SoftReference<>(null);
    private boolean objectsDoubted;

    /** What the latest commits wrote and built on, the newest first. */
    private final Deque<List<ObjectId>> written = new ConcurrentLinkedDeque<>();

    Committer(GraphKey key, Repo repo, ExternalEdits externalEdits, Crew crew) {
        this.externalEdits = externalEdits;
        this.key = key;
        this.repo = repo;
        this.crew = crew;
    }

    /** Has the next commit write every file, since some objects are damaged or gone. */
    void doubtObjects() {
        objectsDoubted = true;
    }

    /** Whether an object of the last so many commits has gone. This needs no lock. */
    boolean hasLostObjects(int commits) throws IOException {
        for (ObjectId id : written.stream().limit(commits).flatMap(List::stream).toList()) {
            if (!repo.has(id)) {
                return true;
            }
        }
        return false;
    }

    /** Stops looking after the commits so far. */
    void forgetCommits() {
        written.clear();
    }

    /**
     * Commits a version on top of the tip. The caller finishes and closes the result.
     *
     * @param tipIsHead whether the tip holds the version that the edits start from
     */
    PendingRefUpdate commit(
            @Nullable ObjectId tip,
            boolean tipIsHead,
            Standing before,
            Head next,
            List<WorkingTree.Edit> edits,
            WorkingTree tree)
            throws IOException {
        PendingRefUpdate update = new PendingRefUpdate(repo);
        try {
            if (!update.begin()) {
                throw GitLock.indexHeld(key);
            }
            boolean holding = externalEdits == ExternalEdits.HOLD;
            NewCommit.Extent extent = objectsDoubted
                    ? NewCommit.Extent.ANEW
                    : (tree.isDisturbed() && !holding) || !tipIsHead
                            ? NewCommit.Extent.COMPLETE
                            : NewCommit.Extent.CHANGES;
            NewCommit commit = NewCommit.of(
                    repo,
                    tip,
                    takeTree(tip),
                    next.entry(),
                    before,
                    tree.contents(next.snapshot(), edits, extent != NewCommit.Extent.CHANGES),
                    extent);
            Predicate<String> staged = holding
                    ? edits.stream().map(WorkingTree.Edit::path).collect(Collectors.toSet())::contains
                    : path -> true;
            List<ObjectId> objects = Stream.concat(
                            commit.objects().witnesses().stream(), commit.tree().subtrees())
                    .toList();
            if (!update.land(commit, tip, staged, crew)) {
                throw new StoreException.Stale(key);
            }
            tree.markCommitted();
            written.addFirst(objects);
            if (written.size() > PrunedCommits.WINDOW) {
                written.removeLast();
            }
            objectsDoubted = false;
            last = new SoftReference<>(commit);
            return update;
        } catch (IOException | RuntimeException e) {
            update.close();
            throw e;
        }
    }

    /** A commit's tree, for the caller to change. */
    private GitTree takeTree(@Nullable ObjectId commit) throws IOException {
        NewCommit kept = last.get();
        last.clear();
        if (kept != null && kept.id().equals(commit) && !objectsDoubted && isStored(kept)) {
            return kept.tree();
        }
        try (CommitReader commits = new CommitReader(repo, key.id())) {
            return commits.tree(commit);
        }
    }

    /** Whether what the next commit would build on is still there. If not, reading it says what is missing. */
    private boolean isStored(NewCommit commit) throws IOException {
        for (ObjectId id :
                Stream.concat(Stream.of(commit.id()), commit.tree().subtrees()).toList()) {
            if (!repo.has(id)) {
                return false;
            }
        }
        return true;
    }
}
