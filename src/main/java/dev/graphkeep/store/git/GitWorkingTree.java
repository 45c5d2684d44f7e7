package dev.graphkeep.store.git;

import dev.graphkeep.disk.Disk;
import dev.graphkeep.disk.FileStamp;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.store.tree.Slot;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.eclipse.jgit.dircache.DirCacheEntry;
import org.eclipse.jgit.lib.ObjectId;
import org.jspecify.annotations.Nullable;

/** What Git would say of the graph's files in the working tree and the index. The caller holds the graph's lock. */
final class GitWorkingTree {
    private final GraphKey key;
    private final Repo repo;
    private final GitIndex index;
    private FileStamp comparedIndex = FileStamp.MISSING;

    GitWorkingTree(GraphKey key, Repo repo) {
        this.key = key;
        this.repo = repo;
        this.index = new GitIndex(repo);
    }

    private GitTree tree(@Nullable ObjectId commit) throws IOException {
        try (CommitReader commits = new CommitReader(repo, key.id())) {
            return commits.tree(commit);
        }
    }

    List<String> otherTrackedFiles(@Nullable ObjectId tip) throws IOException {
        Stream<String> staged = Arrays.stream(index.readOr(tip).getEntriesWithin(""))
                .map(DirCacheEntry::getPathString)
                .filter(path -> Slot.Kind.of(path).isEmpty());
        // Other folders are named as a whole.
        return Stream.concat(
                        tree(tip).others().stream(),
                        staged.map(path -> path.replaceFirst("^(?!nodes/|edges/)([^/]+)/.*", "$1")))
                .toList();
    }

    /** Whether the index has changed since the last call, and differs from a commit. */
    boolean hasNewlyStagedFiles(@Nullable ObjectId tip) throws IOException {
        FileStamp now = FileStamp.of(repo.index());
        if (now.equals(comparedIndex) || repo.isOwnIndex(now)) {
            return false;
        }
        comparedIndex = now;
        Optional<Map<String, ObjectId>> staged = index.graphFiles();
        return staged.isPresent() && !staged.get().equals(tree(tip).files());
    }

    /** Whether the index has the graph, and no file of a kind. */
    boolean wasEmptied(Slot.Kind kind) throws IOException {
        Set<String> staged = index.graphFiles().orElse(Map.of()).keySet();
        return !staged.isEmpty() && staged.stream().noneMatch(path -> path.startsWith(kind.stem() + "/"));
    }

    /** Those of the paths in which the working tree or the index differs from a commit. */
    List<String> uncommitted(@Nullable ObjectId tip, List<String> paths) throws IOException {
        Map<String, ObjectId> committed = tree(tip).files();
        Map<String, ObjectId> staged = index.graphFiles().orElse(committed);
        List<String> differing = new ArrayList<>();
        for (String path : paths) {
            if (!Objects.equals(staged.get(path), committed.get(path)) || !holds(path, committed.get(path))) {
                differing.add(path);
            }
        }
        return differing;
    }

    private boolean holds(String path, @Nullable ObjectId blob) throws IOException {
        return Disk.read(repo.folder().resolve(path))
                .map(bytes -> NewCommit.holds(blob, bytes))
                .orElse(blob == null);
    }

    /**
     * Clears away the locks that a crash left, and brings the index up to a commit if it may lag or is unreadable.
     *
     * @param edits under {@code HOLD}, what is staged stays for each file that someone has changed
     */
    void recoverIndex(ObjectId tip, boolean mayLag, ExternalEdits edits) throws IOException {
        repo.lockOn(repo.fileOf(repo.ref())).clearIfOurs();
        try (GitLock lock = repo.lockOn(repo.index())) {
            if (lock.clearIfOurs() && lock.acquire() && (mayLag || index.read().isEmpty())) {
                GitTree tree = tree(tip);
                Set<String> held = edits == ExternalEdits.HOLD ? changedFiles(tree.files()) : Set.of();
                index.follow(tip, tree, path -> !held.contains(path));
            }
        }
    }

    private Set<String> changedFiles(Map<String, ObjectId> committed) throws IOException {
        Set<String> paths = new HashSet<>(committed.keySet());
        paths.addAll(index.graphFiles().orElse(Map.of()).keySet());
        Set<String> changed = new HashSet<>();
        for (String path : paths) {
            if (!holds(path, committed.get(path))) {
                changed.add(path);
            }
        }
        return changed;
    }
}
