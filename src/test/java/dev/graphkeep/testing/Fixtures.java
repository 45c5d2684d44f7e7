package dev.graphkeep.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.document.Fields;
import dev.graphkeep.document.Json;
import dev.graphkeep.document.Syntax;
import dev.graphkeep.graph.Edge;
import dev.graphkeep.graph.Graph;
import dev.graphkeep.graph.GraphDocument;
import dev.graphkeep.graph.Node;
import dev.graphkeep.graph.change.Change;
import java.nio.file.Path;
import java.util.List;

/** Short ways to write documents and graphs in tests. */
public final class Fixtures {
    private Fixtures() {}

    /** A value, written as YAML because its flow style needs few quotes. */
    public static JsonNode json(String yaml) {
        return Syntax.YAML.read(yaml.getBytes(UTF_8));
    }

    public static Graph graph(String yaml) {
        return GraphDocument.readStored(json(yaml), "g");
    }

    public static List<Change> changes(String yaml) {
        return Fields.elements(json(yaml), "", Change::read);
    }

    /** A document of unconnected nodes. */
    public static ObjectNode document(long version, String... nodeIds) {
        ObjectNode document = Json.object().put("version", version);
        document.set(
                "nodes",
                Json.array(List.of(nodeIds), id -> Json.object().put("id", id).put("template", "step")));
        return document.set("edges", Json.array());
    }

    /** Values and ids that are easy to store wrongly. */
    public static ObjectNode hardGraph() {
        return (ObjectNode) read(Path.of("src/test/resources/hard-graph.json"));
    }

    public static ObjectNode example() {
        return (ObjectNode) read(Path.of("examples/support-desk.json"));
    }

    public static JsonNode read(Path file) {
        return Syntax.ofFile(file.toString()).orElseThrow().read(Folders.bytes(file));
    }

    /** Checks that an answer holds a document's nodes and edges, with each number spelled as it was. */
    public static void assertHolds(JsonNode answer, JsonNode document) {
        Graph expected = GraphDocument.readStored(document, "g");
        assertThat(answer.get("nodes").toString())
                .isEqualTo(Json.array(expected.nodes().values(), Node::json).toString());
        assertThat(answer.get("edges").toString())
                .isEqualTo(Json.array(expected.edges().values(), Edge::json).toString());
    }
}
