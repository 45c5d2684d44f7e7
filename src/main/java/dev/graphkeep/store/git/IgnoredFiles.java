package dev.graphkeep.store.git;

import dev.graphkeep.disk.Disk;
import dev.graphkeep.disk.FileStamp;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.store.StoreException;
import java.io.IOException;
import java.util.HashSet;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import org.eclipse.jgit.lib.ObjectId;
import org.jspecify.annotations.Nullable;

/** The files among the nodes and edges that Git ignores and does not track. They are no part of the graph. */
final class IgnoredFiles implements Predicate<String> {
    private final GraphKey key;
    private final Repo repo;

    private FileStamp index = FileStamp.MISSING;
    private @Nullable ObjectId tip;
    private Set<String> tracked = Set.of();

    IgnoredFiles(GraphKey key, Repo repo) {
        this.key = key;
        this.repo = repo;
    }

    @Override
    public boolean test(String path) {
        try {
            return path.contains("/")
                    && repo.settings().ignores(path)
                    && !tracked().contains(path);
        } catch (IOException e) {
            throw new StoreException.Unavailable("Graph \"" + key.id() + "\" cannot be read: " + Disk.describe(e), e);
        }
    }

    private synchronized Set<String> tracked() throws IOException {
        FileStamp indexNow = FileStamp.of(repo.index());
        ObjectId tipNow = repo.tip();
        if (!indexNow.equals(index) || !Objects.equals(tipNow, tip)) {
            try (CommitReader commits = new CommitReader(repo, key.id())) {
                tracked = new HashSet<>(commits.tree(tipNow).files().keySet());
            }
            new GitIndex(repo).graphFiles().ifPresent(staged -> tracked.addAll(staged.keySet()));
            index = indexNow;
            tip = tipNow;
        }
        return tracked;
    }
}
