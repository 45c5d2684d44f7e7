package dev.graphkeep.store.git;

import dev.graphkeep.store.ProcessContract;
import dev.graphkeep.testing.Git;
import java.nio.file.Path;
import org.junit.jupiter.api.io.TempDir;

class GitProcessTest extends ProcessContract {
    @TempDir
    Path root;

    @Override
    protected String address() {
        return "git:" + root;
    }

    @Override
    protected void checkRecovered() {
        new Git(root.resolve("datasets/g")).assertClean();
    }
}
