package dev.graphkeep.store.git;

import dev.graphkeep.history.Author;
import dev.graphkeep.history.Entry;
import dev.graphkeep.history.Standing;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.eclipse.jgit.lib.CommitBuilder;
import org.eclipse.jgit.lib.Constants;
import org.eclipse.jgit.lib.ObjectId;
import org.eclipse.jgit.lib.ObjectInserter;
import org.jspecify.annotations.Nullable;

/**
 * A commit whose objects are yet to be written.
 */
record NewCommit(ObjectId id, GitTree tree, ObjectBatch objects) {
    /** Which files a commit is given. */
    enum Extent {
        /** Those that changed. */
        CHANGES,
        /** All of the graph's, of which those that the parent has already are not written again. */
        COMPLETE,
        /** All of the graph's, to be written whatever the parent has. */
        ANEW
    }

    /**
     * Makes a commit on top of {@code parent}. Files that are not the graph's are carried over from the parent.
     *
     * @param tree the parent's, which is changed into the new commit's
     * @param written the files that differ from the parent's, each with its bytes or with none if it goes
     */
    static NewCommit of(
            Repo repo,
            @Nullable ObjectId parent,
            GitTree tree,
            Entry entry,
            Standing standingBefore,
            Map<String, Optional<byte[]>> written,
            Extent extent)
            throws IOException {

        ObjectBatch batch = new ObjectBatch(repo);
        Map<String, ObjectId> before = extent == Extent.CHANGES ? Map.of() : tree.files();
        before.keySet().stream().filter(path -> !written.containsKey(path)).forEach(path -> tree.set(path, null));
        for (Map.Entry<String, Optional<byte[]>> file : written.entrySet()) {
            String path = file.getKey();
            Optional<byte[]> bytes = file.getValue();
            if (bytes.isEmpty()) {
                tree.set(path, null);
            } else if (extent != Extent.COMPLETE || !holds(before.get(path), bytes.get())) {
                tree.set(path, batch.add(Constants.OBJ_BLOB, repo.settings().asCommitted(path, bytes.get())));
            }
        }
        CommitBuilder commit = new CommitBuilder();
        commit.setTreeId(tree.write(batch));
        commit.setParentIds(parent == null ? List.<ObjectId>of() : List.of(parent));
        commit.setAuthor(GitPeople.of(entry.byline().author(), entry.byline().time()));
        commit.setCommitter(GitPeople.of(
                new Author(CommitMessage.COMMITTER, "graphkeep@localhost"),
                entry.byline().time()));
        commit.setMessage(CommitMessage.write(entry, standingBefore));
        ObjectId id = batch.add(Constants.OBJ_COMMIT, commit.build());
        return new NewCommit(id, tree, batch);
    }

    /** Whether a file's bytes are a blob's. One that Git checked out with CRLF still counts. */
    static boolean holds(@Nullable ObjectId blob, byte[] bytes) {
        try (ObjectInserter.Formatter ids = new ObjectInserter.Formatter()) {
            return blob != null
                    && (blob.equals(ids.idFor(Constants.OBJ_BLOB, bytes))
                            || blob.equals(ids.idFor(Constants.OBJ_BLOB, RepoSettings.withoutCarriageReturns(bytes))));
        }
    }
}
