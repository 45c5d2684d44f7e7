package dev.graphkeep.graph;

import com.fasterxml.jackson.databind.JsonNode;
import dev.graphkeep.document.Json;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.function.Supplier;

/**
 * A place in a graph.
 *
 * @param subject {@code node}, {@code edge}, {@code variable} or {@code graph}
 * @param id that thing's id; empty for the graph
 * @param path a JSON pointer into it
 */
public record Location(String subject, String id, String path) {
    /** Visits each key and each plain value, as text, in some nodes and edges and in all else that a graph holds. */
    public static void forEachText(Graph graph, Collection<Node> nodes, Collection<Edge> edges, Visitor visitor) {
        visit(new Location("graph", "", ""), graph.properties().differenceFrom(GraphProperties.named("")), visitor);
        graph.variables().asMap().forEach((key, value) -> {
            visitor.visit(() -> new Location("variable", key, ""), key, true);
            visit(new Location("variable", key, ""), value, visitor);
        });
        nodes.forEach(node -> visit(new Location("node", node.id(), ""), node.json(), visitor));
        edges.forEach(edge -> visit(new Location("edge", edge.id(), ""), edge.json(), visitor));
    }

    /**
     * Gets a text, and whether it is a key. Few texts are of interest, so their place is only worked out when asked.
     */
    public interface Visitor {
        void visit(Supplier<Location> place, String text, boolean isKey);
    }

    private static void visit(Location root, JsonNode value, Visitor visitor) {
        List<String> keys = new ArrayList<>();
        visit(() -> new Location(root.subject, root.id, keys.stream().reduce("", Json::pointer)), keys, value, visitor);
    }

    private static void visit(Supplier<Location> place, List<String> keys, JsonNode value, Visitor visitor) {
        if (value.isTextual() || value.isNumber()) {
            visitor.visit(place, value.asText(), false);
        }
        Json.forEachMember(value, (key, member) -> {
            keys.add(key);
            if (value.isObject()) {
                visitor.visit(place, key, true);
            }
            visit(place, keys, member, visitor);
            keys.remove(keys.size() - 1);
        });
    }
}
