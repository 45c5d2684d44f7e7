package dev.graphkeep.store.git;

import dev.graphkeep.store.FaultContract;
import dev.graphkeep.store.GraphStore;
import dev.graphkeep.store.folder.FolderOptions;
import dev.graphkeep.testing.Folders;
import dev.graphkeep.testing.Git;
import java.nio.file.Path;
import java.util.Optional;

class GitFaultTest extends FaultContract {
    @Override
    protected GraphStore open(FolderOptions options) {
        return new GitBackend(Optional.empty()).open(options);
    }

    @Override
    protected void tearHistory(Path graphFolder) {
        Path index = graphFolder.resolve(".git/graphkeep").resolve(VersionIndex.NAME);
        Folders.write(
                index, Folders.text(index).substring(0, Folders.text(index).length() - 40));
    }

    @Override
    protected void checkRecovered(Path graphFolder) {
        new Git(graphFolder).assertClean();
    }

    /** A commit has so many steps that trying each takes minutes. {@code -DeveryFault} does, and CI sets it. */
    @Override
    protected int stride() {
        return Boolean.getBoolean("everyFault") ? 1 : 7;
    }
}
