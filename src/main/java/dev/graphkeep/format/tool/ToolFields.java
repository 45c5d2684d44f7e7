package dev.graphkeep.format.tool;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.IntNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.document.Json;
import dev.graphkeep.document.Text;
import dev.graphkeep.graph.Edge;
import dev.graphkeep.graph.Entity;
import dev.graphkeep.graph.Graph;
import dev.graphkeep.graph.GraphProperties;
import dev.graphkeep.graph.Node;
import dev.graphkeep.graph.Order;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Moves fields between a tool's objects and Graphkeep's. */
public final class ToolFields {
    /** Holds those of a tool's fields whose names mean something else in Graphkeep. */
    private static final String SET_ASIDE = "toolFields";

    private static final Set<String> RESERVED = Set.of(
            "id",
            "template",
            "name",
            "parentId",
            "position",
            "width",
            "height",
            "config",
            "state",
            "kafkaTopic",
            "source",
            "sourceHandle",
            "target",
            "targetHandle",
            "condition",
            "priority",
            "maxHops",
            "toGraphId",
            "toClusterId",
            "edgeId",
            "pinData",
            "stale",
            "reroute",
            Order.FIELD,
            Notes.FIELD,
            SET_ASIDE);

    private ToolFields() {}

    /** An object's fields except some, in a new object. Any other value has no fields. */
    public static ObjectNode copy(JsonNode value, String... except) {
        return value instanceof ObjectNode object ? Json.shallowCopy(object).without(List.of(except)) : Json.object();
    }

    /** Gives a node or an edge all fields of a tool's object that the format does not handle itself. */
    public static void keepRest(JsonNode from, ObjectNode to, String... handled) {
        copy(from, handled)
                .forEachEntry((key, value) ->
                        (RESERVED.contains(key) ? to.withObjectProperty(SET_ASIDE) : to).set(key, value));
    }

    /** Adds what {@link #keepRest} kept to a tool's object. */
    public static ObjectNode addRest(Entity from, ObjectNode to, String... handled) {
        copy(from.json(), handled).<ObjectNode>without(RESERVED).forEachEntry(to::putIfAbsent);
        from.json().path(SET_ASIDE).forEachEntry(to::putIfAbsent);
        return to;
    }

    /** Sets a field if the value is of the kind that it must be. */
    public static void setIf(Predicate<JsonNode> kind, ObjectNode to, String key, JsonNode value) {
        if (kind.test(value)) {
            to.set(key, value);
        }
    }

    public static void setPosition(ObjectNode node, JsonNode x, JsonNode y) {
        if (x.isNumber() && y.isNumber()) {
            node.putObject("position").<ObjectNode>set("x", x).set("y", y);
        }
    }

    public static void setSize(ObjectNode node, JsonNode width, JsonNode height) {
        setIf(JsonNode::isNumber, node, "width", width);
        setIf(JsonNode::isNumber, node, "height", height);
    }

    /** A node's {@code [x, y]}. */
    public static ArrayNode position(Node node) {
        return Json.array()
                .add(number(node.json().at("/position/x"), 0))
                .add(number(node.json().at("/position/y"), 0));
    }

    /** A node's {@code [width, height]}. */
    public static ArrayNode size(Node node) {
        return Json.array()
                .add(number(node.json().path("width"), 240))
                .add(number(node.json().path("height"), 100));
    }

    public static JsonNode number(JsonNode value, int otherwise) {
        return value.isNumber() ? value : IntNode.valueOf(otherwise);
    }

    /** All texts in a value, at any depth. */
    public static Stream<String> texts(JsonNode value) {
        return value.isTextual()
                ? Stream.of(value.asText())
                : value.valueStream().flatMap(ToolFields::texts);
    }

    public static Graph withAttribute(Graph graph, String key, JsonNode value) {
        GraphProperties old = graph.properties();
        return graph.with(new GraphProperties(
                old.name(), old.clusterId(), copy(old.attributes()).set(key, value)));
    }

    /** The text itself, or if that is taken the first free one with {@code #2}, {@code #3} and so on added. */
    public static String unique(String text, Predicate<String> taken) {
        String free = text;
        for (int number = 2; taken.test(free); number++) {
            free = text + "#" + number;
        }
        return free;
    }

    /** A list as an object, so that a quirk can name one element and outlast edits to the others. */
    public static ObjectNode keyed(JsonNode list, Function<JsonNode, String> key) {
        ObjectNode byKey = Json.object();
        list.forEach(element -> byKey.set(unique(Text.asKey(key.apply(element)), byKey::has), element));
        return byKey;
    }

    /** An object in which a field that {@link #keyed} made is a list again. */
    public static ObjectNode unkeyed(JsonNode object, String field) {
        return object.path(field).isObject()
                ? copy(object).set(field, Json.array(object.get(field), element -> element))
                : copy(object);
    }

    /** The edges that end at a node. */
    public static Stream<Edge> edgesInto(Graph graph, String nodeId) {
        return graph.edgesAt(nodeId).stream()
                .map(id -> requireNonNull(graph.edges().get(id)))
                .filter(edge -> edge.target().equals(nodeId));
    }

    /** The other edges into an edge's input. Only those with a lower id count, so that two make one problem. */
    public static Stream<Edge> rivalsOf(Graph graph, Edge edge) {
        return edgesInto(graph, edge.target())
                .filter(other -> other.id().compareTo(edge.id()) < 0
                        && other.targetHandle().equals(edge.targetHandle()));
    }
}
