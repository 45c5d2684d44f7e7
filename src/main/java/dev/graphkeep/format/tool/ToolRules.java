package dev.graphkeep.format.tool;

import dev.graphkeep.document.Json;
import dev.graphkeep.graph.Graph;
import dev.graphkeep.graph.Node;
import dev.graphkeep.graph.Problem;
import dev.graphkeep.graph.merge.Rules;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;

/** What a merge of a tool's graphs must keep to, so that the tool runs both sides' edits as they were meant. */
final class ToolRules implements Rules {
    private final Tool tool;
    private final Sides sides;

    ToolRules(Tool tool, Sides sides) {
        this.tool = tool;
        this.sides = sides;
    }

    @Override
    public List<Problem> check(Graph graph, Collection<String> nodeIds, Collection<String> edgeIds) {

        return Stream.concat(
                        ToolFiles.nodes(graph, nodeIds)
                                .flatMap(node -> Stream.of(tool.clash(sides, graph, node), otherSchema(node))),
                        ToolFiles.edges(graph, nodeIds, edgeIds)
                                .filter(edge -> !edge.leavesGraph())
                                .map(edge -> tool.clash(sides, graph, edge)
                                        .or(() -> new NumberedOutputs(tool, sides).clash(graph, edge))))
                .flatMap(Optional::stream)
                .toList();
    }

    /** One side changed the node's type, and the other changed settings that were meant for the old one. */
    private Optional<Problem> otherSchema(Node node) {
        List<Node> versions = Stream.of(sides.ours(), sides.theirs())
                .map(side -> side.nodes().get(node.id()))
                .filter(Objects::nonNull)
                .toList();
        List<Node> alike = versions.stream()
                .filter(version -> tool.schemaOf(version).equals(tool.schemaOf(node)))
                .toList();
        return versions.size() == 2
                        && alike.size() == 1
                        && !Json.same(
                                alike.get(0).json().get("config"), node.json().get("config"))
                ? Optional.of(Problem.of(
                        node,
                        "/config",
                        "got another type or type version on one side, and settings for the old one on the other"))
                : Optional.empty();
    }
}
