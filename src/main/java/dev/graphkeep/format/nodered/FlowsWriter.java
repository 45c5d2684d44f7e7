package dev.graphkeep.format.nodered;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.document.Json;
import dev.graphkeep.format.tool.Notes;
import dev.graphkeep.format.tool.QuirkRestorer;
import dev.graphkeep.format.tool.ToolFields;
import dev.graphkeep.graph.Edge;
import dev.graphkeep.graph.Graph;
import dev.graphkeep.graph.Node;
import dev.graphkeep.graph.Order;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Builds Node-RED's flows from a graph. */
final class FlowsWriter {
    private final Graph graph;
    private final List<Node> nodes;
    private final Map<String, List<Node>> members;
    private final Map<String, List<Edge>> outgoing;
    private final Map<String, List<Edge>> incoming;

    FlowsWriter(Graph graph) {
        this.graph = graph;
        this.nodes = Order.sorted(graph.nodes().values());
        this.members = nodes.stream()
                .collect(Collectors.groupingBy(node -> node.parentId().orElse("")));
        List<Edge> edges = Order.sorted(graph.edges().values());
        this.outgoing = edges.stream().collect(Collectors.groupingBy(Edge::source));
        this.incoming = edges.stream().collect(Collectors.groupingBy(Edge::target));
    }

    JsonNode write(QuirkRestorer restorer) {
        ObjectNode file = Json.object();
        file.putArray(NodeRed.FLOWS)
                .addAll(nodes.stream()
                        .filter(node -> !NodeRed.isPort(node))
                        .map(node -> restorer.restore(node, write(node, restorer)))
                        .toList());
        graph.properties().attributes().path(NodeRed.NAME).forEachEntry(file::putIfAbsent);
        JsonNode restored = restorer.restore(null, file);
        return Notes.of(graph).has(NodeRed.WRAPPED) ? restored : restored.path(NodeRed.FLOWS);
    }

    private ObjectNode write(Node node, QuirkRestorer restorer) {
        String type = NodeRed.typeOf(node);
        ObjectNode json = Json.object().put("id", node.id()).put("type", type);
        sheetOf(node).ifPresent(sheet -> json.put("z", sheet));
        parentOf(node).filter(FlowsWriter::isGroup).ifPresent(group -> json.put("g", group.id()));
        ToolFields.setIf(
                JsonNode::isTextual,
                json,
                type.equals(NodeRed.TAB) ? "label" : "name",
                node.json().path("name"));
        node.json().path("config").forEachEntry(json::putIfAbsent);
        ToolFields.addRest(node, json, "type", "z", NodeRed.OUTPUTS);
        if (isGroup(node)) {
            json.set(
                    "nodes",
                    Json.texts(members.getOrDefault(node.id(), List.of()).stream()
                            .map(Node::id)
                            .toList()));
            place(node, json)
                    .<ObjectNode>set("w", ToolFields.size(node).get(0))
                    .set("h", ToolFields.size(node).get(1));
        } else if (node.isSubgraph() && type.equals(NodeRed.SUBFLOW)) {
            json.set("in", Json.array(ports(node, "in"), port -> restorer.restore(port, writeInput(port))));
            json.set("out", Json.array(ports(node, "out"), port -> restorer.restore(port, writeOutput(port))));
            ports(node, "status").forEach(port -> json.set("status", restorer.restore(port, writeOutput(port))));
        } else if (isOnCanvas(node)) {
            if (NodeRed.isLinkNode(type)) {
                json.set(NodeRed.LINKS, links(node));
            }
            place(node, json).set(NodeRed.WIRES, wires(node));
        }
        return json;
    }

    /** Any other node is a container or a config node. */
    private boolean isOnCanvas(Node node) {
        return !node.isSubgraph()
                && (node.json().has("position")
                        || node.json().has(NodeRed.OUTPUTS)
                        || !graph.edgesAt(node.id()).isEmpty());
    }

    private static ObjectNode place(Node node, ObjectNode json) {
        ArrayNode position = ToolFields.position(node);
        return json.<ObjectNode>set("x", position.get(0)).set("y", position.get(1));
    }

    private static boolean isGroup(Node node) {
        return node.isSubgraph() && NodeRed.typeOf(node).equals(NodeRed.GROUP);
    }

    private Optional<Node> parentOf(Node node) {
        return node.parentId().map(graph.nodes()::get);
    }

    /**
     * The tab or the subflow that a node is in. One that was put on the canvas without saying where is on the first
     * tab.
     */
    private Optional<String> sheetOf(Node node) {
        Optional<Node> parent = parentOf(node);
        if (parent.isPresent()) {
            return isGroup(parent.get()) ? sheetOf(parent.get()) : node.parentId();
        }
        return Optional.ofNullable(node.json().path("z").textValue())
                .or(() -> !isOnCanvas(node)
                        ? Optional.empty()
                        : nodes.stream()
                                .filter(each -> each.isSubgraph()
                                        && NodeRed.typeOf(each).equals(NodeRed.TAB))
                                .map(Node::id)
                                .findFirst());
    }

    private Node node(String id) {
        return requireNonNull(graph.nodes().get(id));
    }

    private static boolean isLink(Edge edge) {
        return edge.sourceHandle().equals(NodeRed.LINK);
    }

    /** The wires that a node lists. Those to a port are listed by the port. */
    private List<Edge> wiresFrom(Node node) {
        return outgoing.getOrDefault(node.id(), List.of()).stream()
                .filter(edge -> !isLink(edge) && !NodeRed.isPort(node(edge.target())))
                .toList();
    }

    private ArrayNode wires(Node node) {
        List<Edge> edges = wiresFrom(node);
        int count = edges.stream()
                .mapToInt(edge -> NodeRed.indexOf(edge) + 1)
                .reduce(Math.min(node.json().path(NodeRed.OUTPUTS).asInt(), 10_000), Math::max);
        ArrayNode outputs = Json.array();
        IntStream.range(0, count).forEach(any -> outputs.addArray());
        edges.forEach(edge -> ((ArrayNode) outputs.get(NodeRed.indexOf(edge))).add(edge.target()));
        return outputs;
    }

    private ArrayNode links(Node node) {
        Stream<String> here = node.template().equals(NodeRed.LINK_IN)
                ? incoming.getOrDefault(node.id(), List.of()).stream()
                        .filter(FlowsWriter::isLink)
                        .map(Edge::source)
                        .filter(id -> node(id).template().equals(NodeRed.LINK_OUT))
                : outgoing.getOrDefault(node.id(), List.of()).stream()
                        .filter(FlowsWriter::isLink)
                        .map(Edge::target);
        return Json.texts(
                Stream.concat(here, ToolFields.texts(node.json().path("config").path(NodeRed.LINKS)))
                        .distinct()
                        .toList());
    }

    private List<Node> ports(Node subflow, String field) {
        return members.getOrDefault(subflow.id(), List.of()).stream()
                .filter(member -> member.template().equals(NodeRed.portTemplate(field)))
                .toList();
    }

    private ObjectNode writeInput(Node port) {
        return writePort(port, Json.array(wiresFrom(port), edge -> Json.object().put("id", edge.target())));
    }

    /** A wire straight from an input names the subflow itself. */
    private ObjectNode writeOutput(Node port) {
        return writePort(port, Json.array(incoming.getOrDefault(port.id(), List.of()), edge -> {
            Node source = node(edge.source());
            return NodeRed.isPort(source)
                    ? Json.object()
                            .put("id", source.parentId().orElseThrow())
                            .put(
                                    "port",
                                    ports(parentOf(source).orElseThrow(), "in").indexOf(source))
                    : Json.object().put("id", source.id()).put("port", NodeRed.indexOf(edge));
        }));
    }

    private static ObjectNode writePort(Node port, ArrayNode wires) {
        return ToolFields.addRest(port, place(port, Json.object()).set(NodeRed.WIRES, wires));
    }
}
