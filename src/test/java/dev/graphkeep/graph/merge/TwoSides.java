package dev.graphkeep.graph.merge;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.document.Fields;
import dev.graphkeep.document.Json;
import dev.graphkeep.graph.Graph;
import dev.graphkeep.graph.Integrity;
import dev.graphkeep.graph.Node;
import dev.graphkeep.graph.change.Delta;
import dev.graphkeep.testing.Fixtures;
import java.util.List;
import java.util.function.Function;

/** A base graph and two edits of it, of which ours is the later. */
record TwoSides(Graph base, Graph ours, Graph theirs) {
    static TwoSides of(String base, String ourChanges, String theirChanges) {
        Graph graph = Fixtures.graph(base);
        return new TwoSides(graph, edited(graph, ourChanges), edited(graph, theirChanges));
    }

    /** Three graphs that differ in the config of their one node, {@code a}. */
    static TwoSides ofConfig(JsonNode base, JsonNode ours, JsonNode theirs) {
        Function<JsonNode, Graph> graph = config -> Graph.empty("g")
                .with(Node.read(Fixtures.json("{id: a, template: t}"), "").with("config", config));
        return new TwoSides(graph.apply(base), graph.apply(ours), graph.apply(theirs));
    }

    static Graph edited(Graph graph, String changes) {
        return Delta.applying(graph, Fixtures.changes("[" + changes + "]")).after();
    }

    /** The change that sets one field of a node. */
    static String set(String id, String path, String value) {
        return "{op: patchNode, id: " + id + ", patch: [{op: add, path: " + path + ", value: " + value + "}]}";
    }

    TwoSides swapped() {
        return new TwoSides(base, theirs, ours);
    }

    GraphMerge.Result merge(JsonNode resolutions) {
        return GraphMerge.of(
                base,
                ours,
                theirs,
                Versions.Side.OURS,
                Resolutions.read(Fields.of(Json.object().set("resolutions", resolutions))));
    }

    /** The conflicts as a client gets them. */
    ArrayNode conflicts() {
        return (ArrayNode) Fixtures.json(
                Json.array(merge(Json.array()).conflicts(), Conflict::toJson).toString());
    }

    List<String> places() {
        return conflicts()
                .valueStream()
                .map(each -> each.get("id").asText() + each.get("path").asText())
                .toList();
    }

    /** The graph after resolutions, which must settle everything and leave it valid. */
    Graph settled(JsonNode resolutions) {
        GraphMerge.Result result = merge(resolutions);
        assertThat(result.conflicts()).isEmpty();
        assertThat(Integrity.check(result.graph())).isEmpty();
        return result.graph();
    }

    Graph clean() {
        return settled(Json.array());
    }

    /** The graph after each conflict is sent back whole, with a side added. */
    Graph taking(String side) {
        assertThat(conflicts()).isNotEmpty();
        return settled(Json.array(conflicts(), conflict -> ((ObjectNode) conflict).put("side", side)));
    }

    static JsonNode at(Graph graph, String id, String path) {
        return graph.nodes().get(id).json().at(path);
    }
}
