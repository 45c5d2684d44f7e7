package dev.graphkeep.graph;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.document.Fields;
import dev.graphkeep.document.Json;
import dev.graphkeep.document.Text;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** An edge from a handle of one node to a handle of another. Its id follows from those four. */
public final class Edge implements Entity {
    private final String id;
    private final ObjectNode json;

    private Edge(String id, ObjectNode json) {
        this.id = id;
        this.json = json;
    }

    /**
     * Reads an edge and fills in its id.
     *
     * @throws EdgeIdMismatchException if it carries another id
     */
    public static Edge read(JsonNode json, String place) {
        Fields fields = Fields.of(json, place);
        String id = fields.text("source") + "-"
                + fields.optionalText("sourceHandle").orElse("") + "__" + fields.text("target") + "-"
                + fields.optionalText("targetHandle").orElse("");
        String given = fields.optionalText("id").orElse("");
        ObjectNode edge = fields.withText("source", "sourceHandle", "target", "targetHandle");
        if (given.isEmpty()) {
            return new Edge(
                    id, Json.object().put("id", id).<ObjectNode>setAll(edge).put("id", id));
        }
        if (!given.equals(id)) {
            throw new EdgeIdMismatchException(id, given);
        }
        return new Edge(given, edge);
    }

    @Override
    public String id() {
        return id;
    }

    @Override
    public ObjectNode json() {
        return json;
    }

    public String source() {
        return json.get("source").asText();
    }

    public String target() {
        return json.get("target").asText();
    }

    public String sourceHandle() {
        return json.path("sourceHandle").asText("");
    }

    public String targetHandle() {
        return json.path("targetHandle").asText("");
    }

    /** Whether both join the same handles. Edges that do not can still have one id, since names may hold dashes. */
    public boolean hasEndsOf(Edge other) {
        return source().equals(other.source())
                && sourceHandle().equals(other.sourceHandle())
                && target().equals(other.target())
                && targetHandle().equals(other.targetHandle());
    }

    /** The id that the edge has in the file that it was imported from, if it has one of its own. */
    public Optional<String> ownId() {
        return Stream.of(json.path("reactFlowOriginal").path("id").path(0), json.path("edgeId"))
                .filter(JsonNode::isValueNode)
                .map(JsonNode::asText)
                .findFirst();
    }

    /** Whether both can be versions of one edge. */
    public boolean mayBe(Edge other) {
        return hasEndsOf(other) && (ownId().isEmpty() || other.ownId().isEmpty() || ownId().equals(other.ownId()));
    }

    /** Its ends in words, for a message. */
    public String describeEnds() {
        return "from " + describeEnd(source(), sourceHandle()) + " to " + describeEnd(target(), targetHandle());
    }

    private static String describeEnd(String node, String handle) {
        return Text.quote(node) + (handle.isEmpty() ? "" : " (handle " + Text.quote(handle) + ")");
    }

    /** Whether the target lives in another graph, and so is not looked for in this one. */
    public boolean leavesGraph() {
        return !json.path("toGraphId").asText("").isEmpty()
                || !json.path("toClusterId").asText("").isEmpty();
    }

    /** The nodes of this graph that the edge needs. */
    public List<String> localEnds() {
        return leavesGraph() ? List.of(source()) : List.of(source(), target());
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Edge edge && Entity.same(this, edge);
    }

    @Override
    public int hashCode() {
        return id.hashCode();
    }

    @Override
    public String toString() {
        return json.toString();
    }
}
