package dev.graphkeep.disk;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.graphkeep.store.GraphStore;
import dev.graphkeep.testing.Folders;
import dev.graphkeep.testing.Stores;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ReclaimerTest {
    private final Path folder = Folders.scratch("reclaimer");

    private long heldOpen() throws IOException {
        Path descriptors = Path.of("/proc/self/fd");
        assumeTrue(Files.isDirectory(descriptors), "Skipped: open files are counted through Linux's /proc");
        long count = 0;
        for (String name : Disk.names(descriptors)) {
            try {
                count += Files.readSymbolicLink(descriptors.resolve(name)).startsWith(folder.toRealPath()) ? 1 : 0;
            } catch (NoSuchFileException e) {
                // It was the listing's own.
            }
        }
        return count;
    }

    @Test
    void heldFilesAreBoundedWhileTheBackgroundIsStuckAndAreAllLetGo() throws IOException {
        Reclaimer reclaimer = new Reclaimer(folder, task -> {});
        Path file = folder.resolve("file");
        for (int i = 0; i < 500; i++) {
            try (Reclaimer.Held held = reclaimer.hold(Stream.of(file, folder.resolve("missing")))) {
                Disk.place(folder, file, String.valueOf(i).getBytes(UTF_8));
            }
        }
        assertThat(file).hasContent("499");
        assertThat(heldOpen()).isLessThanOrEqualTo(128);
        reclaimer.reclaim();
        assertThat(heldOpen()).isZero();
    }

    @Test
    void aClosedStoreHoldsNoFile() throws IOException {
        try (GraphStore store = Stores.git(folder)) {
            LongStream.rangeClosed(1, 3).forEach(n -> Stores.save(store, Stores.numbered(n)));
        }
        assertThat(heldOpen()).isZero();
    }
}
