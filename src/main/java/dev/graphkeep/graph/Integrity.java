package dev.graphkeep.graph;

import static java.util.Objects.requireNonNull;

import dev.graphkeep.document.Text;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** The rules that tie a graph together: every edge has its nodes, and subgraphs nest without a cycle. */
public final class Integrity {
    private final Graph graph;
    private final Set<Problem> problems = new LinkedHashSet<>();
    private final Set<String> walked = new HashSet<>();

    private Integrity(Graph graph) {
        this.graph = graph;
    }

    /** Checks a whole graph. */
    public static List<Problem> check(Graph graph) {
        return check(graph, graph.nodes().keySet(), graph.edges().keySet());
    }

    /** Checks a graph that was sound before the given nodes and edges were added, changed or removed. */
    public static List<Problem> check(Graph graph, Collection<String> nodeIds, Collection<String> edgeIds) {
        Integrity integrity = new Integrity(graph);
        nodeIds.forEach(integrity::checkNode);
        edgeIds.forEach(integrity::checkEdge);
        return List.copyOf(integrity.problems);
    }

    private void checkNode(String id) {
        Node node = graph.nodes().get(id);
        if (node == null) {
            graph.edgesAt(id).forEach(this::checkEdge);
        } else {
            checkParent(id);
            checkAncestry(node);
        }
        if (node == null || !node.isSubgraph()) {
            graph.membersOf(id).forEach(this::checkParent);
        }
    }

    private void checkParent(String id) {
        Node node = requireNonNull(graph.nodes().get(id));
        node.parentId().ifPresent(parentId -> {
            Node parent = graph.nodes().get(parentId);
            if (parent == null || !parent.isSubgraph()) {
                problems.add(Problem.of(
                        node,
                        "/parentId",
                        "names the parent " + Text.quote(parentId)
                                + (parent == null
                                        ? ", which does not exist"
                                        : ", whose template is not \"subgraph\"")));
            }
        });
    }

    /** Walks up until it meets a node seen before, so that all walks together visit each node once. */
    private void checkAncestry(Node start) {
        if (start.parentId().isEmpty()) {
            return;
        }
        Set<String> path = new HashSet<>();
        Node node = start;
        while (node != null && walked.add(node.id())) {
            path.add(node.id());
            node = node.parentId().map(graph.nodes()::get).orElse(null);
        }
        if (node != null && path.contains(node.id())) {
            problems.add(Problem.of(firstInCycle(node), "/parentId", "is inside itself: its parents form a cycle"));
        }
    }

    /** The member with the least id, so that a cycle has one name wherever it is entered. */
    private Node firstInCycle(Node start) {
        Node first = start;
        for (Node node = parent(start); !node.id().equals(start.id()); node = parent(node)) {
            first = node.id().compareTo(first.id()) < 0 ? node : first;
        }
        return first;
    }

    private Node parent(Node node) {
        return requireNonNull(graph.nodes().get(node.parentId().orElseThrow()));
    }

    private void checkEdge(String id) {
        Edge edge = graph.edges().get(id);
        if (edge == null) {
            return;
        }
        if (!graph.nodes().containsKey(edge.source())) {
            problems.add(Problem.of(
                    edge, "/source", "starts at node " + Text.quote(edge.source()) + ", which does not exist"));
        }
        if (!edge.leavesGraph() && !graph.nodes().containsKey(edge.target())) {
            problems.add(Problem.of(
                    edge, "/target", "ends at node " + Text.quote(edge.target()) + ", which does not exist"));
        }
    }
}
