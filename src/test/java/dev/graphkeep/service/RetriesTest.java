package dev.graphkeep.service;

import static dev.graphkeep.testing.Fixtures.json;
import static dev.graphkeep.testing.Stores.KEY;
import static dev.graphkeep.testing.Stores.intent;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.graphkeep.graph.GraphDocument;
import dev.graphkeep.graph.change.Change;
import dev.graphkeep.graph.merge.Resolutions;
import dev.graphkeep.history.Entry;
import dev.graphkeep.history.HistoryException;
import dev.graphkeep.history.Receipt;
import dev.graphkeep.setup.Graphkeep;
import dev.graphkeep.store.GraphStore;
import dev.graphkeep.store.StoreException;
import dev.graphkeep.template.Registry;
import dev.graphkeep.template.UnknownConfigKeys;
import dev.graphkeep.testing.Fixtures;
import dev.graphkeep.testing.Folders;
import dev.graphkeep.testing.Postgres;
import dev.graphkeep.testing.Stores;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A receipt is part of the log, so it holds wherever and for as long as the log does. */
class RetriesTest {
    private static final List<Change> APPEND =
            Fixtures.changes("[{op: patchNode, id: a, patch: [{op: add, path: /list/-, value: x}]}]");

    @TempDir
    Path root;

    private Supplier<Graphkeep> opener(String store) {
        String url = store.equals("postgres") ? Postgres.create().url() : "";
        return () -> new Graphkeep(
                Stores.settings("GRAPH_STORE", store, "GRAPH_DATA_PATH", root.toString(), "GRAPH_DB_URL", url),
                Runnable::run);
    }

    private static Intent keyed(String key) {
        return new Intent(
                Base.HEAD,
                Stores.AUTHOR,
                "",
                Intent.Activation.IF_CHANGED,
                Stores.patiently(),
                false,
                Resolutions.NONE,
                false,
                false,
                Receipt.of(key, "request"));
    }

    private static void create(Graphkeep server) {
        server.saves()
                .put(
                        KEY,
                        GraphDocument.read(json("{edges: [], nodes: [{id: a, template: t, list: []}]}")),
                        intent(Base.NEW));
    }

    private static List<Entry> writeAll(Graphkeep server) {
        Saves saves = server.saves();
        return List.of(
                saves.patch(KEY, APPEND, keyed("append")).head().entry(),
                saves.patch(KEY, List.of(), keyed("nothing")).head().entry(),
                saves.activate(KEY, 1, keyed("activate")).entry(),
                saves.delete(KEY, keyed("delete")).entry(),
                saves.restore(KEY, 2, keyed("restore")).head().entry());
    }

    @ParameterizedTest
    @ValueSource(strings = {"fs", "git", "postgres"})
    void aRepeatChangesNothingOnAnotherServerOrAfterARestart(String store) {
        Supplier<Graphkeep> open = opener(store);
        List<Entry> first;
        try (Graphkeep one = open.get();
                Graphkeep other = open.get()) {
            create(one);
            other.saves().patch(KEY, List.of(), keyed("early"));
            first = writeAll(one);
            assertThat(writeAll(other)).isEqualTo(first);
        }
        try (Graphkeep restarted = open.get()) {
            assertThat(writeAll(restarted)).isEqualTo(first);
            assertThat(Stores.head(restarted.store()).entry()).isEqualTo(first.get(4));
            assertThat(restarted.store().verify(KEY)).isEmpty();
        }
    }

    @Test
    void aGitCommitHoldsItsReceiptWithoutTheIndex() {
        try (Graphkeep server = opener("git").get()) {
            create(server);
            server.saves().patch(KEY, APPEND, keyed("append"));
        }
        Folders.delete(root.resolve("datasets/g/.git/graphkeep/versions.ndjson"));
        try (Graphkeep server = opener("git").get()) {
            assertThat(server.saves().patch(KEY, APPEND, keyed("append")).head().version())
                    .isEqualTo(2);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"fs", "postgres"})
    void receiptsAreFoundBeyondAPrunedGapAndGoWithAPurge(String store) {
        Supplier<Graphkeep> open = opener(store);
        try (Graphkeep server = open.get();
                Graphkeep other = open.get()) {
            create(server);
            IntStream.rangeClosed(2, 6).forEach(n -> server.saves().patch(KEY, APPEND, keyed("v" + n)));
            server.store().prune(KEY, 5, Set.of(2L), Stores.patiently());
            assertThatThrownBy(() -> server.saves().patch(KEY, APPEND, keyed("v3")))
                    .isInstanceOf(HistoryException.Pruned.class);
            assertThat(Stream.of("v2", "v5", "v6")
                            .map(key -> other.saves()
                                    .patch(KEY, APPEND, keyed(key))
                                    .head()
                                    .version()))
                    .containsExactly(2L, 5L, 6L);

            other.saves().purge(KEY, intent(Base.HEAD));
            create(other);
            assertThat(server.saves().patch(KEY, APPEND, keyed("v6")).head().version())
                    .isEqualTo(2);
        }
    }

    @Test
    void aRepeatSettlesAnUnknownOutcomeEitherWay() {
        try (Graphkeep server = opener("fs").get()) {
            create(server);
            for (boolean lands : List.of(true, false)) {
                GraphStore unsure = (GraphStore) java.lang.reflect.Proxy.newProxyInstance(
                        getClass().getClassLoader(), new Class<?>[] {GraphStore.class}, (proxy, method, arguments) -> {
                            boolean appends = method.getName().equals("append");
                            Object result = appends && !lands ? null : method.invoke(server.store(), arguments);
                            if (appends) {
                                throw new StoreException.OutcomeUnknown("no answer came", new IOException());
                            }
                            return result;
                        });
                long before = Stores.head(server.store()).version();
                Saves saves =
                        new Saves(unsure, new Validator(Limits.DEFAULT, () -> Registry.OPEN, UnknownConfigKeys.STRIP));
                assertThatThrownBy(() -> saves.patch(KEY, APPEND, keyed("k" + lands)))
                        .hasMessageContaining("Idempotency-Key");
                assertThat(server.saves()
                                .patch(KEY, APPEND, keyed("k" + lands))
                                .head()
                                .version())
                        .isEqualTo(before + 1);
            }
        }
    }
}
