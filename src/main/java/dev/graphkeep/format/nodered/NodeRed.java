package dev.graphkeep.format.nodered;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import dev.graphkeep.document.Json;
import dev.graphkeep.document.Text;
import dev.graphkeep.flowfile.diff.Output;
import dev.graphkeep.format.tool.QuirkRestorer;
import dev.graphkeep.format.tool.Reading;
import dev.graphkeep.format.tool.Sides;
import dev.graphkeep.format.tool.Tool;
import dev.graphkeep.format.tool.ToolFields;
import dev.graphkeep.graph.Edge;
import dev.graphkeep.graph.Graph;
import dev.graphkeep.graph.Node;
import dev.graphkeep.graph.Order;
import dev.graphkeep.graph.Problem;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Node-RED's list of flows, bare or as its admin API wraps it. Tabs, groups and subflows are subgraphs, and a subflow's
 * ports are nodes in it. A wire's source handle is the index of its output, and a link's is {@code link}.
 */
public final class NodeRed implements Tool {
    static final String NAME = "node-red";
    static final String FLOWS = "flows";
    static final String LINK = "link";
    static final String LINKS = "links";
    static final String LINK_IN = "link in";
    static final String LINK_OUT = "link out";
    static final String GROUP = "group";
    static final String TAB = "tab";
    static final String SUBFLOW = "subflow";
    static final String WIRES = "wires";

    /** On a node: how many lists its wires have, which must outlast the wires. */
    static final String OUTPUTS = "outputs";

    /** In the graph's note: the file is the admin API's object. */
    static final String WRAPPED = "wrapped";

    /** The fields of a subflow that hold ports. A port's template is {@code subflow-} and its field. */
    static final List<String> PORT_FIELDS = List.of("in", "out", "status");

    private static final Pattern OUTPUT = Pattern.compile("\\d{0,4}");

    @Override
    public String name() {
        return NAME;
    }

    @Override
    public boolean recognises(JsonNode document) {
        JsonNode flows = document.isArray() ? document : document.path(FLOWS);
        return flows.isArray()
                && flows.valueStream().allMatch(each -> each.has("id") && each.has("type"))
                && ((flows.isEmpty() && document.has("rev"))
                        || flows.valueStream()
                                .anyMatch(each -> each.has(WIRES)
                                        || each.path("z").isTextual()
                                        || List.of(TAB, SUBFLOW)
                                                .contains(each.path("type").asText())));
    }

    @Override
    public void read(JsonNode document, Reading reading) {
        new FlowsReader(reading).read(document);
    }

    @Override
    public JsonNode write(Graph graph, QuirkRestorer restorer) {
        return new FlowsWriter(graph).write(restorer);
    }

    static boolean isLinkNode(String type) {
        return type.equals(LINK_IN) || type.equals(LINK_OUT) || type.equals("link call");
    }

    static String portTemplate(String field) {
        return SUBFLOW + "-" + field;
    }

    static boolean isPort(Node node) {
        return PORT_FIELDS.stream().anyMatch(field -> node.template().equals(portTemplate(field)));
    }

    /** A subgraph that does not say what it is counts as a tab at the top, and as a group below. */
    static String typeOf(Node node) {
        return node.isSubgraph()
                ? node.json().path("type").asText(node.parentId().isEmpty() ? TAB : GROUP)
                : node.template();
    }

    @Override
    public Optional<String> flaw(Graph graph, Node node) {
        return isPort(node)
                        && node.parentId()
                                .map(graph.nodes()::get)
                                .filter(parent -> typeOf(parent).equals(SUBFLOW))
                                .isEmpty()
                ? Optional.of("is a port outside a subflow")
                : Optional.empty();
    }

    @Override
    public Optional<String> flaw(Graph graph, Edge edge) {
        Node source = requireNonNull(graph.nodes().get(edge.source()));
        Node target = requireNonNull(graph.nodes().get(edge.target()));
        if (source.isSubgraph() || target.isSubgraph()) {
            return Optional.of("joins a tab, a group or a subflow's definition");
        }
        if (edge.sourceHandle().equals(LINK)) {
            return isLinkNode(source.template())
                            && !source.template().equals(LINK_IN)
                            && target.template().equals(LINK_IN)
                    ? Optional.empty()
                    : Optional.of("is a link that does not lead from a link out or link call to a link in");
        }
        if (target.template().equals(portTemplate("in"))
                || (isPort(source) && !source.template().equals(portTemplate("in")))) {
            return Optional.of("joins a subflow's port the wrong way round");
        }
        return OUTPUT.matcher(edge.sourceHandle()).matches()
                ? Optional.empty()
                : Optional.of("has the source handle " + Text.quote(edge.sourceHandle())
                        + ", which is not an output's index");
    }

    @Override
    public Optional<Problem> clash(Sides sides, Graph graph, Edge edge) {
        if (!edge.sourceHandle().equals(LINK) && !sheetOf(graph, edge.source()).equals(sheetOf(graph, edge.target()))) {
            return Optional.of(Problem.of(edge, "", "joins nodes that are now on different tabs"));
        }
        JsonNode outputs =
                requireNonNull(graph.nodes().get(edge.source())).json().path(OUTPUTS);
        return outputs.isInt() && OUTPUT.matcher(edge.sourceHandle()).matches() && indexOf(edge) >= outputs.asInt()
                ? Optional.of(Problem.of(edge, "/sourceHandle", "starts at an output that one side removed"))
                : Optional.empty();
    }

    /** The id of the tab or the subflow that a node is in, if any. */
    private static Optional<String> sheetOf(Graph graph, String nodeId) {
        return graph.ancestorsOf(nodeId)
                .filter(outer -> !typeOf(outer).equals(GROUP))
                .map(Node::id)
                .findFirst();
    }

    /** A port is known by its index, so two new ones would become one. */
    @Override
    public Optional<Problem> clash(Sides sides, Graph graph, Node node) {
        boolean joined = isPort(node)
                && !sides.base().nodes().containsKey(node.id())
                && Stream.of(sides.ours(), sides.theirs())
                        .allMatch(side -> side.nodes().containsKey(node.id())
                                && !side.edgesAt(node.id()).equals(graph.edgesAt(node.id())));
        return Optional.of(Problem.of(node, "", "is a port that both sides added, each with other wires"))
                .filter(any -> joined);
    }

    /** A switch has an output for each rule, and a subflow's instance for each port. */
    @Override
    public Optional<Output> outputOf(Graph graph, Edge edge) {
        Node source = requireNonNull(graph.nodes().get(edge.source()));
        if (!OUTPUT.matcher(edge.sourceHandle()).matches()) {
            return Optional.empty();
        }
        if (source.template().equals("switch")) {
            return Optional.of(new Output(
                    indexOf(edge),
                    source.json().at("/config/rules").valueStream().toList()));
        }
        List<Node> ports = graph.membersOf(source.template().replaceFirst("^subflow:", "")).stream()
                .map(id -> requireNonNull(graph.nodes().get(id)))
                .filter(member -> member.template().equals(portTemplate("out")))
                .toList();
        return Optional.of(new Output(
                        indexOf(edge),
                        Order.sorted(ports).stream()
                                .<JsonNode>map(port -> Json.texts(ToolFields.edgesInto(graph, port.id())
                                        .map(wire -> wire.source() + " " + wire.sourceHandle())
                                        .toList()))
                                .toList()))
                .filter(any -> source.template().startsWith("subflow:"));
    }

    static int indexOf(Edge edge) {
        return Integer.parseInt("0" + edge.sourceHandle());
    }

    @Override
    public Stream<String> mentions(Node node) {
        return Stream.concat(Stream.of(node.template().replaceFirst("^subflow:", "")), Tool.super.mentions(node));
    }
}
