package dev.graphkeep.format.tool;

import com.fasterxml.jackson.databind.JsonNode;
import dev.graphkeep.document.Json;
import dev.graphkeep.graph.Edge;
import dev.graphkeep.graph.Graph;
import dev.graphkeep.graph.Problem;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Outputs that go by their index, as a switch's do. Removing or inserting a rule gives later ones other indexes. */
record NumberedOutputs(Tool tool, Sides sides) {
    /** An edge that one side removed is also removed where the other side has only moved it along with its output. */
    Sides withRemovalsFollowed() {
        return new Sides(sides.base(), without(sides.ours(), sides.theirs()), without(sides.theirs(), sides.ours()));
    }

    private Graph without(Graph side, Graph remover) {
        Graph graph = side;
        for (Edge old : sides.base().edges().values()) {
            if (!remover.edges().containsKey(old.id())
                    && !side.edges().containsKey(old.id())
                    && !old.leavesGraph()
                    && movedIn(remover, old).isEmpty()) {
                Optional<Edge> moved = movedIn(side, old);
                graph = moved.isPresent() ? graph.withEdge(moved.get().id(), null) : graph;
            }
        }
        return graph;
    }

    /** The edge of a side that has the same ends and the same rule as one of the base. */
    private Optional<Edge> movedIn(Graph side, Edge old) {
        JsonNode rule = ruleOf(sides.base(), old);
        return rule == null
                ? Optional.empty()
                : ToolFields.edgesInto(side, old.target())
                        .filter(edge -> edge.source().equals(old.source())
                                && !sides.base().edges().containsKey(edge.id())
                                && Json.same(rule, ruleOf(side, edge)))
                        .findFirst();
    }

    private @Nullable JsonNode ruleOf(Graph graph, Edge edge) {
        return tool.outputOf(graph, edge)
                .map(output -> at(output.all(), output.index()))
                .orElse(null);
    }

    /** One side added an edge, and in the merged graph its index stands for another output. */
    Optional<Problem> clash(Graph merged, Edge edge) {
        boolean ours = sides.ours().edges().containsKey(edge.id());
        if (sides.base().edges().containsKey(edge.id())
                || ours == sides.theirs().edges().containsKey(edge.id())
                || !sides.base().nodes().containsKey(edge.source())) {
            return Optional.empty();
        }
        List<JsonNode> now = tool.outputOf(merged, edge).map(Tool.Output::all).orElse(List.of());
        return tool.outputOf(ours ? sides.ours() : sides.theirs(), edge)
                .filter(meant -> !isInPlace(meant, now, ruleOf(sides.base(), edge) != null))
                .map(moved -> Problem.of(
                        edge, "/sourceHandle", "starts at an output that the other side removed, moved or also added"));
    }

    /**
     * An index beyond the list is the output for all else. One that both sides had may have been edited in its place.
     */
    private static boolean isInPlace(Tool.Output meant, List<JsonNode> now, boolean shared) {
        JsonNode was = at(meant.all(), meant.index());
        JsonNode is = at(now, meant.index());
        if (was == null || is == null) {
            return meant.all().size() == now.size();
        }
        return Json.same(was, is)
                || (shared
                        && meant.all().size() == now.size()
                        && !now.contains(was)
                        && !meant.all().contains(is));
    }

    private static @Nullable JsonNode at(List<JsonNode> list, int index) {
        return index < list.size() ? list.get(index) : null;
    }
}
