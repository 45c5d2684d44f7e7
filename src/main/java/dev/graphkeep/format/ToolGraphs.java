package dev.graphkeep.format;

import dev.graphkeep.format.comfyui.ComfyUi;
import dev.graphkeep.format.dify.Dify;
import dev.graphkeep.format.n8n.N8n;
import dev.graphkeep.format.nodered.NodeRed;
import dev.graphkeep.format.tool.Notes;
import dev.graphkeep.format.tool.Sides;
import dev.graphkeep.format.tool.Tool;
import dev.graphkeep.format.tool.ToolFiles;
import dev.graphkeep.format.tool.ToolMerge;
import dev.graphkeep.graph.Graph;
import dev.graphkeep.graph.Problem;
import dev.graphkeep.graph.change.Delta;
import dev.graphkeep.graph.merge.GraphMerge;
import dev.graphkeep.graph.merge.Resolutions;
import dev.graphkeep.graph.merge.Rules;
import dev.graphkeep.graph.merge.Versions;
import java.util.List;
import java.util.Optional;

/** Holds a graph that came from n8n, Node-RED, ComfyUI or Dify to what that tool can run. Other graphs pass through. */
public final class ToolGraphs {
    static final List<Tool> TOOLS = List.of(new N8n(), new NodeRed(), new ComfyUi(), new Dify());

    private ToolGraphs() {}

    private static Optional<Tool> toolOf(Graph graph) {
        String name = Notes.toolOf(graph);
        return name.isEmpty()
                ? Optional.empty()
                : TOOLS.stream().filter(tool -> tool.name().equals(name)).findFirst();
    }

    /** What a save brings in that the graph's file could not hold. */
    public static List<Problem> problems(Delta delta) {
        return toolOf(delta.after())
                .map(tool -> new ToolFiles(tool).flaws(delta.after(), delta.nodeIds(), delta.edgeIds()))
                .orElse(List.of());
    }

    /** More that is wrong with a PATCH. A file that has the same is taken, since it comes back as it was. */
    public static List<Problem> mistakes(Delta delta) {
        return toolOf(delta.after())
                .map(tool -> new ToolFiles(tool).mistakes(delta))
                .orElse(List.of());
    }

    /** {@link GraphMerge#of}, or for two graphs of one tool its {@link ToolMerge}. */
    public static GraphMerge.Result merge(
            Graph base, Graph ours, Graph theirs, Versions.Side later, Resolutions resolutions, Rules rules) {
        return toolOf(theirs)
                .filter(any -> Notes.toolOf(ours).equals(Notes.toolOf(theirs)))
                .map(tool -> ToolMerge.of(tool, new Sides(base, ours, theirs), later, resolutions, rules))
                .orElseGet(() -> GraphMerge.of(base, ours, theirs, later, resolutions, rules));
    }

    /** An older graph as it would be if only the renames in a newer one had been made in its expressions. */
    public static Graph followingRenames(Graph older, Graph newer) {
        return toolOf(newer)
                .map(tool -> tool.align(new Sides(older, newer, older), warning -> {})
                        .base())
                .orElse(older);
    }
}
