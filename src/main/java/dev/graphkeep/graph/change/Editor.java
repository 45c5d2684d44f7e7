package dev.graphkeep.graph.change;

import dev.graphkeep.document.DocumentException;
import dev.graphkeep.document.Fields;
import dev.graphkeep.document.Text;
import dev.graphkeep.graph.Edge;
import dev.graphkeep.graph.Graph;
import dev.graphkeep.graph.InvalidGraphException;
import dev.graphkeep.graph.Node;
import dev.graphkeep.graph.Problem;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Carries out a list of changes, and notes which nodes and edges they reach. */
final class Editor {
    private final Set<String> nodeIds = new HashSet<>();
    private final Set<String> edgeIds = new HashSet<>();
    private final Patcher patcher = new Patcher();
    private final boolean requested;
    private Graph graph;

    private Editor(Graph graph, boolean requested) {
        this.graph = graph;
        this.requested = requested;
    }

    static Delta apply(Graph before, List<Change> changes, boolean requested) {
        Editor editor = new Editor(before, requested);
        for (int i = 0; i < changes.size(); i++) {
            try {
                editor.apply(changes.get(i));
            } catch (DocumentException e) {
                throw new InvalidGraphException(List.of(new Problem(
                        "change",
                        String.valueOf(i),
                        "/changes/" + i,
                        "The change at /changes/" + i + " does not apply: " + e.getMessage())));
            }
        }
        return new Delta(before, editor.graph, editor.nodeIds, editor.edgeIds);
    }

    private void apply(Change change) {
        if (change instanceof Change.PutNode put) {
            put(put.node().savedOver(graph.nodes().get(put.node().id())));
        } else if (change instanceof Change.PatchNode patch) {
            put(patched(existing(graph.nodes(), "node", patch.id()), patch.patch()));
        } else if (change instanceof Change.PatchGraph patch) {
            graph = GraphPatch.apply(graph, patch.patch(), patcher, nodeIds, edgeIds);
        } else if (change instanceof Change.RemoveNode remove) {
            graph.subtree(existing(graph.nodes(), "node", remove.id()).id()).forEach(this::removeNode);
        } else if (change instanceof Change.PutEdge put) {
            put(put.edge());
        } else if (change instanceof Change.RemoveEdge remove) {
            removeEdge(existing(graph.edges(), "edge", remove.id()).id());
        } else if (change instanceof Change.SetVariable set) {
            graph = graph.with(graph.variables().with(set.key(), set.value()));
        } else if (change instanceof Change.RemoveVariable remove) {
            existing(graph.variables().asMap(), "variable", remove.key());
            graph = graph.with(graph.variables().without(remove.key()));
        } else if (change instanceof Change.SetProperties set) {
            graph = graph.with(graph.properties().overriddenBy(Fields.of(set.fields())));
        }
    }

    private Node patched(Node node, JsonPatch patch) {
        try {
            Node result = Node.read(patcher.apply(patch, node.json()), "").savedOver(null);
            if (!result.id().equals(node.id())) {
                throw new DocumentException("a patch cannot change the id");
            }
            return result;
        } catch (DocumentException e) {
            throw new DocumentException("in node " + Text.quote(node.id()) + ", " + e.getMessage());
        }
    }

    private void put(Node node) {
        nodeIds.add(node.id());
        graph = graph.with(node);
    }

    private void put(Edge edge) {
        Edge other = graph.edges().get(edge.id());
        if (requested && other != null && !other.hasEndsOf(edge)) {
            throw new DocumentException("the edge " + edge.describeEnds() + " has the same id, " + Text.quote(edge.id())
                    + ", as the edge " + other.describeEnds() + "; remove that one first, or rename a handle");
        }
        edgeIds.add(edge.id());
        graph = graph.with(edge);
    }

    private void removeNode(String id) {
        graph.edgesAt(id).forEach(this::removeEdge);
        nodeIds.add(id);
        graph = graph.withNode(id, null);
    }

    private void removeEdge(String id) {
        edgeIds.add(id);
        graph = graph.withEdge(id, null);
    }

    private static <T> T existing(Map<String, T> byId, String kind, String id) {
        T found = byId.get(id);
        if (found == null) {
            throw new DocumentException("there is no " + kind + " " + Text.quote(id));
        }
        return found;
    }
}
