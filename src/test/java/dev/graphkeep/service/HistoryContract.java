package dev.graphkeep.service;

import static dev.graphkeep.testing.Fixtures.graph;
import static dev.graphkeep.testing.Fixtures.json;
import static dev.graphkeep.testing.Stores.KEY;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.graphkeep.backup.Restorer;
import dev.graphkeep.backup.TierFolder;
import dev.graphkeep.document.Timestamps;
import dev.graphkeep.find.Histories;
import dev.graphkeep.find.Search;
import dev.graphkeep.graph.GraphDocument;
import dev.graphkeep.graph.merge.MergeConflictException;
import dev.graphkeep.history.Author;
import dev.graphkeep.history.Entry;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.history.HistoryException;
import dev.graphkeep.history.Position;
import dev.graphkeep.history.Tag;
import dev.graphkeep.journal.TornWrite;
import dev.graphkeep.setup.Graphkeep;
import dev.graphkeep.store.GraphStore;
import dev.graphkeep.testing.Stores;
import dev.graphkeep.transfer.Copier;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Tags, blame, filters, search and revert, which are written once and must work on each back end. */
abstract class HistoryContract {
    @TempDir
    Path root;

    Graphkeep graphkeep;

    /** The settings that choose the back end, beside a data folder and a tier. */
    abstract String[] backEnd();

    @BeforeEach
    void start() {
        graphkeep = Stores.withTier(root, Stores.ON_NEW_THREADS, backEnd());
    }

    @AfterEach
    void stop() {
        graphkeep.close();
    }

    void restart() {
        stop();
        start();
    }

    static Intent by(String name) {
        return Intent.of(Base.HEAD, new Author(name, name + "@example.com"), "", Stores.patiently());
    }

    void save(GraphKey key, String author, String document) {
        graphkeep.saves().put(key, GraphDocument.read(json("{edges: [], " + document + "}")), by(author));
    }

    void saveConfig(String author, String config) {
        save(KEY, author, "nodes: [{id: a, template: t, config: " + config + "}]");
    }

    private List<String> found(String node, String author, Instant since, boolean all) {
        List<String> found = new ArrayList<>();
        Histories.Filter filter = new Histories.Filter(
                Optional.ofNullable(node), Optional.ofNullable(author), Optional.ofNullable(since), all);
        for (String before = "999"; before != null; ) {
            Graphs.Page<Entry> page = graphkeep
                    .histories()
                    .entries(KEY, filter, Position.parse(before).orElseThrow(), 2);
            page.items()
                    .forEach(entry -> found.add(entry.position() + " " + entry.type() + " "
                            + entry.byline().author().name()));
            before = page.next();
        }
        return found;
    }

    @Test
    void aTagOutlastsSavesRestartsPruningCopiesAndRestores() throws IOException {
        IntStream.rangeClosed(1, 3).forEach(n -> saveConfig("ada", "{n: " + n + "}"));
        graphkeep.tags().set(KEY, "prod", new Tag(1, ""), false, by("ada"));
        assertThatThrownBy(() -> graphkeep.tags().set(KEY, "prod", new Tag(2, ""), false, by("ada")))
                .isInstanceOf(TagExistsException.class);
        graphkeep.tags().set(KEY, "prod", new Tag(2, "Live"), true, by("ada"));
        IntStream.rangeClosed(4, 5).forEach(n -> saveConfig("ada", "{n: " + n + "}"));
        graphkeep.tags().set(KEY, "once", new Tag(4, ""), false, by("ada"));
        graphkeep.tags().remove(KEY, "once", by("ada"));
        restart();
        if (graphkeep.store().canPrune()) {
            graphkeep.store().prune(KEY, 5, Set.of(), Stores.patiently());
            assertThatThrownBy(() -> graphkeep.tags().set(KEY, "gone", new Tag(3, ""), false, by("ada")))
                    .isInstanceOf(HistoryException.Pruned.class);
        }
        graphkeep.flush();

        try (GraphStore copy = Stores.git(root.resolve("copy"));
                GraphStore restored = Stores.fs(root.resolve("restored"))) {
            new Copier(graphkeep.store(), copy, Duration.ofSeconds(30), progress -> {}).copy(KEY);
            new Restorer(restored, graphkeep.saves())
                    .restoreHistory(new TierFolder(root.resolve("tier")), KEY, TornWrite.ABORT, Stores::patiently);
            for (GraphStore store : List.of(graphkeep.store(), copy, restored)) {
                assertThat(Stores.head(store).standing().tags()).isEqualTo(Map.of("prod", new Tag(2, "Live")));
                assertThat(store.read(KEY, new Graphs(store).named(KEY, "prod"))
                                .graph()
                                .toString())
                        .contains("{\"n\":2}");
            }
        }
    }

    @Test
    void versionsAreFoundByNodeAuthorAndTimeAndMovesOnRequest() {
        String many = IntStream.range(0, 60)
                .mapToObj(n -> "{id: n" + n + ", template: t}")
                .collect(Collectors.joining(", "));
        save(KEY, "ada", "nodes: [{id: z, template: t}, " + many + "]");
        save(KEY, "bob", "nodes: [{id: z, template: t}]");
        assertThat(found("z", null, null, false)).containsExactly("1 commit ada");
        graphkeep.saves().activate(KEY, 1, by("cy"));
        graphkeep.tags().set(KEY, "v1", new Tag(1, ""), false, by("Ada"));
        graphkeep.saves().delete(KEY, by("bob"));
        Instant since = Timestamps.now().plusSeconds(60);
        graphkeep.saves().importVersion(KEY, graph("{nodes: [], edges: []}"), since, by("ada"));

        assertThat(found("z", null, null, false)).containsExactly("3 commit ada", "1 commit ada");
        assertThat(found("z", null, since, false)).containsExactly("3 commit ada");
        assertThat(found(null, "ADA@example.com", null, true))
                .containsExactly("3 commit ada", "2.2 tagged Ada", "1 commit ada");
        assertThat(found(null, null, null, true))
                .containsExactly(
                        "3 commit ada",
                        "2.3 deleted bob",
                        "2.2 tagged Ada",
                        "2.1 active cy",
                        "2 commit bob",
                        "1 commit ada");
    }

    private List<String> blame() {
        return graphkeep.histories().blame(KEY, "a").stream()
                .map(field -> field.path() + " " + field.version() + " "
                        + field.author().name())
                .toList();
    }

    @Test
    void blameNamesTheLastChangeToEachFieldAndStartsAgainWithItsGraph() {
        saveConfig("ada", "{model: m, a/b: {x: 1}, rules: [{v: 1}, {v: 2}], tags: [a]}");
        saveConfig("bob", "{model: n, a/b: {x: 1}, rules: [{v: 1}, {v: 3}], tags: [a]}");
        blame();
        saveConfig("cy", "{model: n, a/b: {}, rules: [{v: 1}, {v: 3}], tags: [a, b], new: {deep: 1}}");

        assertThat(blame())
                .containsExactly(
                        "/id 1 ada",
                        "/template 1 ada",
                        "/config/model 2 bob",
                        "/config/a~1b 3 cy",
                        "/config/rules/0/v 1 ada",
                        "/config/rules/1/v 2 bob",
                        "/config/tags 3 cy",
                        "/config/new/deep 3 cy");
        graphkeep.saves().purge(KEY, by("ada"));
        IntStream.rangeClosed(1, 4).forEach(n -> saveConfig("dee", "{n: " + n + "}"));
        assertThat(blame()).containsExactly("/id 1 dee", "/template 1 dee", "/config/n 4 dee");
    }

    private List<String> search(String text) {
        List<String> found = new ArrayList<>();
        for (String cursor = ""; cursor != null; ) {
            Search.Found page = graphkeep.search().find("default", text, cursor, 2);
            page.items()
                    .forEach(match -> found.add(match.graph() + " "
                            + match.place().id() + match.place().path() + " " + match.excerpt()));
            cursor = page.next();
        }
        return found;
    }

    @Test
    void searchReadsOnlyTheAccountsHeadsInAnyCase() {
        saveConfig("ada", "{model: old-gpt-4o}");
        saveConfig("ada", "{a: GPT-4o, b: [gpt-4o], c: '" + "x".repeat(70) + "İ gpt-4o', gpt-4o: key}");
        save(GraphKey.of("h"), "ada", "nodes: [], variables: [{key: m, value: gpt-4o}]");
        save(GraphKey.of("deleted"), "ada", "name: gpt-4o, nodes: []");
        graphkeep.saves().delete(GraphKey.of("deleted"), by("ada"));
        save(new GraphKey("other", "g"), "ada", "name: gpt-4o, nodes: []");
        restart();

        assertThat(search("claude")).isEmpty();
        assertThat(search("Gpt-4O"))
                .containsExactly(
                        "g a/config/a GPT-4o",
                        "g a/config/b/0 gpt-4o",
                        "g a/config/c …" + "x".repeat(58) + "İ gpt-4o",
                        "h m gpt-4o");
        saveConfig("ada", "{model: claude}");
        assertThat(search("claude")).containsExactly("g a/config/model claude");
    }

    @Test
    void aRevertUndoesOneVersionAndKeepsLaterEdits() {
        Stream.of("{x: 1, y: 1}", "{x: 2, y: 1}", "{x: 2, y: 2}", "{x: 2, y: 3}")
                .forEach(config -> saveConfig("ada", config));
        Saved reverted = graphkeep.reverts().revert(KEY, 2, by("bob"));

        assertThat(reverted.head().graph().toString()).contains("{\"x\":1,\"y\":3}");
        assertThat(reverted.head().entry().byline().message()).isEqualTo("Revert version 2");
        assertThat(graphkeep.reverts().revert(KEY, 2, by("bob")).head().version())
                .isEqualTo(5);
        assertThatThrownBy(() -> graphkeep.reverts().revert(KEY, 3, by("bob")))
                .isInstanceOf(MergeConflictException.class)
                .hasMessageContaining("/config/y");
    }
}
