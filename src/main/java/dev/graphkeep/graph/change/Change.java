package dev.graphkeep.graph.change;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.document.DocumentException;
import dev.graphkeep.document.Fields;
import dev.graphkeep.document.Json;
import dev.graphkeep.document.Text;
import dev.graphkeep.graph.Edge;
import dev.graphkeep.graph.Node;
import java.util.List;

/** One step from a graph towards another. {@link Delta#applying} carries out a list of them. */
public sealed interface Change {
    ObjectNode toJson();

    /** Adds or replaces a node. Without {@code state} it keeps the stored state. */
    record PutNode(Node node) implements Change {
        @Override
        public ObjectNode toJson() {
            return op("putNode").set("node", node.json());
        }
    }

    /** Changes fields of a node. */
    record PatchNode(String id, JsonPatch patch) implements Change {
        @Override
        public ObjectNode toJson() {
            return op("patchNode").put("id", id).set("patch", patch.toJson());
        }
    }

    /** Removes a node with its edges, and a subgraph with its members. */
    record RemoveNode(String id) implements Change {
        @Override
        public ObjectNode toJson() {
            return op("removeNode").put("id", id);
        }
    }

    /** Adds or replaces an edge. */
    record PutEdge(Edge edge) implements Change {
        @Override
        public ObjectNode toJson() {
            return op("putEdge").set("edge", edge.json());
        }
    }

    /** Removes an edge. */
    record RemoveEdge(String id) implements Change {
        @Override
        public ObjectNode toJson() {
            return op("removeEdge").put("id", id);
        }
    }

    /** Adds or replaces a variable. */
    record SetVariable(String key, JsonNode value) implements Change {
        @Override
        public ObjectNode toJson() {
            return op("setVariable").put("key", key).set("value", value);
        }
    }

    /** Removes a variable. */
    record RemoveVariable(String key) implements Change {
        @Override
        public ObjectNode toJson() {
            return op("removeVariable").put("key", key);
        }
    }

    /** Replaces those of {@code name}, {@code clusterId} and {@code attributes} that the fields hold. */
    record SetProperties(ObjectNode fields) implements Change {
        @Override
        public ObjectNode toJson() {
            return op("setProperties").setAll(fields);
        }
    }

    /** Changes any fields of a graph, as {@link GraphPatch} lays it out. Only clients send it; no diff holds one. */
    record PatchGraph(JsonPatch patch) implements Change {
        @Override
        public ObjectNode toJson() {
            return op("patchGraph").set("patch", patch.toJson());
        }
    }

    static ArrayNode listToJson(List<Change> changes) {
        return Json.array(changes, Change::toJson);
    }

    /** Reads a change, whose place in its document is named in any error. */
    static Change read(JsonNode json, String place) {
        Fields fields = Fields.of(json, place);
        String op = fields.text("op");
        return switch (op) {
            case "putNode" ->
                new PutNode(Node.read(fields.allowOnly("op", "node").required("node"), place + "/node"));
            case "patchNode" ->
                new PatchNode(
                        fields.allowOnly("op", "id", "patch").text("id"),
                        JsonPatch.read(fields.required("patch"), place + "/patch"));
            case "patchGraph" ->
                new PatchGraph(JsonPatch.read(fields.allowOnly("op", "patch").required("patch"), place + "/patch"));
            case "removeNode" -> new RemoveNode(fields.allowOnly("op", "id").text("id"));
            case "putEdge" ->
                new PutEdge(Edge.read(fields.allowOnly("op", "edge").required("edge"), place + "/edge"));
            case "removeEdge" -> new RemoveEdge(fields.allowOnly("op", "id").text("id"));
            case "setVariable" ->
                new SetVariable(fields.allowOnly("op", "key", "value").text("key"), fields.required("value"));
            case "removeVariable" ->
                new RemoveVariable(fields.allowOnly("op", "key").text("key"));
            case "setProperties" ->
                new SetProperties(Json.shallowCopy(fields.allowOnly("op", "name", "clusterId", "attributes")
                                .json())
                        .without("op"));
            default ->
                throw new DocumentException(
                        "Unknown op " + Text.quote(op) + " at " + place
                                + "; the ops are putNode, patchNode, removeNode, putEdge, removeEdge, setVariable, removeVariable, setProperties, patchGraph");
        };
    }

    private static ObjectNode op(String name) {
        return Json.object().put("op", name);
    }
}
