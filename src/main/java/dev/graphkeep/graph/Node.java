package dev.graphkeep.graph;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.document.Fields;
import dev.graphkeep.document.Json;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A node: an id, a template, and whatever else its editor saves. */
public final class Node implements Entity {
    /** The built-in template of a node that holds others. */
    public static final String SUBGRAPH = "subgraph";

    private static final String STATE = "state";

    private final String id;
    private final ObjectNode json;

    private Node(String id, ObjectNode json) {
        this.id = id;
        this.json = json;
    }

    /** Reads a node, whose place in its document is named in any error. */
    public static Node read(JsonNode json, String place) {
        Fields fields = Fields.of(json, place);
        String id = fields.text("id");
        fields.text("template");
        return new Node(id, fields.withText("id", "template", "parentId"));
    }

    @Override
    public String id() {
        return id;
    }

    @Override
    public ObjectNode json() {
        return json;
    }

    public String template() {
        return json.get("template").asText();
    }

    public boolean isSubgraph() {
        return template().equals(SUBGRAPH);
    }

    /** The subgraph that this node is a member of. */
    public Optional<String> parentId() {
        return Optional.ofNullable(json.path("parentId").textValue()).filter(parent -> !parent.isEmpty());
    }

    /** This node with one field set. */
    public Node with(String key, JsonNode value) {
        return read(Json.shallowCopy(json).set(key, value), "");
    }

    /** What is stored when this node is saved over another: no {@code state} keeps the stored one, and null clears it. */
    public Node savedOver(@Nullable Node stored) {
        if (json.path(STATE).isNull()) {
            return new Node(id, Json.shallowCopy(json).without(STATE));
        }
        return json.has(STATE) || stored == null || !stored.json.has(STATE)
                ? this
                : with(STATE, stored.json.get(STATE));
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Node node && Entity.same(this, node);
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
