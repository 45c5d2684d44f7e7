package dev.graphkeep.store.fs;

import static dev.graphkeep.testing.Stores.KEY;
import static dev.graphkeep.testing.Stores.head;
import static dev.graphkeep.testing.Stores.numbered;
import static dev.graphkeep.testing.Stores.save;
import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import dev.graphkeep.disk.Disk;
import dev.graphkeep.disk.FileStamp;
import dev.graphkeep.document.Json;
import dev.graphkeep.document.Syntax;
import dev.graphkeep.graph.Graph;
import dev.graphkeep.graph.GraphDocument;
import dev.graphkeep.graph.Node;
import dev.graphkeep.graph.Variables;
import dev.graphkeep.graph.change.Summary;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.history.Head;
import dev.graphkeep.history.Position;
import dev.graphkeep.journal.Journal;
import dev.graphkeep.journal.TornWrite;
import dev.graphkeep.store.Deadline;
import dev.graphkeep.store.GraphStore;
import dev.graphkeep.store.StoreException;
import dev.graphkeep.store.folder.DataFolder;
import dev.graphkeep.store.folder.FolderOptions;
import dev.graphkeep.testing.Fixtures;
import dev.graphkeep.testing.Folders;
import dev.graphkeep.testing.Stores;
import dev.graphkeep.testing.faults.FaultyDisk;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.function.Predicate;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LayoutTest {
    @TempDir
    Path root;

    private Path file(String path) {
        return root.resolve("datasets/g").resolve(path);
    }

    private List<JsonNode> journal() {
        return Folders.text(file(Journal.FILE))
                .lines()
                .map(line -> Syntax.JSON.read(line.getBytes(UTF_8)))
                .toList();
    }

    private void frozen(String sample) {
        Folders.copy(Path.of("src/test/resources/formats", sample), file(""));
    }

    @Test
    void aGraphIsOneReadableFileForEachNodeAndEdge() {
        try (GraphStore store = Stores.fs(root)) {
            save(store, numbered(1));
        }
        SortedMap<String, String> files = Folders.contents(file(""));
        assertThat(files.keySet().stream()
                        .filter(path -> !path.startsWith(".graphkeep/") && !path.startsWith("snapshots/1/")))
                .containsExactly(
                        "edges/a-__fixed-.yaml",
                        "edges/a-__n1-.yaml",
                        "graph.meta.yaml",
                        "journal.ndjson",
                        "nodes/a.yaml",
                        "nodes/fixed.yaml",
                        "nodes/n1.yaml",
                        "variables.yaml");
        assertThat(files.get("nodes/a.yaml"))
                .isEqualTo(files.get("snapshots/1/nodes/a.yaml"))
                .isEqualTo("""
                id: a
                template: step
                config:
                  "n": 1
                  list:
                    - x
                  text: |-
                    some
                    lines
                """);
        assertThat(files.get("graph.meta.yaml")).matches("name: g\nversion: 1\nupdatedAt: \".*Z\"\nformat: 2\n");
    }

    @Test
    void aSaveWritesOnlyWhatChangedAndTheSnapshotSharesNoFile() throws IOException {
        try (GraphStore store = Stores.fs(root)) {
            save(store, numbered(1));
            FileStamp before = FileStamp.of(file("nodes/fixed.yaml"));
            save(store, numbered(2));
            Stores.maintainUntil(store, () -> Files.exists(file("snapshots/2")));
            assertThat(FileStamp.of(file("nodes/fixed.yaml"))).isEqualTo(before);
            assertThat(FileStamp.of(file("snapshots/2/nodes/fixed.yaml")).identity())
                    .isNotEqualTo(before.identity());
            assertThat(journal().get(1).has("graph")).isFalse();
            assertThat(journal().get(1).get("changes").toString()).doesNotContain("fixed");
        }
    }

    @Test
    void aCheckpointComesWhenTheChangesOutweighTheGraph() {
        try (GraphStore store = Stores.fs(root)) {
            LongStream.rangeClosed(1, 60).forEach(n -> save(store, numbered(n)));
        }
        assertThat(journal()).hasSize(60).filteredOn(line -> line.has("graph")).hasSizeBetween(3, 10);
    }

    @Test
    void aCheckpointEverySaveGivesFullLinesAndAFreshSnapshotBeforeTheAnswer() throws IOException {
        GraphStore store = new FsBackend(1, TornWrite.ABORT).open(Stores.options(root));
        for (int n = 1; n <= 3; n++) {
            save(store, numbered(n));
            assertThat(Disk.names(file("snapshots"))).containsExactly(String.valueOf(n));
        }
        assertThat(journal()).allMatch(line -> line.has("graph"));
    }

    @Test
    void theTreeAloneGivesBackHardValuesExactly() {
        try (GraphStore store = Stores.fs(root)) {
            save(store, GraphDocument.readStored(Fixtures.hardGraph(), "g"));
        }
        Stream.of(Journal.FILE, "snapshots", ".graphkeep").map(this::file).forEach(Folders::delete);
        Fixtures.assertHolds(head(Stores.fs(root)).snapshot().toJson(), Fixtures.hardGraph());
    }

    @Test
    void anOlderWritersDatasetOpensWithItsHistoryAndTakesSaves() {
        frozen("fs-older-writer");
        Map<String, String> nodes = Folders.contents(file("nodes"));
        try (GraphStore store = Stores.fs(root)) {
            assertThat(head(store).version()).isEqualTo(3);
            assertThat(head(store).graph().nodes()).containsOnlyKeys("my agent", "tool");
            assertThat(store.read(KEY, 2)
                            .graph()
                            .nodes()
                            .get("my agent")
                            .json()
                            .at("/config/title")
                            .asText())
                    .isEqualTo("Second try");
            assertThat(store.versions(KEY, 9, 9))
                    .extracting(entry -> entry.summary()
                            .ids(Summary.Part.NODES, Summary.Effect.ADDED)
                            .listed())
                    .containsExactly(List.of("tool"), List.of(), List.of("my agent"));
            save(store, head(store).graph().with(Variables.NONE));
            assertThat(Stores.log(store, KEY, Position.START)).hasSize(4);
            assertThat(store.condition().recoveries()).isEmpty();
        }
        assertThat(Folders.contents(file("nodes"))).isEqualTo(nodes);
    }

    @Test
    void theFrozenSampleOfFormatTwoOpensWhole() {
        frozen("fs-2");
        try (GraphStore store = Stores.fs(root)) {
            assertThat(store.verify(KEY)).isEmpty();
            assertThat(head(store).entry().position()).isEqualTo(new Position(2, 1));
            assertThat(head(store).standing().activeVersion()).isEqualTo(1);
            assertThat(head(store).graph()).isEqualTo(numbered(2));
            assertThat(store.read(KEY, 1).graph()).isEqualTo(numbered(1));
        }
    }

    @Test
    void aDataFolderThatIsItselfADatasetIsUsedInPlace() {
        frozen("fs-older-writer");
        try (GraphStore store = Stores.fs(file(""))) {
            assertThat(store.activeDataset("default")).contains("main");
            assertThat(save(store, GraphKey.of("main"), numbered(4)).version()).isEqualTo(4);
            assertThatThrownBy(() -> store.activateDataset(GraphKey.of("other")))
                    .isInstanceOf(StoreException.DatasetPinned.class);
        }
        assertThat(file("nodes/n4.yaml")).exists();
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "graph.meta.yaml|{version: 3, format: 3}|format 3",
                "nodes/old.json|{}|migrate-fs",
                ".git/HEAD|ref|migrate-fs"
            })
    void whatBelongsToAnotherFormatIsRefusedUntouched(String path, String content, String advice) {
        frozen("fs-older-writer");
        Folders.write(file(path), content);
        Map<String, String> before = Folders.contents(root);
        assertThatThrownBy(() -> head(Stores.fs(root)))
                .isInstanceOf(StoreException.Refused.class)
                .hasMessageContaining(advice);
        assertThat(Folders.contents(root)).isEqualTo(before);
    }

    @Test
    void thePointerIsReadAsPeopleSaveIt() {
        Path pointer = root.resolve(DataFolder.POINTER);
        for (byte[] bytes : List.of(
                "prod".getBytes(UTF_8),
                "# live\r\n \"prod\" \r\n\r\n".getBytes(UTF_16),
                "prod\r\n".getBytes(UTF_16LE))) {
            Folders.write(pointer, bytes);
            assertThat(Stores.fs(root).activeDataset("default")).contains("prod");
        }
        for (String unclear : List.of("", "a\nb", "../x")) {
            Folders.write(pointer, unclear);
            assertThatThrownBy(() -> Stores.fs(root).activeDataset("default")).hasMessageContaining(DataFolder.POINTER);
        }
    }

    @Test
    void anotherProgramsLockIsHonouredUntilItIsStaleAndNeverBlocksAReader() {
        Head head = save(Stores.fs(root), numbered(1));
        Folders.write(file(".graph.lock"), "4242 " + Instant.now() + "\n");
        GraphStore store = Stores.fs(root);
        assertThat(head(store).version()).isEqualTo(1);
        assertThatThrownBy(() -> Stores.saveOn(store, KEY, head, numbered(2), Deadline.in(Duration.ofMillis(50))))
                .isInstanceOf(StoreException.LockTimeout.class);
        Folders.write(file(".graph.lock"), "4242 " + Instant.now().minusSeconds(61) + "\n");
        assertThat(save(store, numbered(2)).version()).isEqualTo(2);
        assertThat(file(".graph.lock")).doesNotExist();
    }

    @Test
    void aFailedWriteLeavesEveryFileAsItWas() throws IOException {
        try (FaultyDisk disk = new FaultyDisk(root)) {
            GraphStore store = Stores.fs(disk.root());
            save(store, numbered(1));
            Map<String, String> before = Folders.contents(root);
            disk.hook((step, path) -> {
                if (step == FaultyDisk.Step.WRITE && path.endsWith(Journal.FILE)) {
                    throw new FaultyDisk.ShortWrite();
                }
            });
            assertThatThrownBy(() -> save(store, numbered(2)))
                    .isInstanceOf(StoreException.PersistFailed.class)
                    .hasMessageContaining("No space left");
            assertThat(Folders.contents(root)).isEqualTo(before);
        }
    }

    @Test
    void aFileEditedWhileASaveIsBeingSyncedIsKept() throws IOException {
        try (FaultyDisk disk = new FaultyDisk(root)) {
            GraphStore store = Stores.fs(disk.root());
            save(store, numbered(1));
            disk.hook((step, path) -> {
                if (step == FaultyDisk.Step.SYNC && path.endsWith(Journal.FILE)) {
                    Folders.edit(file("nodes/a.yaml"), "some", "mine");
                }
            });
            save(store, numbered(2));
            assertThat(Folders.contents(file("quarantine")).values())
                    .singleElement()
                    .asString()
                    .contains("mine");
        }
    }

    @Test
    void aKeptListingGivesWayToAnotherProcesssNewGraph() throws IOException {
        GraphStore store = Stores.fs(root);
        save(store, numbered(1));
        Files.setLastModifiedTime(
                root.resolve("datasets"), FileTime.from(Instant.now().minusSeconds(60)));
        assertThat(store.keys("default")).containsExactly(KEY);
        save(Stores.fs(root), GraphKey.of("a"), numbered(1));
        assertThat(store.keys("default")).containsExactly(GraphKey.of("a"), KEY);
        Folders.write(root.resolve("accounts/README.md"), "");
        assertThat(store.accounts()).flatMap(store::keys).hasSize(2);
    }

    @Test
    void aLargeGraphThatHasToMakeRoomIsSettledInTheBackground() {
        List<Runnable> background = new ArrayList<>();
        GraphStore store = new FsBackend(0, TornWrite.ABORT)
                .open(new FolderOptions(
                        root, "main", Duration.ofSeconds(30), Duration.ofSeconds(60), 1 << 20, background::add));
        Graph large =
                numbered(1).with(Node.read(Json.object().put("id", "big").put("template", "x".repeat(3 << 20)), ""));
        List<String> ids = List.of("a", "b", "c");
        ids.forEach(id -> save(store, GraphKey.of(id), large));
        Predicate<String> settled = id -> Files.exists(root.resolve("datasets/" + id + "/snapshots/1"));
        assertThat(ids)
                .noneMatch(settled)
                .allMatch(
                        id -> store.head(GraphKey.of(id)).orElseThrow().graph().equals(large));
        List.copyOf(background).forEach(Runnable::run);
        assertThat(ids).anyMatch(settled);
        store.close();
        assertThat(ids).allMatch(settled);
    }
}
