package dev.graphkeep.store.git;

import dev.graphkeep.document.Text;
import dev.graphkeep.store.StoreException;
import java.io.IOException;
import org.eclipse.jgit.api.Git;
import org.eclipse.jgit.api.errors.GitAPIException;
import org.eclipse.jgit.lib.Constants;
import org.eclipse.jgit.lib.Repository;

/** Switches the working tree to another branch. */
final class BranchSwitch {
    private BranchSwitch() {}

    /** Checks a branch out. A new one starts at {@code origin}'s branch of that name, or else at HEAD. */
    static void checkOut(Repository repository, String name) throws IOException {
        String remote = Constants.R_REMOTES + "origin/" + name;
        try {
            Git.wrap(repository)
                    .checkout()
                    .setName(name)
                    .setCreateBranch(repository.exactRef(Constants.R_HEADS + name) == null)
                    .setStartPoint(repository.exactRef(remote) == null ? Constants.HEAD : remote)
                    .call();
        } catch (GitAPIException e) {
            throw new StoreException.Refused("GRAPH_BRANCH is " + name + ", which cannot be checked out: "
                    + Text.oneLine(String.valueOf(e.getMessage())));
        }
    }
}
