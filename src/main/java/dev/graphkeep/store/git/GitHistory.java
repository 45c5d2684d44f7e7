package dev.graphkeep.store.git;

import dev.graphkeep.disk.Disk;
import dev.graphkeep.graph.Graph;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.history.HistoryException;
import dev.graphkeep.history.Snapshot;
import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import org.eclipse.jgit.errors.CorruptObjectException;
import org.eclipse.jgit.errors.MissingObjectException;
import org.eclipse.jgit.lib.Constants;
import org.eclipse.jgit.lib.ObjectId;
import org.eclipse.jgit.lib.Ref;
import org.jspecify.annotations.Nullable;

/** Reads old versions from their commits, or where those have gone, from the changes in the version index. */
record GitHistory(GraphKey key, Repo repo, VersionIndex versions) {
    /**
     * A commit that could not be read when it was found is tried again, since a partial clone may have fetched its
     * files.
     */
    Snapshot read(long version) throws IOException {
        VersionIndexEntry line = versions.find(version);
        try {
            return Snapshot.of(line.entry(), fromCommit(line));
        } catch (HistoryException.Unreadable e) {
            if (line.flaw().isPresent()) {
                throw e;
            }
            return Snapshot.of(line.entry(), fromIndex(line, e));
        }
    }

    Graph fromCommit(VersionIndexEntry line) throws IOException {
        try (CommitReader commits = new CommitReader(repo, key.id())) {
            return commits.readVersion(line.entry().version(), line.commit())
                    .inspection()
                    .graph();
        }
    }

    /** Throws {@code obstacle}, which kept the commit from being read, if the index cannot stand in. */
    Graph fromIndex(VersionIndexEntry line, HistoryException.Unreadable obstacle) throws IOException {
        try {
            return versions.replay(Graph.empty(key.id()), line.entry().position());
        } catch (HistoryException e) {
            obstacle.addSuppressed(e);
            throw obstacle;
        }
    }

    /** A commit that a person made unreadable, or left behind and pruned, is history, and no damage to the store. */
    List<String> verify() throws IOException {
        ObjectId tip = repo.tip();
        try (CommitReader commits = new CommitReader(repo, key.id())) {
            Predicate<ObjectId> onBranch = onBranch(tip, commits);
            return versions.verify(line -> {
                try {
                    if (line.flaw().isEmpty() && onBranch.test(line.commit())) {
                        commits.readVersion(line.entry().version(), line.commit());
                    }
                    return Optional.empty();
                } catch (HistoryException e) {
                    return Optional.ofNullable(e.getMessage());
                }
            });
        }
    }

    private static Predicate<ObjectId> onBranch(@Nullable ObjectId tip, CommitReader commits) throws IOException {
        try {
            return tip == null ? any -> true : new HashSet<>(commits.chain(tip, null))::contains;
        } catch (MissingObjectException | CorruptObjectException e) {
            return any -> true;
        }
    }

    /** What else the repository keeps, in words. Remote-tracking refs are copies, and do not count. */
    List<String> others() throws IOException {
        RepoLayout layout = repo.layout();
        if (!Files.isDirectory(layout.top().resolve(".git"))) {
            return List.of("its history, which is part of another repository");
        }
        List<String> others = new ArrayList<>();
        Disk.names(layout.commonFolder().resolve("worktrees"))
                .forEach(name -> others.add("the linked working tree " + name));
        for (Ref ref : repo.jgit().getRefDatabase().getRefsByPrefix(Constants.R_REFS)) {
            String name = ref.getName();
            if (!name.equals(repo.ref())
                    && !name.startsWith(Constants.R_REMOTES)
                    && !name.startsWith(KeptCommits.REFS)
                    && !ActiveTags.isOne(name)
                    && !isFirstBranch(ref)) {
                others.add(name);
            }
        }
        return others;
    }

    /** The branch that Graphkeep started on, and left at one of the graph's versions when GRAPH_BRANCH was set. */
    private boolean isFirstBranch(Ref ref) throws IOException {
        return ref.getName().equals(Constants.R_HEADS + Repo.NEW_BRANCH)
                && versions.commitIds(Long.MAX_VALUE, Integer.MAX_VALUE)
                        .containsValue(ObjectId.toString(ref.getObjectId()));
    }
}
