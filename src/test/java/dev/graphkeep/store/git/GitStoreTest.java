package dev.graphkeep.store.git;

import dev.graphkeep.store.GraphStore;
import dev.graphkeep.store.GraphStoreContract;
import dev.graphkeep.testing.Git;
import dev.graphkeep.testing.Stores;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.io.TempDir;

class GitStoreTest extends GraphStoreContract {
    @TempDir
    Path root;

    @Override
    protected GraphStore open() {
        return Stores.git(root);
    }

    @AfterEach
    void gitFindsNothingAmiss() {
        if (Files.exists(root.resolve("datasets/g"))) {
            new Git(root.resolve("datasets/g")).assertClean();
        }
    }
}
