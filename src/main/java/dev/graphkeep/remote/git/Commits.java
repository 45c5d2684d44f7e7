package dev.graphkeep.remote.git;

import dev.graphkeep.history.Author;
import dev.graphkeep.history.Byline;
import dev.graphkeep.store.git.GitPeople;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Deque;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.eclipse.jgit.lib.CommitBuilder;
import org.eclipse.jgit.lib.FileMode;
import org.eclipse.jgit.lib.ObjectId;
import org.eclipse.jgit.lib.ObjectInserter;
import org.eclipse.jgit.lib.ObjectReader;
import org.eclipse.jgit.lib.Repository;
import org.eclipse.jgit.revwalk.RevCommit;
import org.eclipse.jgit.revwalk.RevSort;
import org.eclipse.jgit.revwalk.RevWalk;
import org.eclipse.jgit.treewalk.TreeWalk;
import org.eclipse.jgit.treewalk.filter.TreeFilter;
import org.jspecify.annotations.Nullable;

/** Reads a clone's history as one folder sees it, and adds to it. */
public final class Commits implements AutoCloseable {
    private final ObjectInserter inserter;
    private final ObjectReader reader;
    private final RevWalk parser;
    private final Trees trees;

    public Commits(Repository repository) {
        this.inserter = repository.newObjectInserter();
        this.reader = inserter.newReader();
        this.parser = new RevWalk(reader);
        this.trees = new Trees(reader, inserter);
    }

    public Trees trees() {
        return trees;
    }

    public RevCommit get(ObjectId id) throws IOException {
        return parser.parseCommit(id);
    }

    public boolean has(ObjectId id) throws IOException {
        return reader.has(id);
    }

    /** What a commit has at a path. Null stands for no commit. */
    public Optional<Trees.Item> at(@Nullable ObjectId commit, String path) throws IOException {
        return trees.find(commit == null ? null : get(commit).getTree(), path);
    }

    private boolean agreeAt(ObjectId one, ObjectId other, String path) throws IOException {
        return at(one, path).equals(at(other, path));
    }

    /** The commit that made a path what it is in another, as {@code git log -1 -- path} finds it. */
    public RevCommit lastChange(ObjectId from, String path) throws IOException {
        RevCommit commit = get(from);
        for (Optional<ObjectId> same = agreeing(commit, List.of(commit.getParents()), path);
                same.isPresent();
                same = agreeing(commit, List.of(commit.getParents()), path)) {
            commit = get(same.get());
        }
        return commit;
    }

    private Optional<ObjectId> agreeing(ObjectId commit, List<? extends ObjectId> others, String path)
            throws IOException {
        for (ObjectId other : others) {
            if (agreeAt(commit, other, path)) {
                return Optional.of(other);
            }
        }
        return Optional.empty();
    }

    /**
     * A commit that changed a path.
     *
     * @param credited the commit whose author made the change, which for a merge is one on the side that was merged in
     */
    public record Step(ObjectId commit, RevCommit credited) {}

    /** The changes to a path along one line of descent from a commit to a later one, oldest first. */
    public List<Step> steps(ObjectId from, ObjectId to, String path) throws IOException {
        Set<ObjectId> descendants = new HashSet<>(Set.of(from));
        for (RevCommit commit : walk(to, from, true)) {
            if (Arrays.stream(commit.getParents()).anyMatch(descendants::contains)) {
                descendants.add(commit);
            }
        }
        Deque<Step> steps = new ArrayDeque<>();
        for (RevCommit commit = get(to); !commit.equals(from) && descendants.contains(commit); ) {
            List<RevCommit> line = Arrays.stream(commit.getParents())
                    .filter(descendants::contains)
                    .toList();
            Optional<ObjectId> same = agreeing(commit, line, path);
            if (same.isEmpty()) {
                steps.addFirst(new Step(commit, credited(commit, line.get(0), path)));
            }
            commit = get(same.orElse(line.get(0)));
        }
        return List.copyOf(steps);
    }

    private RevCommit credited(RevCommit commit, ObjectId followed, String path) throws IOException {
        for (ObjectId parent : commit.getParents()) {
            if (!parent.equals(followed) && at(parent, path).isPresent()) {
                RevCommit change = lastChange(parent, path);
                try (RevWalk walk = new RevWalk(reader)) {
                    if (!walk.isMergedInto(walk.parseCommit(change), walk.parseCommit(followed))) {
                        return change;
                    }
                }
            }
        }
        return commit;
    }

    /** Where a commit that removed a folder put one that has most of the same files. */
    public Optional<String> movedTo(RevCommit removal, String path) throws IOException {
        Optional<Trees.Item> old = removal.getParentCount() == 0
                ? Optional.empty()
                : at(removal.getParent(0), path).filter(Trees.Item::isFolder);
        if (old.isEmpty()) {
            return Optional.empty();
        }
        Set<Trees.Item> parts = Set.copyOf(trees.list(old.get().id()));
        try (TreeWalk walk = new TreeWalk(reader)) {
            walk.reset(get(removal.getParent(0)).getTree(), removal.getTree());
            walk.setFilter(TreeFilter.ANY_DIFF);
            while (walk.next()) {
                if (FileMode.TREE.equals(walk.getRawMode(1))) {
                    if (walk.getRawMode(0) == 0
                            && 2
                                            * trees.list(walk.getObjectId(1)).stream()
                                                    .filter(parts::contains)
                                                    .count()
                                    >= parts.size()) {
                        return Optional.of(walk.getPathString());
                    }
                    walk.enterSubtree();
                }
            }
        }
        return Optional.empty();
    }

    /** The newest commit for each of the last contents that a path has had on any side, newest first. */
    public List<ObjectId> contents(ObjectId tip, @Nullable ObjectId after, String path, int most) throws IOException {
        Map<ObjectId, ObjectId> byContent = new LinkedHashMap<>();
        for (Iterator<RevCommit> commits = walk(tip, after, false).iterator();
                commits.hasNext() && byContent.size() < most; ) {
            RevCommit commit = commits.next();
            at(commit, path).ifPresent(item -> byContent.putIfAbsent(item.id(), commit));
        }
        return List.copyOf(byContent.values());
    }

    private List<RevCommit> walk(ObjectId tip, @Nullable ObjectId after, boolean oldestFirst) throws IOException {
        List<RevCommit> found = new ArrayList<>();
        try (RevWalk walk = new RevWalk(reader)) {
            walk.setRetainBody(false);
            walk.sort(RevSort.TOPO);
            walk.sort(RevSort.REVERSE, oldestFirst);
            walk.markStart(walk.parseCommit(tip));
            if (after != null) {
                walk.markUninteresting(walk.parseCommit(after));
            }
            for (RevCommit next = walk.next(); next != null; next = walk.next()) {
                found.add(next);
            }
        }
        return found;
    }

    /**
     * Commits changed files. The same arguments give the same commit, so one that is made again after a crash is known
     * for the first.
     */
    public ObjectId add(
            @Nullable ObjectId parent, Map<String, Optional<byte[]>> files, Byline byline, Instant committed)
            throws IOException {
        CommitBuilder commit = new CommitBuilder();
        Instant time = committed;
        if (parent != null) {
            commit.setParentId(parent);
            // Git's walks expect no commit to be older than its parent.
            time = Collections.max(List.of(time, get(parent).getCommitterIdent().getWhenAsInstant()));
        }
        commit.setTreeId(trees.edit(parent == null ? null : get(parent).getTree(), files));
        commit.setAuthor(GitPeople.of(byline.author(), byline.time()));
        commit.setCommitter(GitPeople.of(new Author("Graphkeep", "graphkeep@localhost"), time));
        commit.setMessage(byline.message().replace('\0', ' ').strip() + "\n");
        ObjectId id = inserter.insert(commit);
        inserter.flush();
        return id;
    }

    @Override
    public void close() {
        parser.close();
        reader.close();
        inserter.close();
    }
}
