package dev.graphkeep.service;

import static dev.graphkeep.testing.Stores.KEY;
import static dev.graphkeep.testing.Stores.intent;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.document.Json;
import dev.graphkeep.graph.Graph;
import dev.graphkeep.graph.GraphDocument;
import dev.graphkeep.graph.change.Delta;
import dev.graphkeep.setup.Graphkeep;
import dev.graphkeep.testing.Fixtures;
import dev.graphkeep.testing.Folders;
import dev.graphkeep.testing.Race;
import dev.graphkeep.testing.RandomGraphs;
import dev.graphkeep.testing.Stores;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SavesTest {
    @TempDir
    Path root;

    private static Graphkeep open(Path folder) {
        return new Graphkeep(
                Stores.settings("GRAPH_DATA_PATH", folder.toString(), "GRAPH_MAX_NODES", "100"), Runnable::run);
    }

    @Property(seed = "1", tries = 25)
    void anySequenceOfSavesPatchesAndRestoresReadsBackAtEveryVersion(@ForAll long seed) {
        RandomGraphs random = new RandomGraphs(seed);
        Path folder = Folders.scratch("saves-property");
        List<Graph> expected = new ArrayList<>(List.of(Graph.empty("g")));
        try (Graphkeep graphkeep = open(folder)) {
            for (int step = 0; step < 30; step++) {
                int version = expected.size() - 1;
                Graph current = expected.get(version);
                int kind = version == 0 ? 0 : random.below(5);
                int old = version == 0 ? 0 : 1 + random.below(version);
                Graph next = kind == 4 ? expected.get(old) : random.mutate(current, random.below(5));
                Intent intent = intent(Base.version(version));
                Saved saved = kind == 4
                        ? graphkeep.saves().restore(KEY, old, intent)
                        : kind < 2
                                ? graphkeep.saves().put(KEY, whole(next), intent)
                                : graphkeep
                                        .saves()
                                        .patch(KEY, Delta.between(current, next).changes(), intent);
                if (kind == 4 || version == 0 || !next.equals(current)) {
                    expected.add(next);
                }
                assertThat(saved.head().version()).isEqualTo(expected.size() - 1);
            }
        }
        try (Graphkeep restarted = open(folder)) {
            for (int version = 1; version < expected.size(); version++) {
                assertThat(restarted.graphs().version(KEY, version).graph()).isEqualTo(expected.get(version));
            }
        }
    }

    /** A document that leaves nothing to what is stored. */
    private static GraphDocument whole(Graph graph) {
        ObjectNode document = graph.writeTo(Json.object())
                .deepCopy()
                .put("clusterId", graph.properties().clusterId())
                .set("attributes", graph.properties().attributes());
        document.get("nodes").forEach(node -> ((ObjectNode) node).putIfAbsent("state", NullNode.getInstance()));
        return GraphDocument.read(document);
    }

    @Test
    void patchesWithoutAVersionNeverConflictEvenAcrossServers() {
        List<Graphkeep> servers = List.of(open(root), open(root));
        servers.get(0).saves().patch(KEY, List.of(), intent(Base.NEW));
        Race.of(
                16,
                writer -> servers.get(writer % 2)
                        .saves()
                        .patch(
                                KEY,
                                Fixtures.changes("[{op: putNode, node: {id: n" + writer + ", template: t}}]"),
                                intent(Base.HEAD)));
        assertThat(servers.get(1).graphs().head(KEY).graph().nodes()).hasSize(16);
    }

    @Test
    void limitsHoldForWhatPatchesBuildUp() {
        Saves saves = open(root).saves();
        saves.put(
                KEY,
                GraphDocument.read(Fixtures.document(
                        0, IntStream.range(0, 100).mapToObj(String::valueOf).toArray(String[]::new))),
                intent(Base.NEW));
        assertThatThrownBy(() -> saves.patch(
                        KEY, Fixtures.changes("[{op: putNode, node: {id: x, template: t}}]"), intent(Base.HEAD)))
                .hasMessageContaining("GRAPH_MAX_NODES");
        String deep = "[".repeat(150) + "]".repeat(150);
        assertThatThrownBy(() -> saves.patch(
                        KEY,
                        Fixtures.changes(
                                "[{op: patchNode, id: 0, patch: [{op: add, path: /d, value: %s}, {op: add, path: /d%s, value: %s}]}]"
                                        .formatted(deep, "/0".repeat(150), deep)),
                        intent(Base.HEAD)))
                .hasMessageContaining("GRAPH_MAX_NESTING");
    }
}
