package dev.graphkeep.backup;

import dev.graphkeep.document.Wildcards;
import dev.graphkeep.graph.Edge;
import dev.graphkeep.graph.Graph;
import dev.graphkeep.graph.Node;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;

/**
 * Patterns for ids, in which {@code *} is any text. One that starts with {@code !} leaves ids out. None at all takes
 * every id.
 */
public record Globs(List<String> patterns) {
    public static final Globs ALL = new Globs(List.of());

    Predicate<String> compile() {
        return Wildcards.matching(patterns);
    }

    /** The nodes that match, the subgraphs that they are in, and the edges among all those. */
    Graph select(Graph graph) {
        if (patterns.isEmpty()) {
            return graph;
        }
        Set<String> kept = new HashSet<>();
        for (String id : graph.nodes().keySet().stream().filter(compile()).toList()) {
            for (Node node = graph.nodes().get(id); node != null && kept.add(node.id()); ) {
                node = node.parentId().map(graph.nodes()::get).orElse(null);
            }
        }
        Graph selected = graph;
        for (String id : graph.nodes().keySet()) {
            selected = kept.contains(id) ? selected : without(selected, id);
        }
        return selected;
    }

    /** A whole graph with the matching nodes, and the edges among them, as a selection has them. All else stays. */
    Graph overlay(Graph whole, Graph selection) {
        if (patterns.isEmpty()) {
            return selection;
        }
        Predicate<String> matches = compile();
        Graph graph = whole;
        for (Edge edge : whole.edges().values()) {
            graph = edge.localEnds().stream().allMatch(matches) ? graph.withEdge(edge.id(), null) : graph;
        }
        for (String id : whole.nodes().keySet()) {
            graph = matches.test(id)
                            && !selection.nodes().containsKey(id)
                            && whole.membersOf(id).stream().allMatch(matches)
                    ? without(graph, id)
                    : graph;
        }
        for (Node node : selection.nodes().values()) {
            graph = matches.test(node.id()) || !whole.nodes().containsKey(node.id()) ? graph.with(node) : graph;
        }
        for (Edge edge : selection.edges().values()) {
            graph = graph.with(edge);
        }
        return graph;
    }

    private static Graph without(Graph graph, String node) {
        Graph rest = graph.withNode(node, null);
        for (String edge : graph.edgesAt(node)) {
            rest = rest.withEdge(edge, null);
        }
        return rest;
    }
}
