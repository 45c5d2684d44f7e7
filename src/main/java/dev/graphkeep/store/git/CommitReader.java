package dev.graphkeep.store.git;

import dev.graphkeep.disk.Disk;
import dev.graphkeep.document.Syntax;
import dev.graphkeep.history.HistoryException;
import dev.graphkeep.store.StoreException;
import dev.graphkeep.store.tree.Content;
import dev.graphkeep.store.tree.Inspection;
import dev.graphkeep.store.tree.Meta;
import dev.graphkeep.store.tree.Slot;
import dev.graphkeep.store.tree.TreeFile;
import dev.graphkeep.store.tree.WorkingTree;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.eclipse.jgit.errors.CorruptObjectException;
import org.eclipse.jgit.errors.MissingObjectException;
import org.eclipse.jgit.lib.Constants;
import org.eclipse.jgit.lib.ObjectId;
import org.eclipse.jgit.lib.ObjectReader;
import org.eclipse.jgit.revwalk.RevCommit;
import org.eclipse.jgit.revwalk.RevWalk;
import org.eclipse.jgit.treewalk.TreeWalk;
import org.jspecify.annotations.Nullable;

/** Reads the graph in one commit after another, and parses only the files that differ from the commit before. */
final class CommitReader implements AutoCloseable {
    private final String graphId;
    private final String subFolder;
    private final ObjectReader reader;
    private final RevWalk walk;
    private Map<String, ObjectId> blobs = Map.of();
    private Map<String, TreeFile> files = Map.of();

    CommitReader(Repo repo, String graphId) throws IOException {
        this.graphId = graphId;
        this.subFolder = repo.layout().subFolder();
        this.reader = repo.jgit().newObjectReader();
        this.walk = new RevWalk(reader);
    }

    /** What a commit holds. It is a version of the graph only if the inspection finds it whole. */
    record Contents(RevCommit commit, Inspection inspection, Optional<Meta> meta, Syntax syntax, boolean hasMetaFile) {
        /** The first thing that is wrong with it, as a path and a reason. */
        Optional<Map.Entry<String, String>> flaw() {
            return inspection.findings(syntax).entrySet().stream().findFirst();
        }
    }

    RevCommit commit(ObjectId id) throws IOException {
        return walk.parseCommit(id);
    }

    GitTree tree(@Nullable ObjectId commit) throws IOException {
        return new GitTree(reader, commit == null ? null : graphFolderIn(commit));
    }

    private @Nullable ObjectId graphFolderIn(ObjectId commit) throws IOException {
        if (subFolder.isEmpty()) {
            return commit(commit).getTree();
        }
        try (TreeWalk found = TreeWalk.forPath(reader, subFolder, commit(commit).getTree())) {
            return found != null && found.isSubtree() ? found.getObjectId(0) : null;
        }
    }

    /** Whether a commit in a larger repository leaves the graph's sub-folder as its first parent has it. */
    boolean isAboutSomethingElse(ObjectId id) throws IOException {
        return !subFolder.isEmpty()
                && commit(id).getParentCount() > 0
                && Objects.equals(graphFolderIn(id), graphFolderIn(commit(id).getParent(0)));
    }

    Contents read(ObjectId id) throws IOException {
        Map<String, ObjectId> found = tree(id).files();
        Map<String, TreeFile> parsed = new HashMap<>();
        for (Map.Entry<String, ObjectId> blob : found.entrySet()) {
            TreeFile known = blob.getValue().equals(blobs.get(blob.getKey())) ? files.get(blob.getKey()) : null;
            parsed.put(blob.getKey(), known != null ? known : parse(blob.getKey(), blob.getValue()));
        }
        blobs = found;
        files = parsed;
        WorkingTree.Scan scan = new WorkingTree.Scan(parsed, Set.of());
        Optional<Syntax> syntax = found.keySet().stream()
                .filter(path -> Slot.Kind.of(path).orElseThrow() == Slot.Kind.META)
                .findAny()
                .flatMap(Syntax::ofFile);
        return new Contents(
                commit(id), scan.alone(graphId), scan.meta(), syntax.orElse(Syntax.JSON), syntax.isPresent());
    }

    private TreeFile parse(String path, ObjectId blob) throws IOException {
        try {
            byte[] bytes = reader.open(blob, Constants.OBJ_BLOB).getCachedBytes(Integer.MAX_VALUE);
            return TreeFile.of(Content.read(path, bytes, graphId), bytes);
        } catch (MissingObjectException | CorruptObjectException | StoreException.Refused e) {
            // One such commit must not keep the later ones from being numbered.
            return TreeFile.of(new Content.Unreadable(String.valueOf(e.getMessage())), new byte[0]);
        }
    }

    /** The graph of a version, or a {@link HistoryException.Unreadable} that names what is in the way. */
    Contents readVersion(long version, ObjectId id) {
        try {
            Contents contents = read(id);
            contents.flaw().ifPresent(flaw -> {
                throw new HistoryException.Unreadable(version, flaw.getKey(), flaw.getValue());
            });
            return contents;
        } catch (IOException e) {
            throw new HistoryException.Unreadable(
                    version, ".git/objects", "commit " + id.name() + ": " + Disk.describe(e));
        }
    }

    /** The first-parent chain that ends at {@code tip}, oldest first, from just after {@code known} or from the root. */
    List<ObjectId> chain(ObjectId tip, @Nullable ObjectId known) throws IOException {
        Deque<ObjectId> chain = new ArrayDeque<>();
        for (ObjectId id = tip; id != null && !id.equals(known); ) {
            RevCommit commit = commit(id);
            chain.addFirst(commit);
            id = commit.getParentCount() == 0 ? null : commit.getParent(0);
        }
        return List.copyOf(chain);
    }

    /** Whether a chain went all the way back without meeting the commit that it was to start after. */
    boolean startsAtRoot(List<ObjectId> chain) throws IOException {
        return !chain.isEmpty() && commit(chain.get(0)).getParentCount() == 0;
    }

    /** The commits that one has and another lacks, along every parent. */
    Set<ObjectId> between(ObjectId from, ObjectId to) throws IOException {
        Set<ObjectId> found = new HashSet<>();
        try (RevWalk range = new RevWalk(reader)) {
            range.markStart(range.parseCommit(to));
            if (reader.has(from)) {
                range.markUninteresting(range.parseCommit(from));
            }
            for (RevCommit commit = range.next(); commit != null; commit = range.next()) {
                found.add(commit.copy());
            }
        }
        return found;
    }

    @Override
    public void close() {
        walk.close();
        reader.close();
    }
}
