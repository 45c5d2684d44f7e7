package dev.graphkeep.format.graphrefly;

import static dev.graphkeep.testing.Fixtures.json;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.disk.Sha256;
import dev.graphkeep.document.Json;
import dev.graphkeep.graph.Edge;
import dev.graphkeep.graph.Graph;
import dev.graphkeep.graph.GraphDocument;
import dev.graphkeep.graph.Integrity;
import dev.graphkeep.graph.Node;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.journal.RestoreReport;
import dev.graphkeep.journal.TornWrite;
import dev.graphkeep.setup.Source;
import dev.graphkeep.testing.Cli;
import dev.graphkeep.testing.Fixtures;
import dev.graphkeep.testing.Folders;
import dev.graphkeep.testing.Shared;
import dev.graphkeep.testing.Stores;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class GraphReFlyTest {
    @TempDir
    Path root;

    private static GraphReFly.Restored restore(Path folder, TornWrite torn, @Nullable Long target) throws IOException {
        return new GraphReFly(folder, torn).restore(Optional.empty(), Optional.ofNullable(target));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "basic-ops",
                "basic-ops-0.45",
                "values",
                "subgraphs",
                "remove-readd",
                "late-mount",
                "spec-checkpoint",
                "rust-reconstructed"
            })
    void everyRealSampleReachesItsFinalState(String sample) throws IOException {
        JsonNode expected = Fixtures.read(Shared.file("graphrefly/" + sample + "/expected.json"))
                .get("finalState");
        Graph graph = GraphDocument.readStored(
                restore(Shared.file("graphrefly/" + sample + "/data"), TornWrite.ABORT, null)
                        .document(),
                "");
        ObjectNode actual = Json.object()
                .set(
                        "subgraphs",
                        Json.texts(graph.nodes().values().stream()
                                .filter(Node::isSubgraph)
                                .map(Node::id)
                                .toList()));
        graph.nodes().values().stream().filter(node -> !node.isSubgraph()).forEach(node -> {
            ObjectNode slice = actual.withObjectProperty("nodes")
                    .putObject(node.id())
                    .put("type", node.template())
                    .set(
                            "deps",
                            Json.texts(graph.edges().values().stream()
                                    .filter(edge -> edge.target().equals(node.id()))
                                    .sorted(Comparator.comparing(
                                            edge -> edge.json().get("index").asInt()))
                                    .map(Edge::source)
                                    .toList()));
            node.json().path("state").forEachEntry(slice::set);
        });
        assertThat(Json.same(actual, expected)).as(actual.toString()).isTrue();
        assertThat(Integrity.check(graph)).isEmpty();
    }

    @Test
    void theRealDamagedSamplesAndChecksumVectorsBehave() throws IOException {
        for (String sample : List.of("bad-tail", "cut-tail")) {
            assertThat(restore(Shared.file("graphrefly/" + sample + "/data"), TornWrite.ABORT, null)
                            .report())
                    .extracting(RestoreReport::replayed, RestoreReport::skipped, RestoreReport::reached)
                    .containsExactly(13, 1, 14L);
        }
        assertThatThrownBy(() -> restore(Shared.file("graphrefly/bad-middle/data"), TornWrite.ABORT, null))
                .hasMessageContaining("frame 3");
        JsonNode vectors = Fixtures.read(Shared.file("graphrefly/vectors/expected.json"));
        for (JsonNode vector : vectors.get("checksums")) {
            assertThat(Frames.checksum(vector.get("canonical").asText().getBytes(UTF_8)))
                    .isEqualTo(vector.get("sha256").asText());
        }
        vectors.get("fileNames")
                .forEach(vector -> assertThat(Frames.keyOf(vector.get("file").asText()))
                        .contains(vector.get("key").asText()));
    }

    private Path frame(int number, String lifecycle, String change) {
        String before = "{\"change\":{\"change\":" + json(change) + "},";
        String after = "\"frame_seq\":" + number + ",\"lifecycle\":\"" + lifecycle + "\",\"t\":\"c\"}";
        Path file = root.resolve("in/my%20app%2fwal%2f" + "%020d.bin".formatted(number));
        Folders.write(
                file,
                before + "\"checksum\":\"" + Sha256.of((before + after).getBytes(UTF_8)) + "\",\"format_version\":1,"
                        + after);
        return file;
    }

    @Test
    void framesReplayInOrderUpToATargetAndDamageInTheMiddleAborts() throws IOException {
        Folders.write(
                root.resolve("in/my%20app.bin"),
                Json.compact(
                        json(
                                "{mode: full, name: my app, seq: 0, snapshot: {nodes: {x: {type: state, value: 1}},"
                                        + " subgraphs: {ui: {nodes: {a: {type: state, value: null}, b: {type: derived, deps: [a, a]}}}}}}")));
        Path first = frame(1, "data", "{kind: node.set, path: x, value: é}");
        frame(2, "spec", "{kind: graph.remove, nodeId: x}");
        frame(3, "spec", "{kind: graph.add, nodeId: x, slice: {type: state}}");
        Source settings = Stores.source("GRAPH_DATA_PATH", root.resolve("store").toString());
        assertThat(Cli.run(settings, "import", "--format", "graphrefly", "--to-seq", 1, root.resolve("in"))
                        .succeeded())
                .contains("my-app is now at version 1", "1 records replayed");
        assertThat(Cli.run(settings, "import", "--format", "graphrefly", root.resolve("in"))
                        .succeeded())
                .contains("2 structure changes, 1 state changes");
        Graph graph = Stores.fs(root.resolve("store"))
                .head(GraphKey.of("my-app"))
                .orElseThrow()
                .graph();
        assertThat(graph.nodes().get("x").json().has("state")).isFalse();
        assertThat(graph.nodes().get("ui::a").json())
                .isEqualTo(json("{id: 'ui::a', parentId: ui, template: state, state: {value: null}}"));
        assertThat(graph.edges()).hasSize(2);
        assertThatThrownBy(() -> restore(root.resolve("in"), TornWrite.ABORT, 9L))
                .hasMessageContaining("cannot be reached");
        Folders.edit(first, "é", "e");
        assertThatThrownBy(() -> restore(root.resolve("in"), TornWrite.ABORT, null))
                .hasMessageContaining("frame 1");
        assertThat(restore(root.resolve("in"), TornWrite.SKIP, null).report().skipped())
                .isEqualTo(1);
        assertThat(Cli.run(settings, "import", "--format", "loom", root.resolve("in"))
                        .failed())
                .contains("looks like graphrefly");
    }
}
