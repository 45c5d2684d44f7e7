package dev.graphkeep.graph.change;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.document.Json;
import dev.graphkeep.graph.Edge;
import dev.graphkeep.graph.Entity;
import dev.graphkeep.graph.Graph;
import dev.graphkeep.graph.Integrity;
import dev.graphkeep.graph.InvalidGraphException;
import dev.graphkeep.graph.Node;
import dev.graphkeep.graph.Problem;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.TreeSet;
import java.util.function.Predicate;

/**
 * Two graphs, and the ids of the nodes and edges in which they differ. All that it derives costs what differs.
 *
 * <p>A node, edge, variable or set of attributes that differs only in key order or the spelling of a number has not
 * changed, and {@link #after} holds it as it was. So applying the {@link #changes} gives that graph byte for byte.
 */
public final class Delta {
    private final Graph before;
    private final Graph after;
    private final NavigableSet<String> nodeIds;
    private final NavigableSet<String> edgeIds;

    /** For graphs that are known to differ in no other nodes and edges than the given ones. */
    public Delta(Graph before, Graph after, Collection<String> nodeIds, Collection<String> edgeIds) {
        this.before = before;
        List<Entity> respelled = new ArrayList<>();
        this.nodeIds = differing(nodeIds, before.nodes(), after.nodes(), respelled);
        this.edgeIds = differing(edgeIds, before.edges(), after.edges(), respelled);
        Graph kept = after.with(after.variables().spelledAs(before.variables()))
                .with(after.properties().spelledAs(before.properties()));
        for (Entity entity : respelled) {
            kept = kept.with(entity);
        }
        this.after = kept;
    }

    /** No difference. */
    public static Delta none(Graph graph) {
        return new Delta(graph, graph, List.of(), List.of());
    }

    /** Compares two whole graphs. */
    public static Delta between(Graph before, Graph after) {
        return new Delta(before, after, union(before.nodes(), after.nodes()), union(before.edges(), after.edges()));
    }

    /**
     * Applies changes in order. Only the end result need keep the rules of {@link Integrity}.
     *
     * @throws InvalidGraphException if a change does not apply
     */
    public static Delta applying(Graph before, List<Change> changes) {
        return Editor.apply(before, changes, false);
    }

    /** The same for a client's changes, in which, unlike in a log, no edge may replace one with other ends. */
    public static Delta requested(Graph before, List<Change> changes) {
        return Editor.apply(before, changes, true);
    }

    private static List<String> union(Map<String, ?> a, Map<String, ?> b) {
        List<String> ids = new ArrayList<>(a.keySet());
        b.keySet().stream().filter(id -> !a.containsKey(id)).forEach(ids::add);
        return ids;
    }

    /** Adds to {@code respelled} those of {@code a} that {@code b} holds in other bytes with the same meaning. */
    private static NavigableSet<String> differing(
            Collection<String> ids,
            Map<String, ? extends Entity> a,
            Map<String, ? extends Entity> b,
            List<Entity> respelled) {
        NavigableSet<String> differing = new TreeSet<>();
        for (String id : ids) {
            Entity was = a.get(id);
            Entity is = b.get(id);
            if (!Entity.same(was, is)) {
                differing.add(id);
            } else if (was != null && is != null && !Json.identical(was.json(), is.json())) {
                respelled.add(was);
            }
        }
        return Collections.unmodifiableNavigableSet(differing);
    }

    public Graph before() {
        return before;
    }

    public Graph after() {
        return after;
    }

    /** The nodes that were added, changed or removed. */
    public NavigableSet<String> nodeIds() {
        return nodeIds;
    }

    /** The edges that were added, changed or removed. */
    public NavigableSet<String> edgeIds() {
        return edgeIds;
    }

    /** The added and changed nodes, as they are now. */
    public List<Node> writtenNodes() {
        return nodeIds.stream().map(after.nodes()::get).filter(Objects::nonNull).toList();
    }

    /** The added and changed edges, as they are now. */
    public List<Edge> writtenEdges() {
        return edgeIds.stream().map(after.edges()::get).filter(Objects::nonNull).toList();
    }

    public boolean changesVariables() {
        return !before.variables().equals(after.variables());
    }

    public boolean isEmpty() {
        return nodeIds.isEmpty()
                && edgeIds.isEmpty()
                && !changesVariables()
                && before.properties().equals(after.properties());
    }

    /** This delta, ending instead at a graph in which some of the same nodes and edges were written differently. */
    public Delta endingAt(Graph adjusted) {
        return new Delta(before, adjusted, nodeIds, edgeIds);
    }

    /** The integrity problems that the difference brings in. */
    public List<Problem> problems() {
        return Integrity.check(after, nodeIds, edgeIds);
    }

    /**
     * The field-level changes that turn {@code before} into {@code after}. Every removal is spelled out and nodes are
     * removed last, so that no change takes anything else with it.
     */
    public List<Change> changes() {
        List<Change> changes = new ArrayList<>();
        ObjectNode properties = after.properties().differenceFrom(before.properties());
        if (!properties.isEmpty()) {
            changes.add(new Change.SetProperties(properties));
        }
        changes.addAll(variableChanges());
        edgeIds.stream().filter(this::losesEdge).forEach(id -> changes.add(new Change.RemoveEdge(id)));
        for (Node node : writtenNodes()) {
            Node old = before.nodes().get(node.id());
            changes.add(
                    old == null
                            ? new Change.PutNode(node)
                            : new Change.PatchNode(node.id(), JsonPatch.between(old.json(), node.json())));
        }
        writtenEdges().forEach(edge -> changes.add(new Change.PutEdge(edge)));
        removedNodesMembersFirst().forEach(id -> changes.add(new Change.RemoveNode(id)));
        return changes;
    }

    private boolean losesEdge(String id) {
        Edge was = before.edges().get(id);
        Edge is = after.edges().get(id);
        return was != null && (is == null || !is.hasEndsOf(was));
    }

    /** The changes and their summary, as a diff answers them. */
    public ObjectNode toJson() {
        return Json.object()
                .<ObjectNode>set("changes", Change.listToJson(changes()))
                .set("summary", Summary.of(this).toJson());
    }

    /** A new variable goes last, so one that must come earlier than it stands is moved by removing and setting it. */
    List<Change> variableChanges() {
        if (!changesVariables()) {
            return List.of();
        }
        Map<String, JsonNode> old = before.variables().asMap();
        List<Map.Entry<String, JsonNode>> wanted =
                List.copyOf(after.variables().asMap().entrySet());
        List<Change> changes = new ArrayList<>();
        int inPlace = 0;
        for (String key : old.keySet()) {
            if (inPlace < wanted.size() && wanted.get(inPlace).getKey().equals(key)) {
                inPlace++;
            } else {
                changes.add(new Change.RemoveVariable(key));
            }
        }
        for (int i = 0; i < wanted.size(); i++) {
            Map.Entry<String, JsonNode> variable = wanted.get(i);
            if (i >= inPlace || !Json.same(old.get(variable.getKey()), variable.getValue())) {
                changes.add(new Change.SetVariable(variable.getKey(), variable.getValue()));
            }
        }
        return changes;
    }

    private List<String> removedNodesMembersFirst() {
        Predicate<String> removed = id -> !after.nodes().containsKey(id);
        List<String> ids = new ArrayList<>();
        for (String id : nodeIds) {
            if (removed.test(id)
                    && requireNonNull(before.nodes().get(id))
                            .parentId()
                            .filter(nodeIds::contains)
                            .filter(removed)
                            .isEmpty()) {
                ids.add(id);
            }
        }
        for (int i = 0; i < ids.size(); i++) {
            before.membersOf(ids.get(i)).stream().filter(removed).forEach(ids::add);
        }
        Collections.reverse(ids);
        return ids;
    }
}
