package dev.graphkeep.format.tool;

import com.fasterxml.jackson.databind.JsonNode;
import dev.graphkeep.graph.Entity;
import dev.graphkeep.graph.Graph;
import dev.graphkeep.graph.Node;
import dev.graphkeep.graph.change.EditorFields;

/**
 * The field in which a node, an edge or a graph keeps what only its file cares about. A key that is a JSON pointer
 * holds a quirk, and the other keys are the format's own. Nothing in a note shows in a diff or conflicts in a merge.
 */
public final class Notes {
    public static final String FIELD = EditorFields.FILE_NOTE;

    private Notes() {}

    public static JsonNode of(Entity entity) {
        return entity.json().path(FIELD);
    }

    public static JsonNode of(Graph graph) {
        return graph.properties().attributes().path(FIELD);
    }

    /** The name of the tool whose file a graph was imported from, or an empty text. */
    public static String toolOf(Graph graph) {
        return of(graph).path("format").asText("");
    }

    public static Node with(Node node, String key, JsonNode value) {
        return node.with(FIELD, ToolFields.copy(of(node)).set(key, value));
    }

    public static Graph with(Graph graph, String key, JsonNode value) {
        return ToolFields.withAttribute(graph, FIELD, ToolFields.copy(of(graph)).set(key, value));
    }
}
