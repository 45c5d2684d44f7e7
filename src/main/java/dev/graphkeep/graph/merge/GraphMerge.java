package dev.graphkeep.graph.merge;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import dev.graphkeep.document.DocumentException;
import dev.graphkeep.document.Text;
import dev.graphkeep.graph.Edge;
import dev.graphkeep.graph.Entity;
import dev.graphkeep.graph.Graph;
import dev.graphkeep.graph.Node;
import dev.graphkeep.graph.change.Change;
import dev.graphkeep.graph.change.Delta;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Merges two graphs that descend from one. The result has yet to be validated, like any graph that is saved. */
public final class GraphMerge {
    private final Graph base;
    private final Graph ours;
    private final Graph theirs;
    private final ValueMerge values;
    private Graph merged;

    private GraphMerge(Graph base, Graph ours, Graph theirs, ValueMerge values) {
        this.base = base;
        this.ours = ours;
        this.theirs = theirs;
        this.values = values;
        this.merged = theirs;
    }

    /** The merged graph, which means nothing unless there are no conflicts. */
    public record Result(Graph graph, List<Conflict> conflicts) {}

    /** {@code later} is the side that was saved last, whose positions win. */
    public static Result of(Graph base, Graph ours, Graph theirs, Versions.Side later, Resolutions resolutions) {
        return new GraphMerge(base, ours, theirs, new ValueMerge(later, resolutions)).run();
    }

    private Result run() {
        Delta mine = Delta.between(base, ours);
        Delta other = Delta.between(base, theirs);
        merged = merged.with(values.properties(base.properties(), ours.properties(), theirs.properties()))
                .with(values.variables(base.variables(), ours.variables(), theirs.variables()));
        mine.nodeIds().forEach(id -> setNode(id, values.merge(Place.of("node", id), node(id))));
        mine.edgeIds().forEach(id -> setEdge(id, values.merge(Place.of("edge", id), edge(id))));
        Set<String> removed = new TreeSet<>();
        Stream.of(mine, other)
                .flatMap(delta -> delta.nodeIds().stream())
                .filter(this::wasRemovedByOneSide)
                .forEach(removed::add);
        removed.forEach(this::settleMembers);
        removed.forEach(this::settleEdges);
        removed.stream().filter(merged.nodes()::containsKey).forEach(this::keepWithItsEdges);
        return new Result(merged, values.conflicts());
    }

    private boolean wasRemovedByOneSide(String id) {
        return base.nodes().containsKey(id)
                && ours.nodes().containsKey(id) != theirs.nodes().containsKey(id);
    }

    private Graph keeperOf(String id) {
        return ours.nodes().containsKey(id) ? ours : theirs;
    }

    /** A node was put into a subgraph that the other side removed. Keeping it there keeps the subgraph. */
    private void settleMembers(String id) {
        for (String member : merged.membersOf(id)) {
            Node before = base.nodes().get(member);
            if (before == null || !before.parentId().equals(Optional.of(id))) {
                Place place = before == null
                        ? Place.of("node", member)
                        : Place.of("node", member).below("parentId");
                JsonNode chosen = values.decide(
                        place,
                        before == null ? node(member) : node(member).map(json -> json.get("parentId")),
                        "one side put it in the subgraph " + Text.quote(id) + " and the other removed that");
                if (before != null) {
                    setNode(
                            member,
                            Placement.in(
                                    chosen,
                                    requireNonNull(merged.nodes().get(member)).json(),
                                    node(member)));
                } else if (chosen == null) {
                    dropAdded(member, ours.nodes().containsKey(member) ? theirs : ours);
                } else {
                    setNode(member, chosen);
                }
            }
        }
        if (!merged.membersOf(id).isEmpty()) {
            keep(id);
        }
    }

    /** Drops a node that one side added. Nodes that were moved into it go back to where the other side has them. */
    private void dropAdded(String added, Graph other) {
        for (String id : merged.subtree(added)) {
            Node elsewhere = other.nodes().get(id);
            if (elsewhere != null) {
                setNode(
                        id,
                        Placement.as(
                                elsewhere.json(),
                                requireNonNull(merged.nodes().get(id)).json()));
            }
        }
        merged = Delta.applying(merged, List.of(new Change.RemoveNode(added))).after();
    }

    /** An edge was added to a node that the other side removed. Keeping the edge keeps the node. */
    private void settleEdges(String id) {
        for (String edgeId : merged.edgesAt(id)) {
            if (!base.edges().containsKey(edgeId)) {
                setEdge(
                        edgeId,
                        values.decide(
                                Place.of("edge", edgeId),
                                edge(edgeId),
                                "one side added it to the node " + Text.quote(id) + " and the other removed that"));
            }
        }
        if (!merged.edgesAt(id).isEmpty()) {
            keep(id);
        }
    }

    /** Brings a removed node back, with the subgraphs that it is in. */
    private void keep(String start) {
        Set<String> seen = new HashSet<>();
        for (String id = start; id != null && seen.add(id); ) {
            Node node = merged.nodes().containsKey(id)
                    ? merged.nodes().get(id)
                    : keeperOf(id).nodes().get(id);
            merged = merged.withNode(id, node);
            id = node == null ? null : node.parentId().orElse(null);
        }
    }

    /** A node that stays after all gets back the edges that went only because it did. */
    private void keepWithItsEdges(String id) {
        for (String edgeId : keeperOf(id).edgesAt(id)) {
            Edge edge = requireNonNull(keeperOf(id).edges().get(edgeId));
            if (edge.equals(base.edges().get(edgeId)) && merged.nodes().keySet().containsAll(edge.localEnds())) {
                merged = merged.with(edge);
            }
        }
    }

    private Versions node(String id) {
        return versions(graph -> graph.nodes().get(id));
    }

    private Versions edge(String id) {
        return versions(graph -> graph.edges().get(id));
    }

    private Versions versions(Function<Graph, @Nullable Entity> entity) {
        Function<Graph, @Nullable JsonNode> json = graph ->
                Optional.ofNullable(entity.apply(graph)).map(Entity::json).orElse(null);
        return new Versions(json.apply(base), json.apply(ours), json.apply(theirs));
    }

    private void setNode(String id, @Nullable JsonNode json) {
        merged = merged.withNode(
                id,
                json == null || json.isNull()
                        ? null
                        : sameId(id, Node.read(json, "/resolutions").savedOver(null)));
    }

    private void setEdge(String id, @Nullable JsonNode json) {
        merged =
                merged.withEdge(id, json == null || json.isNull() ? null : sameId(id, Edge.read(json, "/resolutions")));
    }

    private static <E extends Entity> E sameId(String id, E entity) {
        if (!entity.id().equals(id)) {
            throw new DocumentException("The resolution for " + Text.quote(id) + " has another id");
        }
        return entity;
    }
}
