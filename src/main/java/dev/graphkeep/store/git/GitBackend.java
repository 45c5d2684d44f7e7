package dev.graphkeep.store.git;

import dev.graphkeep.disk.Crew;
import dev.graphkeep.disk.Disk;
import dev.graphkeep.document.Syntax;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.store.GraphStore;
import dev.graphkeep.store.StoreException;
import dev.graphkeep.store.folder.Backend;
import dev.graphkeep.store.folder.FolderOptions;
import dev.graphkeep.store.folder.FolderStore;
import dev.graphkeep.store.folder.Ledger;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import org.eclipse.jgit.lib.Constants;
import org.eclipse.jgit.lib.Repository;

/**
 * The Git back end.
 *
 * @param branch the branch to keep versions on; without it, whatever is checked out
 */
public record GitBackend(Optional<String> branch, ExternalEdits externalEdits) implements Backend {
    public GitBackend(Optional<String> branch) {
        this(branch, ExternalEdits.COMMIT);
    }

    public GraphStore open(FolderOptions options) {
        JGitSetup.install();
        return new FolderStore(options, this);
    }

    /** What a person has started and not finished in a working tree, if anything. */
    public static Optional<String> unfinished(Path folder) throws IOException {
        JGitSetup.install();
        return new Repo(layoutToRead(GraphKey.of("main"), folder), Optional.empty(), Duration.ZERO).unfinished();
    }

    public static boolean isBranchName(String name) {
        return Repository.isValidRefName(Constants.R_HEADS + name);
    }

    @Override
    public Ledger ledger(GraphKey key, Path folder, FolderOptions options) {
        RepoLayout layout = options.readOnly() ? layoutToRead(key, folder) : RepoLayout.at(folder);
        return new GitLedger(
                key, new Repo(layout, branch, options.lockStale()), externalEdits, new Crew(options.background()));
    }

    /** A graph that is a sub-folder of a larger repository can be read from that, though never saved in it. */
    private static RepoLayout layoutToRead(GraphKey key, Path folder) {
        try {
            return RepositoryCheck.enclosing(key, folder).map(Repo::layout).orElseGet(() -> RepoLayout.at(folder));
        } catch (IOException e) {
            throw new StoreException.Unavailable("The repository cannot be read: " + Disk.describe(e), e);
        }
    }

    @Override
    public Syntax syntax() {
        return Syntax.JSON;
    }

    @Override
    public StoreException failure(IOException cause) {
        return new StoreException.CommitFailed(Disk.describe(cause), cause);
    }

    @Override
    public boolean canPrune() {
        return false;
    }
}
