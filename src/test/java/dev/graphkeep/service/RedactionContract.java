package dev.graphkeep.service;

import static dev.graphkeep.testing.Fixtures.graph;
import static dev.graphkeep.testing.Fixtures.json;
import static dev.graphkeep.testing.Stores.KEY;
import static dev.graphkeep.testing.Stores.save;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import dev.graphkeep.backup.Restorer;
import dev.graphkeep.backup.TierFolder;
import dev.graphkeep.document.Json;
import dev.graphkeep.document.Timestamps;
import dev.graphkeep.graph.Graph;
import dev.graphkeep.graph.merge.Resolutions;
import dev.graphkeep.history.Entry;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.history.Head;
import dev.graphkeep.history.HistoryException;
import dev.graphkeep.history.Position;
import dev.graphkeep.history.Redaction;
import dev.graphkeep.history.RedactionRefusedException;
import dev.graphkeep.history.Tag;
import dev.graphkeep.journal.Journal;
import dev.graphkeep.journal.TornWrite;
import dev.graphkeep.setup.Graphkeep;
import dev.graphkeep.store.GraphStore;
import dev.graphkeep.testing.Folders;
import dev.graphkeep.testing.Stores;
import dev.graphkeep.transfer.Copier;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Redaction, on the back ends that can rewrite their history. */
abstract class RedactionContract extends HistoryContract {
    /** Each of JSON, YAML, JSON pointers and file names spells it in its own way, but none changes its core. */
    static final String SECRET = "sk/'CORE4242\"é";

    static final String CORE = "CORE4242";
    private static final GraphKey FORK = GraphKey.of("fork");

    /** All that the back end keeps outside the data folder. */
    String dump() {
        return "";
    }

    JsonNode redact(GraphKey key, boolean dryRun) {
        return graphkeep
                .redactor()
                .redact(
                        key,
                        new Redaction(SECRET),
                        new Intent(
                                Base.HEAD,
                                Stores.AUTHOR,
                                "Erase " + SECRET,
                                Intent.Activation.IF_CHANGED,
                                Stores.patiently(),
                                false,
                                Resolutions.NONE,
                                dryRun))
                .toJson();
    }

    /** Version {@code n} has a text in its ids, keys, values, variables and name, where the next has it elsewhere. */
    static Graph leaking(int n, String text) {
        String yaml = """
            name: "N $"
            nodes:
              - {id: a, template: t, config: {n: %d, prompt: "Use\\n$ twice: $", "key $": {deep: %1$d}%s}}
              - {id: "id $ %d", template: t}
            edges: [{source: a, target: "id $ %3$d"}]
            variables: [{key: "$", value: ["$", %1$d]}]
            """.formatted(n, n % 2 == 0 ? ", sometimes: \"$\"" : "", n / 2);
        return graph(yaml.replace("$", text.replace("\"", "\\\"")));
    }

    void leak(int versions) {
        for (int n = 1; n <= versions; n++) {
            graphkeep
                    .saves()
                    .importVersion(
                            KEY,
                            leaking(n, SECRET),
                            Timestamps.now(),
                            Intent.of(Base.HEAD, Stores.AUTHOR, "With " + SECRET, Stores.patiently()));
        }
    }

    void assertErased() {
        graphkeep.flush();
        assertThat(Folders.contents(root).entrySet())
                .filteredOn(file -> file.toString().contains(CORE))
                .extracting(Map.Entry::getKey)
                .isEmpty();
        assertThat(dump()).doesNotContain(CORE);
        assertThat(graphkeep.store().condition().toString()).doesNotContain(CORE);
        assertThat(graphkeep.store().verify(KEY)).isEmpty();
    }

    @Test
    void aRedactedTextIsInNoVersionNoFileAndNoRow() throws IOException {
        leak(30);
        graphkeep.tags().set(KEY, "v1", new Tag(1, "Has " + SECRET), false, by("ada"));
        graphkeep.branches().fork(KEY, Optional.of(3L), FORK, by("ada"));
        for (String id : List.of("deleted", "purged")) {
            graphkeep.branches().fork(FORK, Optional.empty(), GraphKey.of(id), by("ada"));
        }
        graphkeep.flush();
        graphkeep.saves().delete(GraphKey.of("deleted"), by("ada"));
        graphkeep.saves().purge(GraphKey.of("purged"), by("ada"));
        graphkeep.flush();
        graphkeep.histories().blame(KEY, "a");
        JsonNode preview = redact(KEY, true);

        assertThat(Stores.head(graphkeep.store()).graph()).isEqualTo(leaking(30, SECRET));
        assertThat(preview.get("places").toString())
                .contains(json("{graph: g, version: 2, subject: node, id: a, path: /config/sometimes}")
                        .toString());
        assertThat(preview.get("copies").toString()).contains("graphs/default/purged/journal.ndjson");
        JsonNode done = redact(KEY, false);
        assertThat(done.get("places").toString())
                .isEqualTo(preview.get("places").toString());
        assertThat(done.get("graphs")).isEqualTo(json("[g, fork, deleted]"));
        assertThat(done + " " + preview + graphkeep.histories().blame(KEY, "a")).doesNotContain(CORE);
        assertErased();
        assertThat(root.resolve("tier/earlier")).doesNotExist();
        restart();
        try (GraphStore restored = Stores.fs(root.resolve("restored"))) {
            new Restorer(restored, graphkeep.saves())
                    .restoreHistory(new TierFolder(root.resolve("tier")), KEY, TornWrite.ABORT, Stores::patiently);
            for (GraphStore store : List.of(graphkeep.store(), restored)) {
                assertThat(Stores.head(store).entry())
                        .returns(new Position(30, 2), Entry::position)
                        .returns("redacted", Entry::type);
                IntStream.rangeClosed(1, 30)
                        .forEach(n -> assertThat(store.read(KEY, n).graph()).isEqualTo(leaking(n, Redaction.MARKER)));
            }
        }
        assertThat(redact(KEY, false).get("count").asInt()).isZero();
        assertThat(Stores.head(graphkeep.store()).standing().redactions()).isEqualTo(1);
    }

    @Test
    void anotherServerAndAnEarlierCopyFollowARedaction() {
        leak(3);
        try (Graphkeep other = Stores.withTier(root, Stores.ON_NEW_THREADS, backEnd());
                GraphStore copy = Stores.fs(root.resolve("copy"))) {
            Copier copier = new Copier(graphkeep.store(), copy, Duration.ofSeconds(30), progress -> {});
            copier.copy(KEY);
            Stores.head(other.store());
            redact(KEY, false);
            copier.copy(KEY);

            assertThat(Stores.head(other.store()).graph()).isEqualTo(leaking(3, Redaction.MARKER));
            assertThat(copy.read(KEY, 1).graph()).isEqualTo(leaking(1, Redaction.MARKER));
        }
        assertErased();
    }

    @Test
    void aTierThatIsAwayIsNamedAndErasesTheTextWhenItIsBack() throws IOException {
        leak(12);
        graphkeep.flush();
        Files.move(root.resolve("tier"), root.resolve("away"));
        Folders.write(root.resolve("tier"), "");

        assertThat(redact(KEY, false).get("unreached").toString()).contains("tier main");
        stop();
        Files.delete(root.resolve("tier"));
        Files.move(root.resolve("away"), root.resolve("tier"));
        start();
        assertErased();
        assertThat(root.resolve("tier/earlier")).doesNotExist();
    }

    @Test
    void aTierKeepsWhatTheStoreHasPrunedWithoutTheText() throws IOException {
        leak(4);
        graphkeep.flush();
        graphkeep.store().prune(KEY, 4, Set.of(), Stores.patiently());
        redact(KEY, false);

        assertErased();
        assertThat(new Journal(root.resolve("tier/graphs/default/g"), "g")
                        .read(2)
                        .graph())
                .isEqualTo(leaking(2, Redaction.MARKER));
    }

    @Test
    void aKeyThatOnlyAPrunedVersionHadIsErasedFromTheChangeThatRemovedIt() {
        saveConfig(
                "ada",
                Json.object().put(SECRET, 1).put("kept", "x".repeat(9000)).toString());
        saveConfig("ada", Json.object().put("kept", "x".repeat(9000)).toString());
        graphkeep.flush();
        graphkeep.store().prune(KEY, 2, Set.of(), Stores.patiently());
        redact(KEY, false);

        assertErased();
    }

    @Test
    void aPurgedGraphIsErasedFromTheTierAndAForkOfAPurgedForkIsNamed() {
        GraphKey orphan = GraphKey.of("orphan");
        leak(1);
        graphkeep.branches().fork(KEY, Optional.empty(), FORK, by("ada"));
        graphkeep.branches().fork(FORK, Optional.empty(), orphan, by("ada"));
        graphkeep.flush();
        graphkeep.saves().purge(FORK, by("ada"));

        assertThat(redact(KEY, false).get("unreached").toString())
                .contains("graph orphan, a fork of a graph that has been purged");
        assertThat(root.resolve("tier/graphs/default/orphan/journal.ndjson"))
                .content()
                .contains(CORE);
        graphkeep.saves().purge(orphan, by("ada"));
        assertThat(redact(orphan, false).get("copies")).hasSize(1);
        assertErased();
        assertThatThrownBy(() -> redact(GraphKey.of("never"), false)).isInstanceOf(HistoryException.NotFound.class);
    }

    @Test
    void aForksParentIsNamedAndWhatCannotBeErasedIsRefused() {
        leak(1);
        graphkeep.branches().fork(KEY, Optional.empty(), FORK, by("ada"));
        assertThat(redact(FORK, false).get("unreached").toString()).contains("graph g, which this one was forked from");
        Head before = Stores.head(graphkeep.store());

        assertThatThrownBy(() -> graphkeep.redactor().redact(KEY, new Redaction("template"), by("ada")))
                .isInstanceOf(RedactionRefusedException.class);
        assertThat(Stores.head(graphkeep.store()).entry()).isEqualTo(before.entry());
        save(KEY, "ada", "nodes: [{id: k-one1, template: t}, {id: 'k-[REDACTED]', template: t}]");
        assertThatThrownBy(() -> graphkeep.redactor().redact(KEY, new Redaction("one1"), by("ada")))
                .hasMessageContaining("would both become");
    }
}
