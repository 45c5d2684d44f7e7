package dev.graphkeep.store.fs;

import dev.graphkeep.store.GraphStore;
import dev.graphkeep.store.GraphStoreContract;
import dev.graphkeep.testing.Stores;
import java.nio.file.Path;
import org.junit.jupiter.api.io.TempDir;

class FsStoreTest extends GraphStoreContract {
    @TempDir
    Path root;

    @Override
    protected GraphStore open() {
        return Stores.fs(root);
    }
}
