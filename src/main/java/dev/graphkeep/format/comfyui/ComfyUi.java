package dev.graphkeep.format.comfyui;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import dev.graphkeep.document.Fields;
import dev.graphkeep.document.Text;
import dev.graphkeep.format.tool.QuirkRestorer;
import dev.graphkeep.format.tool.Reading;
import dev.graphkeep.format.tool.Sides;
import dev.graphkeep.format.tool.Tool;
import dev.graphkeep.format.tool.ToolFields;
import dev.graphkeep.graph.Edge;
import dev.graphkeep.graph.Graph;
import dev.graphkeep.graph.Node;
import dev.graphkeep.graph.Problem;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** A ComfyUI workflow in either form. A graph remembers which it came in, and is exported in the same. */
public final class ComfyUi implements Tool {
    static final String NAME = "comfyui";

    @Override
    public String name() {
        return NAME;
    }

    @Override
    public boolean recognises(JsonNode document) {
        JsonNode nodes = document.path("nodes");
        return ApiPrompt.recognises(document)
                || (nodes.isArray()
                        && nodes.valueStream().allMatch(node -> node.has("id") && node.has("type"))
                        && (document.has("last_node_id")
                                || document.path("state").has("lastNodeId")
                                || (document.has("links") && nodes.valueStream().anyMatch(node -> node.has("pos")))));
    }

    @Override
    public void read(JsonNode document, Reading reading) {
        if (ApiPrompt.recognises(document)) {
            ApiPrompt.read(document, reading);
        } else {
            new WorkflowReader(reading).read(Fields.of(document));
        }
    }

    @Override
    public JsonNode write(Graph graph, QuirkRestorer restorer) {
        return ApiPrompt.isFormOf(graph)
                ? ApiPrompt.write(graph, restorer)
                : new WorkflowWriter(graph, restorer).write();
    }

    @Override
    public Optional<String> flaw(Graph graph, Node node) {
        if (ApiPrompt.isFormOf(graph)) {
            return node.isSubgraph() ? Optional.of("is a subgraph in the API form") : Optional.empty();
        }
        if (Scope.isBoundary(node) && node.parentId().isEmpty()) {
            return Optional.of("holds a subgraph's inputs or outputs outside a subgraph");
        }
        return node.parentId()
                .filter(parent -> graph.nodes().containsKey(Scope.prefix(parent) + node.id()))
                .map(parent -> "has the number of another node in its subgraph");
    }

    @Override
    public Optional<String> flaw(Graph graph, Edge edge) {
        Node source = requireNonNull(graph.nodes().get(edge.source()));
        Node target = requireNonNull(graph.nodes().get(edge.target()));
        if (ApiPrompt.isFormOf(graph)) {
            return edge.sourceHandle().matches("\\d{0,4}")
                            && !edge.targetHandle().isEmpty()
                    ? Optional.empty()
                    : Optional.of(
                            "needs an output's index as its source handle and an input's name as its target handle");
        }
        if (source.isSubgraph() || target.isSubgraph()) {
            return Optional.of("joins a subgraph's definition, not one of its instances");
        }
        if (source.template().equals(Scope.OUTPUTS_NODE) || target.template().equals(Scope.INPUTS_NODE)) {
            return Optional.of("joins a subgraph's inputs or outputs the wrong way round");
        }
        return source.parentId().equals(target.parentId())
                ? Optional.empty()
                : Optional.of("crosses the border of a subgraph");
    }

    @Override
    public Sides align(Sides sides, Consumer<String> warn) {
        return AutomaticValues.align(GroupsAndReroutes.align(Renumbering.align(sides, warn)));
    }

    /** Links name an instance's slots by index, so those must stand as its definition's do. */
    @Override
    public Optional<Problem> clash(Sides sides, Graph graph, Node node) {
        return graph.membersOf(node.template()).stream()
                .map(id -> requireNonNull(graph.nodes().get(id)))
                .filter(Scope::isBoundary)
                .flatMap(boundary -> {
                    boolean inputs = boundary.template().equals(Scope.INPUTS_NODE);
                    Slots.Side side = inputs ? Slots.Side.INPUTS : Slots.Side.OUTPUTS;
                    List<String> own = Slots.names(node, side);
                    List<String> defined = Slots.names(boundary, inputs ? Slots.Side.OUTPUTS : Slots.Side.INPUTS);
                    return defined.stream().filter(own::contains).toList().equals(own)
                            ? Stream.empty()
                            : Stream.of(Problem.of(
                                    node, "/" + side.field, "no longer has the " + side.field + " of its subgraph"));
                })
                .findFirst();
    }

    @Override
    public Optional<Problem> clash(Sides sides, Graph graph, Edge edge) {
        if (Slots.isStale(edge)) {
            return Optional.empty();
        }
        Node source = requireNonNull(graph.nodes().get(edge.source()));
        Node target = requireNonNull(graph.nodes().get(edge.target()));
        String input = Text.quote(edge.targetHandle());
        if (ToolFields.rivalsOf(graph, edge).anyMatch(other -> !Slots.isStale(other))) {
            return Optional.of(Problem.of(edge, "", "is one of two links into the input " + input));
        }
        if (!sides.base().edges().containsKey(edge.id()) && feeds(graph, edge.target(), edge.source())) {
            return Optional.of(Problem.of(edge, "", "is a part of a cycle"));
        }
        if (ApiPrompt.isFormOf(graph)) {
            return target.json().path("config").has(edge.targetHandle())
                    ? Optional.of(Problem.of(edge, "", "leads into the input " + input + ", which also has a value"))
                    : Optional.empty();
        }
        return Slots.exists(source, Slots.Side.OUTPUTS, edge.sourceHandle())
                        && Slots.exists(target, Slots.Side.INPUTS, edge.targetHandle())
                ? Optional.empty()
                : Optional.of(Problem.of(edge, "", "joins a slot that one side removed"));
    }

    private static boolean feeds(Graph graph, String upstream, String nodeId) {
        Set<String> seen = new HashSet<>(List.of(nodeId));
        for (Deque<String> open = new ArrayDeque<>(seen); !open.isEmpty() && !seen.contains(upstream); ) {
            ToolFields.edgesInto(graph, open.remove())
                    .filter(edge -> !Slots.isStale(edge))
                    .map(Edge::source)
                    .filter(seen::add)
                    .forEach(open::add);
        }
        return seen.contains(upstream);
    }

    /**
     * A node that lists no outputs gets those that edges name. A widget can become an input, so any of those may be
     * named.
     */
    @Override
    public Optional<String> mistake(Graph graph, Edge edge) {
        Node source = requireNonNull(graph.nodes().get(edge.source()));
        List<String> outputs = Slots.names(source, Slots.Side.OUTPUTS);
        return outputs.isEmpty() || Slots.exists(source, Slots.Side.OUTPUTS, edge.sourceHandle())
                ? Optional.empty()
                : Optional.of("starts at the output " + Text.quote(edge.sourceHandle()) + ", and the node's are "
                        + String.join(", ", outputs.stream().map(Text::quote).toList()));
    }

    /** An instance's type is its definition's id. */
    @Override
    public Stream<String> mentions(Node node) {
        return Stream.of(node.template());
    }
}
