package dev.graphkeep.format.comfyui;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.graphkeep.document.Json;
import dev.graphkeep.document.Text;
import dev.graphkeep.format.tool.Notes;
import dev.graphkeep.format.tool.Sides;
import dev.graphkeep.format.tool.ToolFields;
import dev.graphkeep.graph.Edge;
import dev.graphkeep.graph.Graph;
import dev.graphkeep.graph.Node;
import dev.graphkeep.graph.Order;
import dev.graphkeep.graph.change.EditorFields;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** Ids come from a counter, so two branches give one id to different new nodes. This gives theirs new ones. */
final class Renumbering {
    /** Each node's id in the graph, before and after. */
    private final Map<String, String> ids;

    private Renumbering(Map<String, String> ids) {
        this.ids = ids;
    }

    static Sides align(Sides sides, Consumer<String> warn) {
        long last = Math.max(
                Scope.highest(sides.stream()
                        .flatMap(side -> side.nodes().values().stream())
                        .map(Scope::ownId)),
                sides.stream()
                        .mapToLong(side -> Scope.highestCounter(side, Scope.LAST_NODE))
                        .reduce(0, Math::max));
        Map<String, String> ids = new HashMap<>();
        for (Node node : clashing(sides)) {
            ids.put(node.id(), Scope.prefix(node.parentId().orElse("")) + ++last);
            warn.accept("Both sides added a node " + Text.quote(Scope.ownId(node)) + "; the "
                    + Text.quote(node.template()) + " of one is now " + last);
        }
        return new Sides(sides.base(), sides.ours(), new Renumbering(ids).apply(sides.theirs()))
                .map(graph -> withHighestCounters(graph, sides));
    }

    /** Their new nodes whose ids stand for other nodes on our side. A node that is fed by such a one is another too. */
    private static List<Node> clashing(Sides sides) {
        List<Node> shared = Order.sorted(sides.theirs().nodes().values()).stream()
                .filter(node -> !node.isSubgraph()
                        && !Scope.isBoundary(node)
                        && !sides.base().nodes().containsKey(node.id())
                        && sides.ours().nodes().containsKey(node.id()))
                .toList();
        Set<String> other = new HashSet<>();
        for (int before = -1; before < other.size(); ) {
            before = other.size();
            shared.stream()
                    .filter(node -> !isOneNode(sides, node)
                            || edgesInto(sides.theirs(), node).stream()
                                    .map(Edge::source)
                                    .anyMatch(other::contains))
                    .map(Node::id)
                    .toList()
                    .forEach(other::add);
        }
        return shared.stream().filter(node -> other.contains(node.id())).toList();
    }

    /** Whether both sides have the same new node, as after a cherry-pick. */
    private static boolean isOneNode(Sides sides, Node theirs) {
        Node ours = requireNonNull(sides.ours().nodes().get(theirs.id()));
        List<String> edges = sides.theirs().edgesAt(theirs.id());
        return Json.same(
                        EditorFields.LAYOUT.without("node", "", ours.json()),
                        EditorFields.LAYOUT.without("node", "", theirs.json()))
                && edgesInto(sides.ours(), ours).stream()
                        .map(Edge::id)
                        .toList()
                        .equals(edgesInto(sides.theirs(), theirs).stream()
                                .map(Edge::id)
                                .toList())
                && (Json.same(ours.json().get("position"), theirs.json().get("position"))
                        || (!edges.isEmpty() && edges.equals(sides.ours().edgesAt(ours.id()))));
    }

    private static List<Edge> edgesInto(Graph graph, Node node) {
        return ToolFields.edgesInto(graph, node.id()).toList();
    }

    /** So that the merged file gives out no id that either side has used. */
    private static Graph withHighestCounters(Graph graph, Sides sides) {
        Graph result = graph;
        for (Map.Entry<String, JsonNode> entry : Notes.of(graph).properties()) {
            if (entry.getKey().startsWith(Scope.countersKey(""))) {
                ObjectNode counters = ToolFields.copy(entry.getValue());
                sides.stream()
                        .forEach(side -> Notes.of(side)
                                .path(entry.getKey())
                                .forEachEntry((name, value) -> ToolFields.setIf(
                                        higher -> higher.asLong()
                                                > counters.path(name).asLong(),
                                        counters,
                                        name,
                                        value)));
                result = Notes.with(result, entry.getKey(), counters);
            }
        }
        return result;
    }

    private Graph apply(Graph graph) {
        if (ids.isEmpty()) {
            return graph;
        }
        Graph result = withFloatingLinks(graph, "");
        for (Node node : graph.nodes().values()) {
            result = node.isSubgraph()
                    ? withFloatingLinks(result, node.id())
                    : result.withNode(node.id(), null)
                            .with(withProxies(node).with("id", TextNode.valueOf(id(node.id()))));
        }
        for (Edge edge : graph.edges().values()) {
            result = result.withEdge(edge.id(), null)
                    .with(Edge.read(
                            ToolFields.copy(edge.json(), "id")
                                    .put("source", id(edge.source()))
                                    .put("target", id(edge.target())),
                            ""));
        }
        return result;
    }

    private String id(String old) {
        return ids.getOrDefault(old, old);
    }

    private JsonNode ownId(String scope, JsonNode old) {
        String id = ids.get(Scope.prefix(scope) + old.asText());
        if (id == null) {
            return old;
        }
        String own = id.substring(Scope.prefix(scope).length());
        return old.isTextual() ? TextNode.valueOf(own) : Scope.whole(Long.parseLong(own));
    }

    /** An instance shows widgets of its definition's nodes, each as {@code [id, name]}. */
    private Node withProxies(Node node) {
        ObjectNode json = node.json().deepCopy();
        json.at("/config/properties/proxyWidgets").forEach(proxy -> {
            if (proxy instanceof ArrayNode pair && !pair.isEmpty()) {
                pair.set(0, ownId(node.template(), pair.get(0)));
            }
        });
        return Node.read(json, "");
    }

    private Graph withFloatingLinks(Graph graph, String scope) {
        ObjectNode settings = ToolFields.copy(Scope.settings(graph, scope)).deepCopy();
        settings.path("floatingLinks")
                .forEach(link -> Stream.of("origin_id", "target_id")
                        .filter(link::has)
                        .forEach(end -> ((ObjectNode) link).set(end, ownId(scope, link.get(end)))));
        return Scope.withSettings(graph, scope, settings);
    }
}
