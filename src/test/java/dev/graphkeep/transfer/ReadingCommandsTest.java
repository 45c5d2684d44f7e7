package dev.graphkeep.transfer;

import static dev.graphkeep.testing.Stores.KEY;
import static dev.graphkeep.testing.Stores.head;
import static dev.graphkeep.testing.Stores.numbered;
import static dev.graphkeep.testing.Stores.save;
import static org.assertj.core.api.Assertions.assertThat;

import dev.graphkeep.history.Entry;
import dev.graphkeep.history.Standing;
import dev.graphkeep.store.GraphStore;
import dev.graphkeep.testing.Cli;
import dev.graphkeep.testing.Folders;
import dev.graphkeep.testing.Git;
import dev.graphkeep.testing.Postgres;
import dev.graphkeep.testing.Stores;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** {@code copy}, {@code export} and {@code verify} change nothing in their source, and fail where there is none. */
class ReadingCommandsTest {
    @TempDir
    Path root;

    private String address(String kind) {
        return kind + ":" + root.resolve("source");
    }

    private void saveVersions(String kind, int count) {
        try (GraphStore store = Stores.at(address(kind))) {
            IntStream.rangeClosed(1, count).forEach(n -> save(store, numbered(n)));
        }
    }

    private Cli copy(String from, Object... more) {
        return Cli.run(
                Stores.source(),
                Stream.concat(
                                Stream.of("copy", "--from", from, "--to", "fs:" + root.resolve("target")),
                                Arrays.stream(more))
                        .toArray());
    }

    private Cli export(String kind, String format) {
        return Cli.run(
                Stores.source(
                        "GRAPH_STORE",
                        kind,
                        "GRAPH_DATA_PATH",
                        root.resolve("source").toString(),
                        "GRAPH_DATASET",
                        "g"),
                "export",
                "--format",
                format,
                root.resolve("out.json"));
    }

    private List<Long> copiedVersions() {
        return Stores.fs(root.resolve("target")).versions(KEY, 99, 99).stream()
                .map(Entry::version)
                .toList();
    }

    @ParameterizedTest
    @CsvSource({"git,json,.git/graphkeep", "git,json,nothing", "fs,yaml,.graphkeep", "fs,yaml,nothing"})
    void editsAndHalfWrittenFilesAreLeftAsTheyAreAndNamed(String kind, String extension, String removed) {
        saveVersions(kind, 2);
        Path graph = root.resolve("source/datasets/g");
        Folders.delete(graph.resolve(removed));
        Folders.edit(graph.resolve("nodes/fixed." + extension), "Never", "Often");
        Folders.write(graph.resolve("nodes/a." + extension), "{");
        Map<String, String> before = Folders.contents(root.resolve("source"));
        assertThat(copy(address(kind)).succeeded()).contains("copied 2 versions", "not a version yet", "nodes/a.");
        assertThat(export(kind, "native").succeeded()).contains("version 2", "not a version yet");
        assertThat(Cli.run(Stores.source(), "verify", address(kind)).failed()).contains("1 problem");
        assertThat(Folders.contents(root.resolve("source"))).isEqualTo(before);
        assertThat(head(Stores.fs(root.resolve("target"))).graph()).isEqualTo(numbered(2));
    }

    @ParameterizedTest
    @CsvSource({"git,.git", "fs,journal.ndjson"})
    void filesWithNoHistoryAreCopiedAsTheirOneVersion(String kind, String history) {
        saveVersions(kind, 2);
        Folders.delete(root.resolve("source/datasets/g").resolve(history));
        Map<String, String> before = Folders.contents(root.resolve("source"));
        copy(address(kind)).succeeded();
        assertThat(copy(address(kind)).succeeded()).contains("copied 0 versions");
        assertThat(copiedVersions()).containsExactly(2L);
        assertThat(Folders.contents(root.resolve("source"))).isEqualTo(before);
    }

    @Test
    void aSubFoldersHistoryIsCopiedAndMigrated() {
        Git outer = new Git(root.resolve("source"));
        outer.run("init", "-q");
        Path graph = outer.folder().resolve("datasets/g");
        for (int n = 1; n <= 3; n++) {
            Folders.write(graph.resolve("graph.meta.json"), "{\"version\": " + n + "}");
            Folders.write(graph.resolve("nodes/a.json"), "{\"template\": \"t" + n + "\"}");
            outer.commitAll("Graph " + n);
            Folders.write(outer.folder().resolve("README"), "text " + n);
            outer.commitAll("Something else");
        }
        Map<String, String> before = Folders.contents(outer.folder());
        copy(address("git")).succeeded();
        assertThat(copiedVersions()).containsExactly(3L, 2L, 1L);
        assertThat(Cli.run(Stores.source(), "migrate-fs", "--source", graph, "--target", root.resolve("migrated"))
                        .succeeded())
                .contains("3 versions");
        assertThat(Folders.contents(outer.folder())).isEqualTo(before);
    }

    @Test
    void aLinkedWorkingTreeIsMigratedAndStaysLinked() {
        saveVersions("git", 2);
        Git linked = new Git(root.resolve("linked"));
        new Git(root.resolve("source/datasets/g"))
                .run("worktree", "add", "-q", linked.folder().toString());
        assertThat(Cli.run(
                                Stores.source(),
                                "migrate-fs",
                                "--source",
                                linked.folder(),
                                "--target",
                                root.resolve("migrated"))
                        .succeeded())
                .contains("2 versions");
        linked.assertClean();
    }

    @Test
    void aWrongFolderOrAccountFails() {
        assertThat(export("fs", "loom").failed()).contains("no store");
        Folders.write(root.resolve("source/README"), "");
        assertThat(copy(address("fs")).failed()).contains("no graph");
        assertThat(Cli.run(Stores.source(), "verify", address("fs")).failed()).contains("no graph");
        assertThat(export("fs", "loom").failed()).contains("no conversation");
        saveVersions("fs", 1);
        assertThat(copy(address("fs"), "--account", "typo").failed()).contains("no graph", "typo");
        assertThat(root.resolve("target")).doesNotExist();
        assertThat(root.resolve("out.json")).doesNotExist();
    }

    @Test
    void aWrongDatabaseFailsAndGetsNoTables() throws SQLException {
        String url = Postgres.create().url();
        assertThat(copy(url).failed()).contains("no Graphkeep tables");
        assertThat(Cli.run(Stores.source(), "verify", url).failed()).contains("no Graphkeep tables");
        try (Connection connection = DriverManager.getConnection(url);
                ResultSet tables = connection.getMetaData().getTables(null, "public", "%", null)) {
            assertThat(tables.next()).isFalse();
        }
    }

    @ParameterizedTest
    @CsvSource({"fs,false", "fs,true", "postgres,false", "postgres,true"})
    void aSecondCopyGoesOnAfterTheSourceWasPruned(String kind, boolean endedInAMove) {
        String from = kind.equals("fs") ? address("fs") : Postgres.create().url();
        try (GraphStore source = Stores.at(from)) {
            IntStream.rangeClosed(1, 2).forEach(n -> save(source, numbered(n)));
            if (endedInAMove) {
                Stores.move(source, Standing.NEW.withActive(1));
            }
            copy(from).succeeded();
            IntStream.rangeClosed(3, 6).forEach(n -> save(source, numbered(n)));
            source.prune(KEY, 5, Set.of(), Stores.patiently());
        }
        assertThat(copy(from).succeeded()).contains("left out: versions 3 to 4");
        assertThat(copiedVersions()).containsExactly(6L, 5L, 2L, 1L);
    }

    @Test
    void aStoreIsNotCopiedOntoItself() throws IOException {
        saveVersions("fs", 1);
        Files.createSymbolicLink(root.resolve("target"), root.resolve("source"));
        assertThat(copy(address("fs")).failed()).contains("same store");
    }
}
