package dev.graphkeep.store.fs;

import dev.graphkeep.store.ProcessContract;
import java.nio.file.Path;
import org.junit.jupiter.api.io.TempDir;

class FsProcessTest extends ProcessContract {
    @TempDir
    Path root;

    @Override
    protected String address() {
        return "fs:" + root;
    }
}
