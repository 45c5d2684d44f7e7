package dev.graphkeep.graph.merge;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import dev.graphkeep.document.Text;
import dev.graphkeep.graph.Edge;
import dev.graphkeep.graph.Graph;
import dev.graphkeep.graph.Integrity;
import dev.graphkeep.graph.Node;
import dev.graphkeep.graph.change.Change;
import dev.graphkeep.graph.change.Delta;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Merges two graphs that descend from one. If both are valid, so is the result once its conflicts are settled by sides.
 */
public final class GraphMerge {
    private final Ancestry sides;
    private final Graph base;
    private final Graph ours;
    private final Graph theirs;
    private final ValueMerge values;
    private Graph merged;

    private GraphMerge(Ancestry sides, ValueMerge values) {
        this.sides = sides;
        this.base = sides.graph(Versions.Side.BASE);
        this.ours = sides.graph(Versions.Side.OURS);
        this.theirs = sides.graph(Versions.Side.THEIRS);
        this.values = values;
        this.merged = theirs;
    }

    /** The merged graph, which means nothing unless there are no conflicts, and what a person should check in it. */
    public record Result(Graph graph, List<Conflict> conflicts, List<String> warnings) {
        public Result(Graph graph, List<Conflict> conflicts) {
            this(graph, conflicts, List.of());
        }
    }

    /** Merges under the rules of {@link Integrity} alone. */
    public static Result of(Graph base, Graph ours, Graph theirs, Versions.Side later, Resolutions resolutions) {
        return of(base, ours, theirs, later, resolutions, Integrity::check);
    }

    /**
     * Merges, and reports with the open conflicts those that choosing either side throughout would lead to.
     *
     * @param later the side that was saved last, whose layout wins
     */
    public static Result of(
            Graph base, Graph ours, Graph theirs, Versions.Side later, Resolutions resolutions, Rules rules) {
        Ancestry sides = Ancestry.of(base, ours, theirs);
        ValueMerge values = new ValueMerge(later, resolutions);
        Graph merged = new GraphMerge(sides, values).run(rules);
        if (values.conflicts().isEmpty()) {
            return new Result(merged, List.of(), DanglingMentions.in(sides, merged));
        }
        Map<Place, Conflict> open = new LinkedHashMap<>();
        Consumer<Conflict> note = conflict -> open.merge(conflict.place(), conflict, Conflict::and);
        values.conflicts().forEach(note);
        for (Versions.Side side : List.of(Versions.Side.OURS, Versions.Side.THEIRS)) {
            Resolutions trial = conflict -> resolutions.settle(conflict).or(() -> {
                note.accept(conflict);
                return Resolutions.always(side).settle(conflict);
            });
            new GraphMerge(sides, new ValueMerge(later, trial)).run(rules);
        }
        return new Result(merged, List.copyOf(open.values()));
    }

    private Graph run(Rules rules) {
        merged = merged.with(values.properties(base.properties(), ours.properties(), theirs.properties()))
                .with(values.variables(base.variables(), ours.variables(), theirs.variables()));
        sides.ours().nodeIds().forEach(id -> setNode(id, values.merge(Place.of("node", id), node(id))));
        sides.ours().edgeIds().forEach(id -> setEdge(id, values.merge(Place.of("edge", id), edge(id))));
        List<String> removed =
                sides.nodeIds().stream().filter(this::wasRemovedByOneSide).toList();
        removed.forEach(this::settleMembers);
        removed.forEach(this::settleEdges);
        removed.stream().filter(id -> !merged.membersOf(id).isEmpty()).forEach(this::keep);
        removed.stream().filter(merged.nodes()::containsKey).forEach(this::keepWithItsEdges);
        return values.conflicts().isEmpty() ? InvalidCombinations.settle(sides, rules, values, merged) : merged;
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
                        before == null ? node(member) : parents(before),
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

    /** A side that removed the node counts as having left it where it was. */
    private Versions parents(Node before) {
        return sides.versions(graph -> Placement.parentOf(
                graph.nodes().getOrDefault(before.id(), before).json()));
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
            Edge before = base.edges().get(edgeId);
            if (before == null || !before.localEnds().contains(id)) {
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
            if (edge.equals(base.edges().get(edgeId))
                    && !merged.edges().containsKey(edgeId)
                    && merged.nodes().keySet().containsAll(edge.localEnds())) {
                merged = merged.with(edge);
            }
        }
    }

    private Versions node(String id) {
        return sides.at(Place.of("node", id));
    }

    private Versions edge(String id) {
        return sides.at(Place.of("edge", id));
    }

    private void setNode(String id, @Nullable JsonNode json) {
        merged = Places.set(merged, Place.of("node", id), json);
    }

    private void setEdge(String id, @Nullable JsonNode json) {
        merged = Places.set(merged, Place.of("edge", id), json);
    }
}
