package dev.graphkeep.store.git;

import java.io.IOException;
import java.util.SortedMap;
import java.util.TreeMap;
import org.eclipse.jgit.lib.ObjectId;
import org.eclipse.jgit.lib.Ref;

/**
 * Refs for the versions on either side of a jump in the history, as a reset makes. They keep what the branch has left
 * behind from Git's garbage collection, and let a lost version index be rebuilt with the same numbers.
 */
record KeptCommits(Repo repo) {
    static final String REFS = "refs/graphkeep/";

    /** Linked working trees share their refs, and number their versions apart. */
    private String prefix() {
        return REFS
                + (repo.layout().isLinked()
                        ? "worktrees/" + repo.layout().gitFolder().getFileName() + "/v"
                        : "v");
    }

    void keep(long version, ObjectId commit) throws IOException {
        if (repo.has(commit)) {
            repo.replace(repo.fileOf(prefix() + version), Branch.text(commit));
        }
    }

    /** The commits by version. */
    SortedMap<Long, ObjectId> all() throws IOException {
        SortedMap<Long, ObjectId> kept = new TreeMap<>();
        for (Ref ref : repo.jgit().getRefDatabase().getRefsByPrefix(prefix())) {
            String number = ref.getName().substring(prefix().length());
            if (number.matches("\\d{1,15}") && ref.getObjectId() != null && repo.has(ref.getObjectId())) {
                kept.put(Long.parseLong(number), ref.getObjectId());
            }
        }
        return kept;
    }
}
