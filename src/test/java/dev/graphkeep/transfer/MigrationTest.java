package dev.graphkeep.transfer;

import static dev.graphkeep.testing.Stores.KEY;
import static dev.graphkeep.testing.Stores.numbered;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.graphkeep.disk.Disk;
import dev.graphkeep.graph.GraphDocument;
import dev.graphkeep.store.GraphStore;
import dev.graphkeep.testing.Cli;
import dev.graphkeep.testing.Folders;
import dev.graphkeep.testing.Git;
import dev.graphkeep.testing.Shared;
import dev.graphkeep.testing.Stores;
import dev.graphkeep.testing.faults.FaultyDisk;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MigrationTest {
    @TempDir
    Path root;

    /** A repository with two versions, and an edit that is not committed. */
    private Path repository(String where) {
        if (!Files.exists(root.resolve("made"))) {
            try (GraphStore store = Stores.git(root.resolve("made"))) {
                LongStream.rangeClosed(1, 2).forEach(n -> Stores.save(store, numbered(n)));
            }
            Folders.edit(root.resolve("made/datasets/g/nodes/fixed.json"), "Never", "Often");
        }
        return Folders.copy(root.resolve("made/datasets/g"), root.resolve(where));
    }

    private static Cli migrate(Path source, Path target) {
        return Cli.run(Stores.source(), "migrate-fs", "--source", source, "--target", target, "--dataset", "g");
    }

    private static void assertMigrated(Path source, Path target) throws IOException {
        assertThat(target.resolve("datasets/g/snapshots/3/nodes/fixed.yaml"))
                .content()
                .contains("Often");
        GraphStore store = Stores.fs(target);
        assertThat(store.activeDataset("default")).contains("g");
        assertThat(store.versions(KEY, 9, 9))
                .extracting(entry -> entry.byline().author().name())
                .containsExactly("external edit", "Tester", "Tester");
        assertThat(store.read(KEY, 1).graph()).isEqualTo(numbered(1));
        assertThat(store.verify(KEY)).isEmpty();
        assertThat(Disk.names(source))
                .doesNotContain(".git")
                .filteredOn(name -> name.startsWith(".git.backup-"))
                .hasSize(1);
    }

    @ParameterizedTest
    @ValueSource(strings = {"elsewhere", "data", "data/datasets/g"})
    void aWorkingTreeBecomesADatasetWhereverItIsAndOnlyOnce(String where) throws IOException {
        Path source = repository(where);
        migrate(source, root.resolve("data")).succeeded();
        assertMigrated(source, root.resolve("data"));
        assertThat(migrate(source, root.resolve("data")).failed()).contains("never overwritten");
    }

    @ParameterizedTest
    @ValueSource(strings = {"elsewhere", "data", "data/datasets/g"})
    void aRunThatIsInterruptedAtAnyRenameOutsideItsWorkFolderCanBeRunAgain(String where) throws IOException {
        for (int failing = 0; ; failing++) {
            Path source = repository(failing + "/" + where);
            Path home = root.resolve(String.valueOf(failing));
            AtomicInteger left = new AtomicInteger(failing);
            try (FaultyDisk disk = new FaultyDisk(home)) {
                disk.hook((step, path) -> {
                    boolean counted = step == FaultyDisk.Step.RENAME
                            && (!path.toString().contains(".migrating") || path.endsWith("verified"));
                    if (counted && left.getAndDecrement() == 0) {
                        throw new IOException("interrupted");
                    }
                });
                if (catchThrowable(() -> new Migration(
                                        disk.root().resolve(where), disk.root().resolve("data"), "g", line -> {})
                                .run())
                        == null) {
                    assertThat(failing).isGreaterThan(3);
                    return;
                }
            }
            assertThat(left).hasNegativeValue();
            assertThat(source.resolve(".git")).exists();
            migrate(source, home.resolve("data")).succeeded();
            assertMigrated(source, home.resolve("data"));
        }
    }

    @Test
    void aDamagedSourceIsRefusedAndLeftAsItIs() {
        Path source = repository("data");
        Folders.write(source.resolve("nodes/a.json"), "");
        Map<String, String> before = Folders.contents(source);
        assertThat(migrate(source, source).failed()).contains("nodes/a.json");
        assertThat(Folders.contents(source)).isEqualTo(before);
    }

    @Test
    void theRealTeamsRepositoryMigratesWithAllItsHistory() {
        Path source = new Git(root.resolve("team")).cloneTeamRepository().folder();
        assertThat(migrate(source, source).succeeded()).contains("38 versions");
        assertThat(Stores.head(Stores.fs(source)).graph())
                .isEqualTo(GraphDocument.readStored(Shared.document("team-graph.json"), ""));
    }
}
