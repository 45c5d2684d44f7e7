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
import dev.graphkeep.format.tool.Sides;
import dev.graphkeep.format.tool.Tool;
import dev.graphkeep.format.tool.ToolFields;
import dev.graphkeep.graph.Edge;
import dev.graphkeep.graph.Graph;
import dev.graphkeep.graph.Node;
import dev.graphkeep.graph.Order;
import dev.graphkeep.graph.Problem;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A Dify workflow or chatflow. A node's {@code data} gives its template, its name and its config. */
public final class Dify implements Tool {
    static final String NAME = "dify";
    private static final String WORKFLOW = "workflow";
    private static final String GRAPH = "graph";
    private static final String EDGES = "edges";
    private static final String TYPE = "type";
    private static final List<String> CONTAINERS = List.of("iteration", "loop");

    @Override
    public String name() {
        return NAME;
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

    /** A node is mentioned as the owner of a variable, or as a container's start. */
    @Override
    public Stream<String> mentions(Node node) {
        return Stream.concat(
                Tool.super.mentions(node),
                DifyVariables.usedIn(node.json().path("config")).map(name -> name.substring(0, name.indexOf('.'))));
    }

    /** The plug-ins that an app needs are a set, so both sides get the merged one. */
    @Override
    public Sides align(Sides given, Consumer<String> warn) {
        Sides sides = new Sides(given.base(), given.ours(), DifyVariables.withOurIds(given));
        List<List<JsonNode>> lists = sides.stream()
                .map(side -> side.properties()
                        .attributes()
                        .path(NAME)
                        .path("dependencies")
                        .valueStream()
                        .toList())
                .toList();
        List<JsonNode> merged = Stream.concat(lists.get(1).stream(), lists.get(2).stream())
                .distinct()
                .filter(each -> !lists.get(0).contains(each)
                        || (lists.get(1).contains(each) && lists.get(2).contains(each)))
                .toList();
        // If both replaced a plug-in, as by two updates, that stays a conflict.
        if (lists.get(0).equals(lists.get(1))
                || lists.get(0).equals(lists.get(2))
                || !(lists.get(1).containsAll(lists.get(0)) || lists.get(2).containsAll(lists.get(0)))) {
            return sides;
        }
        return sides.map(side -> ToolFields.withAttribute(
                side,
                NAME,
                ToolFields.copy(side.properties().attributes().path(NAME))
                        .set("dependencies", Json.array().addAll(merged))));
    }

    /** A branch's handle is the id of its case or its class. */
    @Override
    public Optional<Problem> clash(Sides sides, Graph graph, Edge edge) {
        Predicate<Graph> hasBranch = side -> Stream.ofNullable(side.nodes().get(edge.source()))
                .flatMap(node -> Stream.of("/config/cases", "/config/classes")
                        .flatMap(list -> node.json().at(list).valueStream()))
                .anyMatch(branch -> branch.path("case_id")
                        .asText(branch.path("id").asText())
                        .equals(edge.sourceHandle()));
        return !hasBranch.test(graph) && sides.stream().anyMatch(hasBranch)
                ? Optional.of(Problem.of(edge, "/sourceHandle", "starts at a branch that one side removed"))
                : Optional.empty();
    }

    @Override
    public Stream<String> warnings(Sides sides, Graph merged) {
        return DifyVariables.lostIn(sides, merged);
    }
}
