package dev.graphkeep.store;

import static dev.graphkeep.testing.Stores.KEY;
import static dev.graphkeep.testing.Stores.head;
import static dev.graphkeep.testing.Stores.numbered;
import static dev.graphkeep.testing.Stores.save;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import dev.graphkeep.document.Json;
import dev.graphkeep.graph.Graph;
import dev.graphkeep.graph.GraphDocument;
import dev.graphkeep.graph.GraphProperties;
import dev.graphkeep.graph.change.Delta;
import dev.graphkeep.history.Byline;
import dev.graphkeep.history.Entry;
import dev.graphkeep.history.Event;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.history.Head;
import dev.graphkeep.history.HistoryException;
import dev.graphkeep.history.Position;
import dev.graphkeep.history.Snapshot;
import dev.graphkeep.history.Standing;
import dev.graphkeep.service.Graphs;
import dev.graphkeep.service.StoreViews;
import dev.graphkeep.template.Registry;
import dev.graphkeep.testing.Fixtures;
import dev.graphkeep.testing.Race;
import dev.graphkeep.testing.RandomGraphs;
import dev.graphkeep.testing.Shared;
import dev.graphkeep.testing.Stores;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** What every back end must do. A subclass says only how to open its store. */
public abstract class GraphStoreContract {
    private final List<GraphStore> opened = new ArrayList<>();
    private GraphStore store;

    /** Opens this test's store once more, as another process or a restart would. */
    protected abstract GraphStore open();

    private GraphStore another() {
        opened.add(open());
        return opened.get(opened.size() - 1);
    }

    private GraphStore restarted() {
        store.close();
        store = another();
        return store;
    }

    @BeforeEach
    void openStore() {
        store = another();
    }

    @AfterEach
    void closeStores() {
        opened.forEach(GraphStore::close);
    }

    @Test
    void aGraphThatWasNeverSavedIsAbsent() {
        assertThat(store.head(KEY)).isEmpty();
        assertThat(store.keys(KEY.account())).isEmpty();
        assertThatThrownBy(() -> store.read(KEY, 1)).isInstanceOf(HistoryException.NotFound.class);
        assertThatThrownBy(() -> store.versions(KEY, 9, 9)).isInstanceOf(HistoryException.NotFound.class);
    }

    @Test
    void hardValuesAndIdsComeBackExactly() {
        assertComesBack(Fixtures.hardGraph());
    }

    @Test
    void theSharedAwkwardGraphComesBackExactly() {
        assertComesBack(Shared.document("awkward-graph.json"));
    }

    private void assertComesBack(JsonNode document) {
        Head saved = save(store, GraphDocument.readStored(document, "g"));
        Fixtures.assertHolds(head(restarted()).snapshot().toJson(), document);
        assertThat(head(store).entry()).isEqualTo(saved.entry());
        save(store, numbered(2));
        Fixtures.assertHolds(restarted().read(KEY, 1).toJson(), document);
        assertThat(store.verify(KEY)).isEmpty();
        assertThat(store.condition().recoveries()).isEmpty();
    }

    @Test
    void everyVersionReadsBackAndTheLogReplaysToIt() {
        RandomGraphs random = new RandomGraphs(7);
        List<Head> heads = new ArrayList<>();
        Graph graph = Graph.empty("g");
        for (int i = 0; i < 80; i++) {
            graph = random.mutate(graph, random.below(6));
            heads.add(save(i % 25 == 0 ? restarted() : store, graph));
        }
        List<Event> log = Stores.log(restarted(), KEY, Position.START);
        assertThat(log)
                .extracting(Event::entry)
                .isEqualTo(heads.stream().map(Head::entry).toList());
        Graph replayed = Graph.empty("g");
        for (Head saved : heads) {
            replayed = Delta.applying(
                            replayed, log.get((int) saved.version() - 1).changes())
                    .after();
            assertThat(replayed).isEqualTo(saved.graph());
            assertThat(store.read(KEY, saved.version()).graph()).isEqualTo(saved.graph());
            assertThat(store.read(KEY, saved.version()).updatedAt())
                    .isEqualTo(saved.snapshot().updatedAt());
        }
        assertThatThrownBy(() -> store.read(KEY, 81)).isInstanceOf(HistoryException.NotFound.class);
        assertThatThrownBy(() -> store.read(KEY, 0)).isInstanceOf(HistoryException.NotFound.class);
    }

    @Test
    void aVersionHasTheSameBytesOnEveryServerAndInTheLog() {
        RandomGraphs random = new RandomGraphs(11);
        GraphStore other = another();
        List<String> answered = new ArrayList<>();
        Graph graph = Graph.empty("g");
        for (int i = 0; i < 30; i++) {
            graph = GraphDocument.readStored(
                    random.shuffled(random.mutate(graph, 5).writeTo(Json.object())), "g");
            answered.add(
                    save(i % 3 == 0 ? other : store, graph).snapshot().toJson().toString());
            assertThat(List.of(other, i % 10 == 9 ? restarted() : store))
                    .allSatisfy(each ->
                            assertThat(head(each).snapshot().toJson()).hasToString(answered.get(answered.size() - 1)));
        }
        Graph replayed = Graph.empty("g");
        for (Event event : Stores.log(restarted(), KEY, Position.START)) {
            String expected = answered.get((int) event.entry().version() - 1);
            replayed = Delta.applying(replayed, event.changes()).after();
            assertThat(Snapshot.of(event.entry(), replayed).toJson()).hasToString(expected);
            assertThat(store.read(KEY, event.entry().version()).toJson()).hasToString(expected);
        }
    }

    @Test
    void aChangedNodeKeepsTheKeyOrderAndDigitsThatItWasSavedWith() {
        List<String> nodes = List.of(
                "{id: a, template: t, config: {zebra: 1, b: {y: 1.0, x: 2}, apple: 3}, n: 1}",
                "{n: 2, config: {apple: 3, new: 0, zebra: 1, b: {x: 2, y: 1}}, template: t, id: a}");
        nodes.forEach(node -> save(store, Fixtures.graph("{edges: [], nodes: [" + node + "]}")));
        save(store, numbered(3));
        restarted();
        for (int version = 1; version <= 2; version++) {
            assertThat(store.read(KEY, version).graph().nodes().get("a"))
                    .hasToString(Fixtures.json(nodes.get(version - 1)).toString());
        }
    }

    @Test
    void versionsArePagedNewestFirstAndLeaveOutMoves() {
        for (int n = 1; n <= 5; n++) {
            save(store, numbered(n));
            Stores.move(store, Standing.NEW);
        }
        assertThat(restarted().versions(KEY, Long.MAX_VALUE, 2))
                .extracting(Entry::version)
                .containsExactly(5L, 4L);
        assertThat(store.versions(KEY, 4, 10))
                .extracting(entry -> entry.byline().message())
                .containsExactly("save 3", "save 2", "save 1");
        assertThat(store.versions(KEY, 1, 10)).isEmpty();
    }

    @Test
    void movesAreKeptInTheLogAndMakeNoVersion() {
        save(store, numbered(1));
        save(store, numbered(2));
        Stores.move(store, Standing.NEW.withActive(1));
        Head deleted = Stores.move(store, Standing.NEW.withActive(1).withDeleted(true));
        assertThat(head(restarted()).entry()).isEqualTo(deleted.entry());
        assertThat(head(store).graph()).isEqualTo(numbered(2));
        save(store, numbered(3));
        assertThat(Stores.log(store, KEY, Position.of(1)))
                .extracting(event -> event.entry().position().toString())
                .containsExactly("2", "2.1", "2.2", "3");
        assertThat(Stores.log(store, KEY, new Position(2, 1))).hasSize(2);
    }

    @Test
    void versionNumbersMayJump() {
        Delta first = Delta.between(Graph.empty("g"), numbered(1));
        Head head = store.append(
                KEY, null, Entry.found(null, 40, first, Byline.now(Stores.AUTHOR, "")), first, Stores.patiently());
        Delta second = Delta.between(head.graph(), numbered(2));
        store.append(
                KEY,
                head,
                Entry.found(head.entry(), 50, second, Byline.now(Stores.AUTHOR, "")),
                second,
                Stores.patiently());
        assertThat(Stores.log(restarted(), KEY, Position.START))
                .extracting(event -> event.entry().version())
                .containsExactly(40L, 50L);
        assertThat(store.read(KEY, 40).graph()).isEqualTo(numbered(1));
        assertThatThrownBy(() -> store.read(KEY, 45)).isInstanceOf(HistoryException.NotFound.class);
    }

    @Test
    void ofSixteenWritersOnOneHeadExactlyOneWins() {
        List<GraphStore> stores = List.of(store, another());
        for (int round = 0; round < 3; round++) {
            Head base = store.head(KEY).orElse(null);
            List<Head> winners = Race.of(16, writer -> {
                        try {
                            return Optional.of(Stores.saveOn(
                                    stores.get(writer % 2), KEY, base, numbered(writer), Stores.patiently()));
                        } catch (StoreException.Stale e) {
                            return Optional.<Head>empty();
                        }
                    })
                    .stream()
                    .flatMap(Optional::stream)
                    .toList();
            assertThat(winners).hasSize(1);
            stores.forEach(each ->
                    assertThat(head(each).graph()).isEqualTo(winners.get(0).graph()));
        }
        assertThat(head(store).version()).isEqualTo(3);
    }

    @Test
    void aReaderSeesWholeVersionsAndEverySaveAnsweredBeforeItAsked() {
        List<GraphStore> stores = List.of(store, another());
        AtomicLong answered = new AtomicLong(save(store, numbered(1)).version());
        Race.of(3, runner -> {
            while (answered.get() < 40) {
                long before = answered.get();
                Head seen = runner == 2
                        ? save(stores.get((int) before % 2), numbered(before + 1))
                        : head(stores.get(runner));
                answered.accumulateAndGet(seen.version(), Math::max);
                assertThat(seen.version()).isGreaterThanOrEqualTo(before);
                assertThat(seen.graph()).isEqualTo(numbered(seen.version()));
            }
            return true;
        });
    }

    @Test
    void listsArePagedFilteredAndKeptToOneAccount() {
        Stream.of("c", "a", "B", "d").forEach(id -> save(store, GraphKey.of(id), numbered(1)));
        save(store, new GraphKey("acme", "a"), numbered(2));
        assertThat(restarted().list("default", "", listed -> true, 2))
                .extracting(listed -> listed.key().id())
                .containsExactly("B", "a");
        assertThat(store.list("default", "a", listed -> !listed.key().id().equals("c"), 9))
                .singleElement()
                .satisfies(listed -> {
                    assertThat(listed.key().id()).isEqualTo("d");
                    assertThat(listed.outline().nodeCount()).isEqualTo(3);
                });
        assertThat(store.accounts()).containsExactly("acme", "default");
        assertThat(store.keys("acme")).containsExactly(new GraphKey("acme", "a"));
        assertThat(store.head(new GraphKey("acme", "a")).orElseThrow().graph()).isEqualTo(numbered(2));
        assertThat(store.head(new GraphKey("acme", "c"))).isEmpty();
    }

    @Test
    void idsMayNotDifferByCaseAlone() {
        save(store, numbered(1));
        assertThatThrownBy(() -> save(store, GraphKey.of("G"), numbered(1))).isInstanceOf(StoreException.IdTaken.class);
        assertThat(store.keys("default")).containsExactly(KEY);
    }

    @Test
    void aPurgedGraphIsGoneForEveryoneAndCanBeMadeAgain() {
        GraphStore other = another();
        Head first = save(store, numbered(1));
        Head second = save(other, numbered(2));
        assertThatThrownBy(() -> store.purge(KEY, first, Stores.patiently())).isInstanceOf(StoreException.Stale.class);
        store.purge(KEY, second, Stores.patiently());
        assertThat(other.head(KEY)).isEmpty();
        assertThat(store.keys("default")).isEmpty();
        assertThat(save(other, numbered(9)).version()).isEqualTo(1);
        assertThatThrownBy(() -> Stores.saveOn(store, KEY, first, numbered(3), Stores.patiently()))
                .isInstanceOf(StoreException.Stale.class);
        assertThat(head(store).graph()).isEqualTo(numbered(9));
    }

    @Test
    void listenersHearOfOwnAndOthersAppends() {
        save(store, numbered(1));
        BlockingQueue<Optional<Event>> heard = new LinkedBlockingQueue<>();
        store.listen(new GraphStore.Listener() {
            @Override
            public void changed(GraphKey key, @Nullable Event event) {
                heard.add(Optional.ofNullable(event));
            }

            @Override
            public void missedSome() {
                heard.add(Optional.empty());
            }
        });
        save(store, numbered(2));
        assertThat(heard.stream().flatMap(Optional::stream))
                .extracting(event -> event.entry().version())
                .containsExactly(2L);
        GraphStore other = another();
        for (int n = 3; n <= 4; n++) {
            heard.clear();
            save(other, numbered(n));
            Stores.maintainUntil(store, () -> !heard.isEmpty());
        }
    }

    @Test
    void theActiveDatasetIsKept() {
        assertThat(store.activeDataset("default")).isEmpty();
        store.activateDataset(GraphKey.of("other"));
        assertThat(another().activeDataset("default")).contains("other");
    }

    @Test
    void everyServerOnAStoreGivesTheSameIdentity() {
        String identity = store.identity();
        save(store, numbered(1));
        assertThat(identity)
                .matches("[0-9a-f]{16}")
                .isEqualTo(another().identity())
                .isEqualTo(restarted().identity());
    }

    @Test
    void anActiveVersionThatIsNotThereIsNamedAndFailsNoList() {
        try (GraphStore opened = open()) {
            Stores.save(opened, GraphKey.of("good"), numbered(1));
            Head first = Stores.save(opened, numbered(1));
            Delta delta = Delta.between(first.graph(), numbered(3));
            opened.append(
                    KEY,
                    first,
                    Entry.commit(1, 3, delta, Byline.now(Stores.AUTHOR, ""), Standing.NEW.withActive(2)),
                    delta,
                    Stores.patiently());
            assertThat(opened.verify(KEY)).singleElement().asString().contains("active version", "2");
            Graphs graphs = new Graphs(opened);
            String cluster = GraphProperties.DEFAULT_CLUSTER;
            assertThat(graphs.activeIn("default", cluster, "", 9).items())
                    .extracting(Graphs.Active::id)
                    .containsExactly("good");
            assertThat(new StoreViews(graphs, () -> Registry.OPEN).inCluster("default", cluster))
                    .hasSize(1);
        }
    }
}
