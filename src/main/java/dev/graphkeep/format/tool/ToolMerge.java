package dev.graphkeep.format.tool;

import dev.graphkeep.graph.merge.GraphMerge;
import dev.graphkeep.graph.merge.Resolutions;
import dev.graphkeep.graph.merge.Rules;
import dev.graphkeep.graph.merge.Versions;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** Merges a tool's graphs: it follows renames, renumbers, and finds the edits that the tool cannot run together. */
public final class ToolMerge {
    private ToolMerge() {}

    /** Takes and gives what {@link GraphMerge#of} does. */
    public static GraphMerge.Result of(
            Tool tool, Sides given, Versions.Side later, Resolutions resolutions, Rules rules) {
        List<String> warnings = new ArrayList<>();
        // On a server the earlier side's ids and names have been seen by others, so the later one's give way.
        UnaryOperator<Sides> laterAsTheirs = sides -> later == Versions.Side.THEIRS
                ? sides
                : new Sides(sides.base(), /* ours= */ sides.theirs(), /* theirs= */ sides.ours());
        UsedRemovals removals = new UsedRemovals(
                tool, laterAsTheirs.apply(tool.align(laterAsTheirs.apply(given), warnings::add)), resolutions);
        Sides sides = new NumberedOutputs(tool, removals.sides()).withRemovalsFollowed();
        Rules own = new ToolRules(tool, sides);
        GraphMerge.Result result = GraphMerge.of(
                sides.base(),
                sides.ours(),
                sides.theirs(),
                later,
                resolutions,
                (graph, nodeIds, edgeIds) -> Stream.of(rules, own)
                        .flatMap(each -> each.check(graph, nodeIds, edgeIds).stream())
                        .toList());
        if (removals.conflicts().isEmpty() && result.conflicts().isEmpty()) {
            tool.warnings(sides, result.graph()).forEach(warnings::add);
        }
        // The tool knows what is a mention of a node, so the merge's warnings, which guess at that, are left out.
        return new GraphMerge.Result(
                result.graph(),
                Stream.concat(removals.conflicts().stream(), result.conflicts().stream())
                        .toList(),
                warnings);
    }
}
