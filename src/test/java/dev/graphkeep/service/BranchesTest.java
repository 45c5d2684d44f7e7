package dev.graphkeep.service;

import static dev.graphkeep.testing.Stores.KEY;
import static dev.graphkeep.testing.Stores.intent;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.node.IntNode;
import dev.graphkeep.graph.change.Change;
import dev.graphkeep.graph.merge.MergeConflictException;
import dev.graphkeep.graph.merge.Resolutions;
import dev.graphkeep.graph.merge.Versions;
import dev.graphkeep.history.Entry;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.history.HistoryException;
import dev.graphkeep.history.Position;
import dev.graphkeep.setup.Graphkeep;
import dev.graphkeep.store.GraphStore;
import dev.graphkeep.testing.Fixtures;
import dev.graphkeep.testing.Postgres;
import dev.graphkeep.testing.Stores;
import dev.graphkeep.transfer.Copier;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Forks, merges and retention, which are written once and must hold on every back end. */
class BranchesTest {
    private static final GraphKey FORK = GraphKey.of("fork");

    @TempDir
    Path root;

    private Graphkeep graphkeep;

    private void open(String store, String... retention) {
        graphkeep = new Graphkeep(
                Stores.settings(Stream.concat(
                                Stream.of(
                                        "GRAPH_STORE",
                                        store,
                                        "GRAPH_DATA_PATH",
                                        root.toString(),
                                        "GRAPH_DB_URL",
                                        store.equals("postgres")
                                                ? Postgres.create().url()
                                                : ""),
                                Arrays.stream(retention))
                        .toArray(String[]::new)),
                Runnable::run);
        graphkeep.saves().patch(KEY, Fixtures.changes("[{op: setVariable, key: a, value: 0}]"), intent(Base.NEW));
    }

    @AfterEach
    void close() {
        graphkeep.close();
    }

    private void set(GraphKey key, String variable, int value) {
        graphkeep
                .saves()
                .patch(key, List.of(new Change.SetVariable(variable, IntNode.valueOf(value))), intent(Base.HEAD));
    }

    private String merge(GraphKey into, GraphKey from, Resolutions resolutions) {
        return graphkeep
                .branches()
                .merge(into, from, intent(Base.HEAD).resolving(resolutions))
                .head()
                .graph()
                .variables()
                .asMap()
                .toString();
    }

    private List<Long> kept(GraphKey key) {
        return graphkeep.store().newestFirst(key).map(Entry::version).toList();
    }

    @ParameterizedTest
    @ValueSource(strings = {"fs", "git", "postgres"})
    void aSettledConflictNeverComesBackInEitherDirectionOrAfterPruning(String store) {
        open(store, "GRAPH_RETAIN_VERSIONS", "1");
        graphkeep.branches().fork(KEY, Optional.empty(), FORK, intent(Base.NEW));
        set(KEY, "a", 1);
        set(FORK, "a", 2);
        graphkeep.retention().prune("default", Instant.now());
        assertThatThrownBy(() -> merge(KEY, FORK, Resolutions.NONE)).isInstanceOf(MergeConflictException.class);
        assertThat(merge(KEY, FORK, Resolutions.always(Versions.Side.OURS))).isEqualTo("{a=1}");
        set(FORK, "b", 1);
        set(KEY, "c", 1);
        set(KEY, "c", 2);
        graphkeep.retention().prune("default", Instant.now());
        assertThat(kept(KEY)).isEqualTo(store.equals("git") ? List.of(5L, 4L, 3L, 2L, 1L) : List.of(5L, 3L, 1L));
        assertThat(merge(KEY, FORK, Resolutions.NONE)).isEqualTo("{a=1, b=1, c=2}");
        assertThat(graphkeep
                        .branches()
                        .merge(KEY, FORK, intent(Base.HEAD))
                        .head()
                        .version())
                .isEqualTo(6);
        assertThat(merge(FORK, KEY, Resolutions.NONE)).isEqualTo("{a=1, b=1, c=2}");
        set(FORK, "c", 3);
        assertThat(merge(KEY, FORK, Resolutions.NONE)).isEqualTo("{a=1, b=1, c=3}");
    }

    @ParameterizedTest
    @ValueSource(strings = {"fs", "postgres"})
    void retentionKeepsTheRecentAndTheActiveAndTheRestIsGoneByName(String kind) {
        open(kind, "GRAPH_RETAIN_VERSIONS", "2", "GRAPH_RETAIN_DAYS", "1");
        IntStream.rangeClosed(2, 7).forEach(version -> set(KEY, "a", version));
        graphkeep.saves().activate(KEY, 3, intent(Base.HEAD));
        assertThat(graphkeep.retention().prune("default", Instant.now())).isEmpty();
        assertThat(graphkeep.retention().prune("default", Instant.now().plus(Duration.ofDays(2))))
                .isEqualTo(Map.of("g", 4));
        GraphStore store = graphkeep.store();
        assertThat(kept(KEY)).containsExactly(7L, 6L, 3L);
        assertThat(graphkeep.graphs().active(KEY).graph().variables().asMap()).hasToString("{a=3}");
        for (long version : new long[] {1, 2, 4, 5}) {
            assertThatThrownBy(() -> store.read(KEY, version)).isInstanceOf(HistoryException.Pruned.class);
        }
        for (long after = 0; after <= 5; after++) {
            Position cursor = Position.of(after);
            assertThatThrownBy(() -> store.log(KEY, cursor, 9)).isInstanceOf(HistoryException.Pruned.class);
        }
        set(KEY, "a", 8);
        assertThat(Stores.log(store, KEY, Position.of(6))).hasSize(3);
        assertThat(store.verify(KEY)).isEmpty();
        assertThat(new Copier(store, Stores.fs(root.resolve("copy")), Duration.ofSeconds(9), line -> {})
                        .copy(KEY)
                        .versions())
                .isEqualTo(4);
    }
}
