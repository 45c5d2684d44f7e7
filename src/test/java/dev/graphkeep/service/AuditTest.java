package dev.graphkeep.service;

import static dev.graphkeep.testing.Stores.KEY;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import dev.graphkeep.document.Json;
import dev.graphkeep.graph.GraphDocument;
import dev.graphkeep.graph.merge.Resolutions;
import dev.graphkeep.history.Author;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.history.Redaction;
import dev.graphkeep.setup.Graphkeep;
import dev.graphkeep.store.AuditLog;
import dev.graphkeep.store.GraphStore;
import dev.graphkeep.store.StoreException;
import dev.graphkeep.testing.Fixtures;
import dev.graphkeep.testing.Folders;
import dev.graphkeep.testing.Logged;
import dev.graphkeep.testing.Postgres;
import dev.graphkeep.testing.Stores;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class AuditTest {
    private static final Redaction SECRET = new Redaction("sk-0123456789");

    @TempDir
    Path root;

    private Graphkeep open(String kind) {
        return new Graphkeep(
                kind.equals("postgres")
                        ? Stores.settings(
                                "GRAPH_STORE",
                                kind,
                                "GRAPH_DB_URL",
                                Postgres.create().url(),
                                "GRAPH_RETAIN_VERSIONS",
                                "2")
                        : Stores.settings(
                                "GRAPH_STORE", kind, "GRAPH_DATA_PATH", root.toString(), "GRAPH_RETAIN_VERSIONS", "2"),
                Stores.ON_NEW_THREADS);
    }

    private static Intent by(String name) {
        return Intent.of(Base.HEAD, new Author(name, ""), "About sk-0123456789", Stores.patiently())
                .by(new Actor("id-" + name, true));
    }

    private static void save(Graphkeep graphkeep, int n, Intent intent) {
        graphkeep.saves().put(KEY, GraphDocument.read(Stores.numbered(n).writeTo(Json.object())), intent);
    }

    private static List<JsonNode> trail(GraphStore store, String account) {
        List<JsonNode> records = new ArrayList<>();
        for (String next = String.valueOf(Long.MAX_VALUE); next != null; ) {
            Graphs.Page<AuditLog.Item> page = new Audit(store).page(account, Long.parseLong(next), any -> true, 3);
            page.items().forEach(item -> records.add(0, item.record()));
            next = page.next();
        }
        return records;
    }

    private static List<String> lines(GraphStore store) {
        return trail(store, "default").stream()
                .map(record -> Stream.of("actor", "action", "version", "outcome")
                        .map(record::path)
                        .map(JsonNode::asText)
                        .collect(Collectors.joining(" "))
                        .strip())
                .toList();
    }

    @ParameterizedTest
    @ValueSource(strings = {"fs", "git", "postgres"})
    void itOutlivesAPurgeAndLeavesOutOrdinarySavesAndDryRuns(String kind) {
        try (Graphkeep graphkeep = open(kind)) {
            Saves saves = graphkeep.saves();
            save(graphkeep, 1, by("ada"));
            save(graphkeep, 2, by("ada"));
            saves.activate(KEY, 1, by("bo"));
            saves.activate(KEY, 1, by("bo"));
            save(graphkeep, 3, by("ada").asDraft());
            save(graphkeep, 4, by("cleo"));
            saves.restore(KEY, 2, by("dee"));
            saves.delete(KEY, by("bo"));
            save(graphkeep, 6, by("ada"));
            saves.purge(
                    KEY,
                    new Intent(
                            Base.HEAD,
                            Stores.AUTHOR,
                            "",
                            Intent.Activation.NEVER,
                            Stores.patiently(),
                            false,
                            Resolutions.NONE,
                            true));
            saves.purge(KEY, by("eve"));

            assertThat(lines(graphkeep.store()))
                    .containsExactly(
                            "id-bo activated 1",
                            "id-cleo activated 4",
                            "id-dee restored 5",
                            "id-bo deleted 5",
                            "id-ada restored 6",
                            "id-eve purged 6");
            assertThat(trail(graphkeep.store(), "default").toString())
                    .contains("\"name\":\"eve\"", "\"graph\":\"g\"")
                    .doesNotContain("sk-0123");
            assertThat(trail(graphkeep.store(), "Default")).isEmpty();
        }
    }

    @Test
    void pruningAndRedactingAreRecordedWithoutTheText() {
        try (Graphkeep graphkeep = open("fs")) {
            IntStream.rangeClosed(1, 5).forEach(n -> save(graphkeep, n, by("ada")));

            graphkeep.retention().prune("default", Instant.now());
            graphkeep.redactor().redact(KEY, SECRET, by("bo"));

            assertThat(lines(graphkeep.store())).containsExactly("retention pruned", "id-bo redacted");
            assertThat(trail(graphkeep.store(), "default").get(0).get("count").asInt())
                    .isEqualTo(3);
            assertThat(Folders.contents(root).toString()).doesNotContain("sk-0123");
        }
    }

    @Test
    void whileNoRecordCanBeStoredNothingIsErasedButARollbackGoesThrough() {
        try (Graphkeep graphkeep = open("fs")) {
            IntStream.rangeClosed(1, 5).forEach(n -> save(graphkeep, n, by("ada")));
            Folders.write(root.resolve("audit"), "A file is in the way");

            List<Runnable> erasures = List.of(
                    () -> graphkeep.saves().purge(KEY, by("bo")),
                    () -> graphkeep.retention().prune("default", Instant.now()),
                    () -> graphkeep.redactor().redact(KEY, SECRET, by("bo")));
            erasures.forEach(erasure -> assertThatThrownBy(erasure::run)
                    .isInstanceOf(StoreException.PersistFailed.class)
                    .hasMessageContaining("audit trail"));

            assertThat(graphkeep.store().versions(KEY, Long.MAX_VALUE, 10))
                    .hasSize(5)
                    .allMatch(entry -> entry.byline().message().contains("sk-0123"));
            assertThat(graphkeep.saves().activate(KEY, 1, by("bo")).standing().activeVersion())
                    .isEqualTo(1);
        }
    }

    @Test
    void aPurgeThatFailsGetsASecondRecord() {
        try (Graphkeep graphkeep = open("git")) {
            save(graphkeep, 1, by("ada"));
            Folders.write(root.resolve("datasets/g/thesis.txt"), "Someone's work");

            assertThatThrownBy(() -> graphkeep.saves().purge(KEY, by("bo")))
                    .isInstanceOf(StoreException.PurgeRefused.class);

            assertThat(lines(graphkeep.store())).containsExactly("id-bo purged 1", "id-bo purged 1 failed");
        }
    }

    @Test
    void tornAndVeryLongLinesHideNoOtherRecord() {
        try (GraphStore store = Stores.fs(root)) {
            Path file = root.resolve("audit/default.ndjson");
            store.auditLog().append("default", Json.object().put("version", 1));
            Folders.write(file, Folders.text(file) + "{\"version\":2,\"act");
            store.auditLog().append("default", Json.object().put("version", 3).put("graph", "x".repeat(200_000)));
            IntStream.range(4, 9)
                    .forEach(n ->
                            store.auditLog().append("default", Json.object().put("version", n)));

            assertThat(lines(store)).containsExactly("1", "3", "4", "5", "6", "7", "8");
        }
    }

    @Test
    void eachRecordIsOneLineOfJsonOnItsOwnLogger() {
        try (Graphkeep graphkeep = open("fs");
                Logged logged = new Logged("dev.graphkeep.audit")) {
            save(graphkeep, 1, by("ada"));

            graphkeep.saves().purge(KEY, by("eve\nINFO: forged"));

            assertThat(logged.messages()).singleElement().asString().hasLineCount(1);
            assertThat(Fixtures.json(logged.messages().get(0)))
                    .isEqualTo(trail(graphkeep.store(), "default").get(0));
        }
    }

    @Test
    void publishingAnothersWorkByAForkOrAMergeIsRecorded() {
        try (Graphkeep graphkeep = open("fs")) {
            GraphKey fork = GraphKey.of("fork");
            save(graphkeep, 1, by("ada"));
            graphkeep.branches().fork(KEY, Optional.empty(), fork, by("dee").asDraft());
            graphkeep
                    .saves()
                    .put(
                            fork,
                            GraphDocument.read(Stores.numbered(2).writeTo(Json.object())),
                            by("dee").asDraft());

            graphkeep.branches().merge(KEY, fork, by("bo"));
            graphkeep.branches().fork(fork, Optional.empty(), GraphKey.of("live"), by("cleo"));

            assertThat(lines(graphkeep.store())).containsExactly("id-bo activated 2", "id-cleo activated 1");
        }
    }
}
