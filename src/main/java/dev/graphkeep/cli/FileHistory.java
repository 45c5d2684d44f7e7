package dev.graphkeep.cli;

import static java.util.Objects.requireNonNull;

import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.eclipse.jgit.diff.DiffEntry;
import org.eclipse.jgit.diff.RenameDetector;
import org.eclipse.jgit.lib.Constants;
import org.eclipse.jgit.lib.ObjectId;
import org.eclipse.jgit.lib.Repository;
import org.eclipse.jgit.revwalk.RevCommit;
import org.eclipse.jgit.revwalk.RevWalk;
import org.eclipse.jgit.treewalk.TreeWalk;
import org.eclipse.jgit.treewalk.filter.TreeFilter;
import org.jspecify.annotations.Nullable;

/** The commits that changed one file, along the first parents of the checked-out branch and through renames. */
final class FileHistory implements AutoCloseable {
    private final Repository repository;
    private final RevWalk walk;
    private final RevCommit head;
    private final String path;

    /** A commit, and the file's path and content in it. */
    record Revision(RevCommit commit, String path, ObjectId content) {}

    FileHistory(Path file) throws IOException {
        Path absolute = file.toAbsolutePath().normalize();
        Path folder = requireNonNull(absolute.getParent()).toRealPath();
        this.repository = GitRepositories.around(folder);
        this.walk = new RevWalk(repository);
        this.path = repository
                .getWorkTree()
                .toPath()
                .toRealPath()
                .relativize(folder.resolve(absolute.getFileName()))
                .toString()
                .replace(File.separatorChar, '/');
        ObjectId tip = repository.resolve(Constants.HEAD);
        if (tip == null || contentIn(walk.parseCommit(tip), path) == null) {
            close();
            throw new CommandFailed(file
                    + " is not a file of the commit that is checked out; commit it, or import it without --history");
        }
        this.head = walk.parseCommit(tip);
    }

    /** Whether the branch has a commit. After a rebase, or in another repository, it has not. */
    boolean has(String commit) throws IOException {
        return ObjectId.isId(commit)
                && repository.getObjectDatabase().has(ObjectId.fromString(commit))
                && walk.isMergedInto(walk.parseCommit(ObjectId.fromString(commit)), head);
    }

    /** Those that a commit does not have, oldest first. */
    List<Revision> after(Optional<String> known) throws IOException {
        walk.reset();
        walk.markStart(head);
        if (known.isPresent()) {
            walk.markUninteresting(walk.parseCommit(ObjectId.fromString(known.get())));
        }
        Set<RevCommit> unknown = new HashSet<>();
        walk.forEach(unknown::add);
        Deque<Revision> revisions = new ArrayDeque<>();
        String name = path;
        for (RevCommit commit = head; commit != null && unknown.contains(commit); ) {
            RevCommit parent = commit.getParentCount() == 0 ? null : walk.parseCommit(commit.getParent(0));
            ObjectId content = contentIn(commit, name);
            String earlierName = parent != null && content != null && contentIn(parent, name) == null
                    ? renamedFrom(parent, commit, name)
                    : name;
            if (content != null && (parent == null || !content.equals(contentIn(parent, earlierName)))) {
                walk.parseBody(commit);
                revisions.addFirst(new Revision(commit, name, content));
            }
            commit = parent;
            name = earlierName;
        }
        return List.copyOf(revisions);
    }

    private @Nullable ObjectId contentIn(RevCommit commit, String name) throws IOException {
        try (TreeWalk entry = TreeWalk.forPath(repository, name, commit.getTree())) {
            return entry == null || entry.isSubtree() ? null : entry.getObjectId(0);
        }
    }

    private String renamedFrom(RevCommit parent, RevCommit commit, String name) throws IOException {
        try (TreeWalk trees = new TreeWalk(repository)) {
            trees.reset(parent.getTree(), commit.getTree());
            trees.setRecursive(true);
            trees.setFilter(TreeFilter.ANY_DIFF);
            RenameDetector renames = new RenameDetector(repository);
            renames.addAll(DiffEntry.scan(trees));
            return renames.compute().stream()
                    .filter(entry -> entry.getChangeType() == DiffEntry.ChangeType.RENAME
                            && entry.getNewPath().equals(name))
                    .map(DiffEntry::getOldPath)
                    .findFirst()
                    .orElse(name);
        }
    }

    byte[] read(ObjectId content) throws IOException {
        return repository.open(content).getCachedBytes(Integer.MAX_VALUE);
    }

    @Override
    public void close() {
        walk.close();
        repository.close();
    }
}
