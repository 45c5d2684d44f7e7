package dev.graphkeep.format.dify;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.graphkeep.document.DocumentException;
import dev.graphkeep.document.Fields;
import dev.graphkeep.document.Json;
import dev.graphkeep.document.Text;
import dev.graphkeep.document.YamlOfPython;
import dev.graphkeep.format.tool.Notes;
import dev.graphkeep.format.tool.QuirkRestorer;
import dev.graphkeep.format.tool.Reading;
import dev.graphkeep.format.tool.Tool;
import dev.graphkeep.format.tool.ToolFields;
import dev.graphkeep.graph.Edge;
import dev.graphkeep.graph.Graph;
import dev.graphkeep.graph.Node;
import dev.graphkeep.graph.Order;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A Dify workflow or chatflow. A node's {@code data} gives its template, its name and its config. */
public final class Dify implements Tool {
    private static final String WORKFLOW = "workflow";
    private static final String GRAPH = "graph";
    private static final String EDGES = "edges";
    private static final String TYPE = "type";
    private static final List<String> CONTAINERS = List.of("iteration", "loop");
    private static final Pattern VARIABLE = Pattern.compile("\\{\\{#([\\w-]+)\\.");

    @Override
    public String name() {
        return "dify";
    }

    @Override
    public boolean recognises(JsonNode document) {
        return (document.path("app").has("mode") && (document.has("kind") || document.has(WORKFLOW)))
                || (document.has("kind") && document.path(WORKFLOW).path(GRAPH).has("nodes"));
    }

    @Override
    public void read(JsonNode document, Reading reading) {
        Fields file = Fields.of(YamlOfPython.read(document));
        if (!file.json().has(WORKFLOW)) {
            throw new DocumentException("This Dify app has the mode "
                    + Text.quote(document.at("/app/mode").asText())
                    + ", which has no graph; only workflow and advanced-chat have one");
        }
        Fields graph = file.object(WORKFLOW).object(GRAPH);
        List<Fields> nodes = graph.list("nodes", Fields::of);
        Set<String> ids = nodes.stream().map(node -> node.text("id")).collect(Collectors.toSet());
        Set<String> parents = nodes.stream()
                .flatMap(node -> node.optionalText("parentId").stream())
                .filter(ids::contains)
                .collect(Collectors.toSet());
        nodes.forEach(node -> readNode(node, parents, reading));
        graph.optionalList(EDGES, Fields::of).orElse(List.of()).forEach(edge -> readEdge(edge, ids, reading));
        ObjectNode settings = withGraph(file.json(), ToolFields.copy(graph.json(), "nodes", EDGES, "viewport"));
        JsonNode name = file.json().at("/app/name");
        if (name.isTextual()) {
            settings.set("app", ToolFields.copy(settings.get("app"), "name"));
        }
        ObjectNode whole = ToolFields.copy(graph.json());
        if (whole.path(EDGES).isArray()) {
            whole.set(EDGES, keyed(whole.get(EDGES)));
        }
        reading.graph(name, settings, withGraph(file.json(), whole));
    }

    private static ObjectNode withGraph(JsonNode file, ObjectNode graph) {
        return ToolFields.copy(file)
                .set(WORKFLOW, ToolFields.copy(file.path(WORKFLOW)).set(GRAPH, graph));
    }

    private static ObjectNode keyed(JsonNode edges) {
        return ToolFields.keyed(
                edges,
                edge -> edge.path("source").asText() + "-" + edge.path("target").asText());
    }

    private static void readNode(Fields given, Set<String> parents, Reading reading) {
        JsonNode json = given.json();
        JsonNode data = given.object("data").json();
        String type = data.path(TYPE).asText("");
        boolean container = CONTAINERS.contains(type) || parents.contains(given.text("id"));
        // A note has an empty type in its data.
        ObjectNode node = reading.node(
                given.text("id"), container ? Node.SUBGRAPH : type.isEmpty() ? given.text(TYPE) : type, json);
        ToolFields.setIf(JsonNode::isTextual, node, "name", data.path("title"));
        given.optionalText("parentId")
                .filter(parents::contains)
                .ifPresent(parent ->
                        node.put("parentId", parent).putObject(Notes.FIELD).put("relative", true));
        ToolFields.setPosition(node, json.at("/position/x"), json.at("/position/y"));
        ToolFields.setSize(node, json.path("width"), json.path("height"));
        ObjectNode config = ToolFields.copy(data, "title", "selected", "width", "height");
        node.set("config", container || type.isEmpty() ? config : config.without(TYPE));
        ToolFields.keepRest(json, node, "id", "data", "parentId", "position", "width", "height");
    }

    private static void readEdge(Fields edge, Set<String> ids, Reading reading) {
        String source = edge.text("source");
        String target = edge.text("target");
        if (!ids.contains(source) || !ids.contains(target)) {
            reading.warn("The connection from " + Text.quote(source) + " to " + Text.quote(target)
                    + " is not an edge: there is no node " + Text.quote(ids.contains(source) ? target : source));
            return;
        }
        ToolFields.keepRest(
                edge.json(),
                reading.edge(
                        source,
                        edge.optionalText("sourceHandle").orElse(""),
                        target,
                        edge.optionalText("targetHandle").orElse(""),
                        edge.json()),
                "id",
                "source",
                "sourceHandle",
                "target",
                "targetHandle");
    }

    @Override
    public JsonNode write(Graph graph, QuirkRestorer restorer) {
        ObjectNode settings = ToolFields.copy(graph.properties().attributes().path(name()));
        settings.putIfAbsent("app", Json.object().put("mode", WORKFLOW));
        settings.set(
                "app",
                sorted(ToolFields.copy(settings.get("app"))
                        .put("name", graph.properties().name())));
        settings.putIfAbsent("kind", TextNode.valueOf("app"));
        ObjectNode flow = ToolFields.copy(settings.path(WORKFLOW).path(GRAPH));
        flow.set(
                EDGES,
                keyed(Json.array(
                        Order.sorted(graph.edges().values()), edge -> restorer.restore(edge, writeEdge(graph, edge)))));
        flow.set(
                "nodes",
                Json.array(
                        Order.sorted(graph.nodes().values()), node -> restorer.restore(node, writeNode(graph, node))));
        JsonNode file = restorer.restore(null, withGraph(settings, flow));
        return withGraph(file, ToolFields.unkeyed(file.path(WORKFLOW).path(GRAPH), EDGES));
    }

    private static String typeOf(Node node) {
        return node.json().path("config").path(TYPE).asText(node.isSubgraph() ? "iteration" : node.template());
    }

    private static ObjectNode writeNode(Graph graph, Node node) {
        ObjectNode data = ToolFields.copy(node.json().path("config"))
                .put("title", node.json().path("name").asText(node.id()))
                .put(TYPE, typeOf(node));
        ObjectNode json = Json.object().put("id", node.id());
        node.parentId().map(graph.nodes()::get).ifPresent(parent -> {
            json.put("parentId", parent.id());
            data.putIfAbsent(typeOf(parent) + "_id", TextNode.valueOf(parent.id()));
        });
        ArrayNode position = ToolFields.position(node);
        ToolFields.setPosition(json, position.get(0), position.get(1));
        ToolFields.setSize(json, node.json().path("width"), node.json().path("height"));
        ToolFields.addRest(node, json.set("data", sorted(data))).putIfAbsent(TYPE, TextNode.valueOf("custom"));
        return sorted(json);
    }

    private static ObjectNode writeEdge(Graph graph, Edge edge) {
        String sourceHandle = edge.sourceHandle().isEmpty() ? "source" : edge.sourceHandle();
        String targetHandle = edge.targetHandle().isEmpty() ? "target" : edge.targetHandle();
        ObjectNode json = ToolFields.addRest(
                edge,
                Json.object()
                        .put("id", String.join("-", edge.source(), sourceHandle, edge.target(), targetHandle))
                        .put("source", edge.source())
                        .put("sourceHandle", sourceHandle)
                        .put("target", edge.target())
                        .put("targetHandle", targetHandle));
        json.putIfAbsent(TYPE, TextNode.valueOf("custom"));
        json.putIfAbsent(
                "data",
                Json.object()
                        .put("sourceType", typeOf(requireNonNull(graph.nodes().get(edge.source()))))
                        .put("targetType", typeOf(requireNonNull(graph.nodes().get(edge.target())))));
        return sorted(json);
    }

    /** Dify writes keys in this order, which so needs no quirks. */
    private static ObjectNode sorted(ObjectNode object) {
        Map<String, JsonNode> fields = new TreeMap<>();
        object.forEachEntry(fields::put);
        return Json.object().setAll(fields);
    }

    /** A selector is a list that starts with a node's id, and a prompt has {@code {{#id.name#}}}. */
    @Override
    public Stream<String> mentions(Node node) {
        return Tool.super
                .mentions(node)
                .flatMap(text -> Stream.concat(
                        Stream.of(text), VARIABLE.matcher(text).results().map(match -> match.group(1))));
    }
}
