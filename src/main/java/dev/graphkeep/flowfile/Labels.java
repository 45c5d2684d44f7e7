package dev.graphkeep.flowfile;

import dev.graphkeep.document.Json;
import dev.graphkeep.graph.Edge;
import dev.graphkeep.graph.Graph;
import dev.graphkeep.graph.Node;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/** What a person calls a node, an edge or a field. */
public final class Labels {
    private static final List<String> NAMES =
            List.of("/name", "/config/title", "/data/label", "/data/node/display_name", "/config/name");
    private static final Set<String> USUAL_HANDLES = Set.of("", "0", "main:0", "source", "target");

    private Labels() {}

    /** A node's name, or failing that its type and its id. */
    public static String of(Graph graph, Node node) {
        return NAMES.stream()
                .map(path -> node.json().at(path).textValue())
                .filter(name -> name != null && !name.isBlank())
                .findFirst()
                .orElseGet(() -> typeOf(graph, node) + " #"
                        + node.id().substring(node.id().lastIndexOf('/') + 1));
    }

    /** An instance's type is its definition's name. */
    public static String typeOf(Graph graph, Node node) {
        Node definition = graph.nodes().get(node.template().replaceFirst("^subflow:", ""));
        if (definition != null && definition.isSubgraph() && !node.isSubgraph()) {
            return definition.json().path("name").asText(node.template());
        }
        return node.isSubgraph() ? node.json().path("type").asText(Node.SUBGRAPH) : node.template();
    }

    public static String of(Graph graph, String nodeId) {
        Node node = graph.nodes().get(nodeId);
        return node == null ? nodeId : of(graph, node);
    }

    public static String of(Graph graph, Edge edge) {
        return of(graph, edge.source()) + handle(edge.sourceHandle()) + " -> " + of(graph, edge.target())
                + handle(edge.targetHandle().replaceFirst("#\\d+$", ""))
                + (edge.json().path("stale").asBoolean() ? " (stale)" : "");
    }

    private static String handle(String handle) {
        return USUAL_HANDLES.contains(handle) ? "" : " [" + handle + "]";
    }

    /** A path into a node or a graph, without the part that only Graphkeep has, as {@code rules.0.value}. */
    public static String ofPath(String pointer) {
        return Arrays.stream(pointer.replaceFirst("^/template$", "/type")
                        .replaceFirst(
                                "^/(config|attributes/(n8n|node-red|comfyui|dify|reactFlowOriginal/\\w+))(?=/)", "")
                        .split("/", -1))
                .skip(1)
                .map(Json::pointerKey)
                .collect(Collectors.joining("."));
    }
}
