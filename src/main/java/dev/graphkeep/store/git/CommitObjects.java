package dev.graphkeep.store.git;

import dev.graphkeep.store.tree.Slot;
import java.io.IOException;
import java.util.Optional;
import org.eclipse.jgit.errors.MissingObjectException;
import org.eclipse.jgit.lib.Constants;
import org.eclipse.jgit.lib.ObjectId;
import org.eclipse.jgit.lib.ObjectReader;
import org.eclipse.jgit.revwalk.RevCommit;
import org.eclipse.jgit.revwalk.RevWalk;
import org.eclipse.jgit.treewalk.TreeWalk;
import org.eclipse.jgit.treewalk.filter.TreeFilter;

/** Checks that a commit's objects are there. */
record CommitObjects(Repo repo) {
    /** An object that is missing, of the commit itself and those that it adds to its first parent. */
    Optional<ObjectId> missingFrom(ObjectId id) throws IOException {
        try (ObjectReader reader = repo.jgit().newObjectReader();
                RevWalk commits = new RevWalk(reader);
                TreeWalk walk = new TreeWalk(reader)) {
            RevCommit commit = commits.parseCommit(id);
            walk.addTree(commit.getTree());
            if (commit.getParentCount() > 0 && repo.has(commit.getParent(0))) {
                walk.addTree(commits.parseCommit(commit.getParent(0)).getTree());
                walk.setFilter(TreeFilter.ANY_DIFF);
            }
            walk.setRecursive(true);
            while (walk.next()) {
                if (walk.getFileMode(0).getObjectType() == Constants.OBJ_BLOB
                        && Slot.Kind.of(walk.getPathString()).isPresent()
                        && !repo.has(walk.getObjectId(0))) {
                    return Optional.of(walk.getObjectId(0));
                }
            }
            return Optional.empty();
        } catch (MissingObjectException e) {
            return Optional.of(e.getObjectId());
        }
    }
}
