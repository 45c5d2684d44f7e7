package dev.graphkeep.backup;

import static dev.graphkeep.testing.Stores.KEY;
import static dev.graphkeep.testing.Stores.head;
import static dev.graphkeep.testing.Stores.numbered;
import static dev.graphkeep.testing.Stores.save;
import static org.assertj.core.api.Assertions.assertThat;

import dev.graphkeep.graph.Graph;
import dev.graphkeep.graph.change.Delta;
import dev.graphkeep.history.Byline;
import dev.graphkeep.history.Entry;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.history.Position;
import dev.graphkeep.history.Standing;
import dev.graphkeep.history.VersionRef;
import dev.graphkeep.journal.Journal;
import dev.graphkeep.service.Base;
import dev.graphkeep.service.Graphs;
import dev.graphkeep.setup.Graphkeep;
import dev.graphkeep.setup.Settings;
import dev.graphkeep.setup.Source;
import dev.graphkeep.store.GraphStore;
import dev.graphkeep.testing.Cli;
import dev.graphkeep.testing.Fixtures;
import dev.graphkeep.testing.Folders;
import dev.graphkeep.testing.Postgres;
import dev.graphkeep.testing.Stores;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A tier brings back a whole store, and no restore changes what runs by itself. */
class WholeStoreTest {
    private static final GraphKey FORK = GraphKey.of("fork");
    private static final GraphKey DELETED = new GraphKey("acme", "old");

    @TempDir
    Path root;

    private Graphkeep open(String... more) {
        return Stores.withTier(root, Stores.ON_NEW_THREADS, more);
    }

    private Cli restore(String store, Object... options) {
        return restore(Stores.source("GRAPH_DATA_PATH", root.resolve(store).toString()), options);
    }

    private Cli restore(Source settings, Object... options) {
        return Cli.run(
                settings,
                Stream.concat(Stream.of("restore", "--tier", root.resolve("tier")), Arrays.stream(options))
                        .toArray());
    }

    private void fill() {
        try (Graphkeep graphkeep = open()) {
            GraphStore store = graphkeep.store();
            save(store, numbered(1));
            save(store, numbered(2));
            Stores.move(store, Standing.NEW.withActive(1));
            Stores.saveDraft(store, numbered(3));
            Delta whole = Delta.between(Graph.empty("fork"), numbered(2));
            store.append(
                    FORK,
                    null,
                    Entry.commit(
                            0, 1, whole, Byline.now(Stores.AUTHOR, ""), new Standing(0, false, new VersionRef("g", 2))),
                    whole,
                    Stores.patiently());
            save(store, DELETED, numbered(4));
            graphkeep.saves().delete(DELETED, Stores.intent(Base.HEAD));
            save(
                    store,
                    GraphKey.of("chat"),
                    Fixtures.graph("{attributes: {graphkeep.conversation: {model: m}}, nodes: [], edges: []}"));
            save(store, GraphKey.of("secret"), numbered(5));
            graphkeep.flush();
            graphkeep.saves().purge(GraphKey.of("secret"), Stores.intent(Base.HEAD));
            graphkeep.activeDataset().switchTo(KEY);
        }
    }

    private static List<Object> everything(GraphStore store) {
        return store.accounts().stream()
                .<Object>flatMap(account -> Stream.concat(
                        Stream.of(store.activeDataset(account)),
                        store.keys(account).stream()
                                .flatMap(key -> Stores.log(store, key, Position.START).stream()
                                        .map(event -> List.of(
                                                key,
                                                event.entry(),
                                                store.read(key, event.entry().version())
                                                        .graph())))))
                .toList();
    }

    @ParameterizedTest
    @ValueSource(strings = {"fs", "git", "postgres"})
    void allOfAStoreComesBackAndASecondRunAddsWhatIsNew(String kind) {
        fill();
        Source target = Stores.source(
                "GRAPH_STORE",
                kind,
                "GRAPH_DATA_PATH",
                root.resolve("new").toString(),
                "GRAPH_DB_URL",
                kind.equals("postgres") ? Postgres.create().url() : "");
        assertThat(restore(target, "--all").succeeded())
                .contains("Restored 4 graphs", "secret: left out, since it was purged");
        try (Graphkeep graphkeep = open()) {
            save(graphkeep.store(), numbered(4));
        }
        restore(target, "--all").succeeded();
        try (GraphStore restored = Settings.read(target).store().openToRead()) {
            assertThat(everything(restored)).isEqualTo(everything(Stores.fs(root.resolve("data"))));
        }
    }

    @Test
    void aGraphWithAnotherHistoryIsLeftAsItIsAndTheRestAreRestored() {
        fill();
        save(Stores.fs(root.resolve("new")), numbered(9));
        assertThat(restore("new", "--all").failed()).contains("another history", "--graph");
        assertThat(head(Stores.fs(root.resolve("new"))).graph()).isEqualTo(numbered(9));
        assertThat(Stores.fs(root.resolve("new")).head(FORK)).isPresent();
    }

    @Test
    void aServerThatStartsOnALostStoreTakesNothingFromTheTier() {
        fill();
        Folders.delete(root.resolve("data"));
        open().close();
        restore("data", "--all").succeeded();
        assertThat(Stores.fs(root.resolve("data")).activeDataset("default")).contains("g");
    }

    @Test
    void theListShowsWhatATierHoldsAndAWrongOneFails() {
        assertThat(restore("new", "--list").failed()).contains("no graph");
        assertThat(restore("new", "--all").failed()).contains("no graph");
        fill();
        assertThat(restore("new", "--list")
                        .succeeded()
                        .replaceAll(", last changed [^,\\s]+", "")
                        .lines())
                .containsExactly(
                        "acme/old: version 1, active 1, deleted",
                        "chat: version 1, active 1, conversation",
                        "fork: version 1, only drafts, fork of g@2",
                        "g: versions 1 to 3, active 1, the active dataset",
                        "secret: version 1, active 1, purged");
        assertThat(restore("new", "--list", "--account", "acme").succeeded()).hasLineCount(1);
        assertThat(restore("new", "--all", "--to-version", 1).failed()).contains("--graph");
        assertThat(restore("new").failed()).contains("--all");
        assertThat(root.resolve("new")).doesNotExist();
    }

    @Test
    void oneGraphComesBackAsItStood() {
        fill();
        assertThat(restore("new", "--graph", "old", "--account", "acme").succeeded())
                .contains("deleted");
        restore("new", "--graph", "g").succeeded();
        GraphStore store = Stores.fs(root.resolve("new"));
        assertThat(store.head(DELETED).orElseThrow().standing().deleted()).isTrue();
        assertThat(store.activeDataset("default")).contains("g");
    }

    @ParameterizedTest
    @CsvSource({"--torn=abort,1", "--to-version=3,1", "--to-version=2,1", "--to-version=1,4"})
    void overAnExistingGraphOnlyAVersionThatRanIsActivated(String option, long active) {
        fill();
        restore("data", "--graph", "g", option).succeeded();
        assertThat(head(Stores.fs(root.resolve("data"))).standing().activeVersion())
                .isEqualTo(active);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aTierOfCheckpointsKeepsTheActiveVersion(boolean flushedBefore) {
        try (Graphkeep graphkeep =
                open("graph.tiers.main.checkpointsOnly", "true", "graph.tiers.main.debounceMs", "600000")) {
            LongStream.rangeClosed(1, 3).forEach(n -> save(graphkeep.store(), numbered(n)));
            if (flushedBefore) {
                graphkeep.flush();
            }
            Stores.move(graphkeep.store(), Standing.NEW.withActive(2));
            Stores.saveDraft(graphkeep.store(), numbered(4));
        }
        restore("new", "--all").succeeded();
        assertThat(new Graphs(Stores.fs(root.resolve("new"))).active(KEY).graph())
                .isEqualTo(numbered(2));
    }

    @Test
    void damageToOldVersionsCostsOnlyThoseAndNoRollback() {
        try (Graphkeep graphkeep = open("graph.tiers.main.compactEvery", "3")) {
            LongStream.rangeClosed(1, 5).forEach(n -> save(graphkeep.store(), numbered(n)));
            Stores.move(graphkeep.store(), Standing.NEW.withActive(1));
        }
        Folders.edit(root.resolve("tier/graphs/default/g").resolve(Journal.FILE), "save 2", "sove 2");
        assertThat(restore("new", "--all").succeeded()).contains("left out", "version 2");
        GraphStore store = Stores.fs(root.resolve("new"));
        assertThat(store.versions(KEY, 9, 9)).extracting(Entry::version).containsExactly(5L, 4L, 1L);
        assertThat(head(store).standing().activeVersion()).isEqualTo(1);
    }

    @Test
    void theFrozenSampleOfATierRestoresWhole() {
        Folders.copy(Path.of("src/test/resources/formats/tier-1"), root.resolve("tier"));
        restore("new", "--all").succeeded();
        GraphStore store = Stores.fs(root.resolve("new"));
        assertThat(head(store).entry().position()).isEqualTo(new Position(2, 1));
        assertThat(List.of(store.read(KEY, 1).graph(), head(store).graph())).containsExactly(numbered(1), numbered(2));
    }
}
