package dev.graphkeep.store.fs;

import static dev.graphkeep.testing.Stores.KEY;
import static dev.graphkeep.testing.Stores.head;
import static dev.graphkeep.testing.Stores.numbered;
import static dev.graphkeep.testing.Stores.save;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.graphkeep.history.Entry;
import dev.graphkeep.history.HistoryException;
import dev.graphkeep.history.Position;
import dev.graphkeep.journal.Journal;
import dev.graphkeep.journal.TornWrite;
import dev.graphkeep.store.GraphStore;
import dev.graphkeep.store.Listed;
import dev.graphkeep.store.RecoveryReport;
import dev.graphkeep.testing.Cli;
import dev.graphkeep.testing.Folders;
import dev.graphkeep.testing.Stores;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

class DamageTest {
    @TempDir
    Path root;

    /** What happens to a file. */
    enum Harm {
        EMPTY,
        TRUNCATE,
        GARBLE,
        ZERO,
        DELETE;

        void strike(Path file) {
            byte[] bytes = Folders.bytes(file);
            switch (this) {
                case EMPTY -> Folders.write(file, "");
                case TRUNCATE -> Folders.write(file, Arrays.copyOf(bytes, Math.max(1, bytes.length - 3)));
                case GARBLE -> {
                    Arrays.fill(bytes, bytes.length / 2, bytes.length / 2 + 1, (byte) 0xff);
                    Folders.write(file, bytes);
                }
                case ZERO -> Folders.write(file, new byte[bytes.length]);
                case DELETE -> Folders.delete(file);
            }
        }
    }

    private Path file(String path) {
        return root.resolve("datasets/g").resolve(path);
    }

    @BeforeEach
    void saveFourVersions() {
        try (GraphStore store = Stores.fs(root)) {
            LongStream.rangeClosed(1, 4).forEach(n -> save(store, numbered(n)));
        }
    }

    static Stream<Arguments> filesAndHarms() {
        return Stream.of(
                        "nodes/a.yaml",
                        "edges/a-__n4-.yaml",
                        "variables.yaml",
                        "graph.meta.yaml",
                        "journal.ndjson",
                        "snapshots/4/nodes/a.yaml",
                        "snapshots/4/graph.meta.yaml")
                .flatMap(path -> Arrays.stream(Harm.values())
                        // Removing an edge or the variables is an edit.
                        .filter(harm -> harm != Harm.DELETE || !path.matches("edges.*|variables.*"))
                        .map(harm -> Arguments.of(path, harm)));
    }

    @ParameterizedTest
    @MethodSource("filesAndHarms")
    void damageToAnyFileIsRepairedAndReported(String path, Harm harm) {
        harm.strike(file(path));
        String damaged = Files.exists(file(path)) ? new String(Folders.bytes(file(path)), ISO_8859_1) : "";
        assertThat(Stores.fs(root).verify(KEY)).anyMatch(finding -> finding.contains(path));
        try (GraphStore store = Stores.fs(root)) {
            assertThat(head(store).version()).isEqualTo(4);
            assertThat(head(store).graph()).isEqualTo(numbered(4));
            RecoveryReport report = store.condition().recoveries().get(0);
            assertThat(report.version()).isEqualTo(4);
            assertThat(report.findings()).anyMatch(finding -> finding.contains(path));
            assertThat(damaged.isEmpty()
                            || Folders.contents(file("quarantine")).values().stream()
                                    .anyMatch(damaged::contains)
                            || Folders.text(file(path)).contains("save 1"))
                    .as("the damaged bytes are kept")
                    .isTrue();
            save(store, numbered(5));
        }
        GraphStore store = Stores.fs(root);
        assertThat(head(store).graph()).isEqualTo(numbered(5));
        assertThat(store.read(KEY, 4).graph()).isEqualTo(numbered(4));
        assertThat(store.condition().recoveries()).isEmpty();
    }

    @ParameterizedTest
    @EnumSource
    void damageToPrivateFilesLosesNothing(Harm harm) {
        Stream.of(".graphkeep/synced", ".graphkeep/guard").map(this::file).forEach(harm::strike);
        assertThat(save(Stores.fs(root), numbered(5)).version()).isEqualTo(5);
        assertThat(head(Stores.fs(root)).graph()).isEqualTo(numbered(5));
    }

    @ParameterizedTest
    @CsvSource({
        "nodes,journal",
        "nodes edges graph.meta.yaml variables.yaml snapshots,journal",
        "edges journal.ndjson,snapshot",
        "snapshots journal.ndjson,tree"
    })
    void anyOneWholeCopyIsEnough(String lost, String source) {
        Arrays.stream(lost.split(" ")).map(this::file).forEach(Folders::delete);
        GraphStore store = Stores.fs(root);
        assertThat(head(store).graph()).isEqualTo(numbered(4));
        assertThat(store.condition().recoveries())
                .singleElement()
                .extracting(RecoveryReport::source, RecoveryReport::version)
                .containsExactly(source, 4L);
        assertThat(file("nodes/a.yaml")).exists();
    }

    @Test
    void aSnapshotThatLostAFileNeverStandsInAsASmallerGraph() {
        Stream.of(Journal.FILE, "snapshots/4/edges/a-__fixed-.yaml")
                .map(this::file)
                .forEach(Folders::delete);
        Harm.EMPTY.strike(file("nodes/a.yaml"));
        assertThatThrownBy(() -> head(Stores.fs(root))).isInstanceOf(HistoryException.Unreadable.class);
        assertThat(Stores.fs(root).list("default", "", listed -> true, 9))
                .singleElement()
                .extracting(Listed::problem)
                .asString()
                .contains("nodes/a.yaml");
    }

    @Test
    void aBadMiddleLineStopsOnlyTheReplaysThatNeedIt() {
        Folders.edit(file(Journal.FILE), "save 2", "sove 2");
        GraphStore store = Stores.fs(root);
        assertThat(head(store).graph()).isEqualTo(numbered(4));
        assertThat(store.read(KEY, 1).graph()).isEqualTo(numbered(1));
        assertThatThrownBy(() -> store.read(KEY, 3))
                .isInstanceOf(HistoryException.Unreadable.class)
                .hasMessageContaining("Version 2");
        assertThatThrownBy(() -> Stores.log(store, KEY, Position.START))
                .isInstanceOf(HistoryException.Unreadable.class);
        assertThat(store.versions(KEY, 9, 9)).extracting(Entry::version).containsExactly(4L, 3L, 1L);
    }

    @Test
    void aRemovedLineIsNoticed() {
        Folders.write(file(Journal.FILE), Folders.text(file(Journal.FILE)).replaceAll(".*save 2.*\n", ""));
        assertThatThrownBy(() -> Stores.fs(root).read(KEY, 3))
                .isInstanceOf(HistoryException.Unreadable.class)
                .hasMessageContaining("missing");
    }

    @Test
    void withNoOtherCopyABadMiddleLineIsRefusedUnlessSkippingIsAllowed() {
        Folders.edit(file(Journal.FILE), "save 2", "sove 2");
        Stream.of("nodes", "edges", "snapshots").map(this::file).forEach(Folders::delete);
        assertThatThrownBy(() -> head(Stores.fs(root)))
                .hasMessageContaining("Version 2")
                .hasMessageContaining("GRAPH_TORN_WRITE=skip");
        GraphStore store = new FsBackend(0, TornWrite.SKIP).open(Stores.options(root));
        assertThat(head(store).graph().nodes()).containsKeys("fixed", "n4");
        assertThat(head(store).graph().variables()).isEqualTo(numbered(4).variables());
        assertThat(store.condition().recoveries().get(0).skipped()).isPositive();
        assertThat(head(Stores.fs(root)).graph()).isEqualTo(head(store).graph());
    }

    @Test
    void aJournalThatAnEditorSavedWithCrLfAndAMarkStillReads() {
        Folders.write(
                file(Journal.FILE),
                Character.toString(0xFEFF) + Folders.text(file(Journal.FILE)).replace("\n", "\r\n") + "\r\n");
        GraphStore store = Stores.fs(root);
        save(store, numbered(5));
        assertThat(Stores.log(store, KEY, Position.START)).hasSize(5);
        assertThat(store.condition().recoveries()).isEmpty();
    }

    @Test
    void theVerifyCommandNamesDamageAndChangesNothing() {
        assertThat(Cli.run(Stores.source("GRAPH_DATA_PATH", root.toString()), "verify")
                        .succeeded())
                .contains("1 graph");
        Harm.GARBLE.strike(file("nodes/a.yaml"));
        Map<String, String> before = Folders.contents(root);
        Cli run = Cli.run(Stores.source(), "verify", "fs:" + root);
        assertThat(run.failed()).contains("1 problem");
        assertThat(run.out()).contains("g: nodes/a.yaml: Invalid UTF-8", "line 7");
        assertThat(Folders.contents(root)).isEqualTo(before);
        assertThat(Cli.run(Stores.source(), "verify", "fs:" + root.resolve("typo"))
                        .failed())
                .contains("no store");
    }
}
