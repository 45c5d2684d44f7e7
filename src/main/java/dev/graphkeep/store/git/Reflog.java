package dev.graphkeep.store.git;

import java.io.IOException;
import org.eclipse.jgit.lib.Constants;
import org.eclipse.jgit.lib.ObjectId;
import org.eclipse.jgit.lib.ReflogEntry;
import org.eclipse.jgit.lib.ReflogReader;

/** Git's record of who moved HEAD. Graphkeep writes none, so a commit that it names came by way of Git. */
record Reflog(Repo repo) {
    /** How the checked-out branch came to be at a commit. */
    enum Arrival {
        /** Graphkeep committed it, or there is no reflog. */
        UNRECORDED,
        /** A push or a fetch moved the ref alone. */
        REF_ONLY,
        /** A command in the working tree, which left the files as its user wanted them. */
        IN_WORKING_TREE
    }

    Arrival arrivalOf(ObjectId tip) throws IOException {
        ReflogReader reader = repo.jgit().getRefDatabase().getReflogReader(Constants.HEAD);
        ReflogEntry last = reader == null ? null : reader.getLastEntry();
        if (last == null || !last.getNewId().equals(tip)) {
            return Arrival.UNRECORDED;
        }
        return last.getComment().matches("(?s)(push|fetch\\b.*)?") ? Arrival.REF_ONLY : Arrival.IN_WORKING_TREE;
    }
}
