package dev.graphkeep.rest;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.document.DocumentException;
import dev.graphkeep.document.Json;
import dev.graphkeep.document.Text;
import dev.graphkeep.graph.Edge;
import dev.graphkeep.graph.Graph;
import dev.graphkeep.graph.Node;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.history.HistoryException;
import dev.graphkeep.history.Snapshot;
import dev.graphkeep.http.Query;
import dev.graphkeep.service.Graphs;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;

/** Which version of a graph, and which part of it, a query asks for. */
final class Parts {
    private Parts() {}

    static Snapshot version(Graphs graphs, GraphKey key, Query query) {

        return new VersionNames(graphs, key)
                .in(query, "version")
                .map(version -> graphs.version(key, version))
                .orElseGet(() -> graphs.head(key).snapshot());
    }

    /** The part, or nothing if the whole graph is wanted. */
    static Optional<JsonNode> requested(Snapshot snapshot, Query query) {
        if (query.text("node").isPresent() && query.text("subgraph").isPresent()) {
            throw new DocumentException("Ask for a node or a subgraph, not both");
        }
        return query.text("node")
                .<JsonNode>map(id -> find(snapshot, "node", id, node -> true).json())
                .or(() -> query.text("subgraph").map(id -> subgraph(snapshot, id)));
    }

    /** The extra field also keeps the part from being saved back over the whole graph. */
    private static JsonNode subgraph(Snapshot snapshot, String id) {
        Graph graph = snapshot.graph();
        Set<String> inside = new TreeSet<>(
                graph.subtree(find(snapshot, "subgraph", id, Node::isSubgraph).id()));
        List<Edge> edges = inside.stream()
                .flatMap(node -> graph.edgesAt(node).stream())
                .distinct()
                .sorted()
                .map(graph.edges()::get)
                .filter(edge -> inside.containsAll(edge.localEnds()))
                .toList();
        ObjectNode part = snapshot.stamp().put("subgraph", id);
        part.set(
                "nodes",
                Json.array(
                        inside, node -> requireNonNull(graph.nodes().get(node)).json()));
        return part.set("edges", Json.array(edges, Edge::json));
    }

    private static Node find(Snapshot snapshot, String kind, String id, Predicate<Node> fits) {
        return Optional.ofNullable(snapshot.graph().nodes().get(id))
                .filter(fits)
                .orElseThrow(() -> new HistoryException.NotFound(
                        "There is no " + kind + " " + Text.quote(id) + " in version " + snapshot.version()));
    }
}
