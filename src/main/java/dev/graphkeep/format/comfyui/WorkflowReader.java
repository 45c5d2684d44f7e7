package dev.graphkeep.format.comfyui;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.document.DocumentException;
import dev.graphkeep.document.Fields;
import dev.graphkeep.document.Json;
import dev.graphkeep.document.NotFinite;
import dev.graphkeep.document.Text;
import dev.graphkeep.format.tool.Notes;
import dev.graphkeep.format.tool.Reading;
import dev.graphkeep.format.tool.ToolFields;
import dev.graphkeep.graph.Node;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.stream.IntStream;

/** Makes a graph of a file that ComfyUI's editor saved. */
final class WorkflowReader {
    /** In the graph's note: each node's place in the order of execution, which most edits change for most nodes. */
    static final String ORDER = "order";

    /** In the graph's note: the {@link Scope#wiring} that was imported. */
    static final String WIRING = "wiring";

    /** In an edge's note: its link's id. */
    static final String LINK_ID = "id";

    /** The fields of a node that decide what it does. */
    static final List<String> SETTINGS = List.of("mode", "properties", "widgets_values");

    private final Reading reading;
    private final ObjectNode order = Json.object();
    private final List<String> nodeIds = new ArrayList<>();
    private final List<String> edgeIds = new ArrayList<>();

    /** A node's id in the graph, and its slots as the file has them. */
    private record End(String id, JsonNode inputs, JsonNode outputs, boolean boundary) {}

    WorkflowReader(Reading reading) {
        this.reading = reading;
    }

    void read(Fields file) {
        if (file.json().path("version").asDouble() >= 2) {
            throw new DocumentException("This ComfyUI workflow has version "
                    + Text.quote(file.json().path("version").asText()) + ", and only 0.4 and 1 are known");
        }
        reading.graph(MissingNode.getInstance(), readScope(file, "", new HashMap<>()), withKeyedLinks(file));
        reading.note().<ObjectNode>set(ORDER, order).put(WIRING, Scope.wiring(nodeIds, edgeIds));
    }

    private static ObjectNode withKeyedLinks(Fields scope) {
        ObjectNode json = ToolFields.copy(scope.json());
        return json.path("links").isArray() ? json.set("links", Link.keyed(json.get("links"))) : json;
    }

    private ObjectNode node(String id, String template, String scope, JsonNode inFile) {
        ObjectNode node = reading.node(id, template, inFile);
        nodeIds.add(node.get("id").asText());
        return scope.isEmpty() ? node : node.put("parentId", scope);
    }

    /** Returns the scope's settings. */
    private ObjectNode readScope(Fields given, String scope, Map<String, End> ends) {
        given.optionalList("nodes", Fields::of)
                .orElse(List.of())
                .forEach(node -> ends.putIfAbsent(node.text("id"), readNode(node, scope)));
        ObjectNode settings = ToolFields.copy(given.json(), "nodes", "links", "revision");
        Map<String, JsonNode> reroutes = new HashMap<>();
        settings.at("/extra/linkExtensions")
                .forEach(link -> reroutes.put(link.path("id").asText(), link.path("parentId")));
        given.optionalList(
                "links",
                (json, place) -> json.isNull() ? json : readLink(json, Link.read(json, place), ends, reroutes));
        ObjectNode counters = reading.note().putObject(Scope.countersKey(scope));
        if (Scope.isOld(scope, settings)) {
            ToolFields.setIf(JsonNode::isNumber, counters, Scope.LAST_NODE, settings.path("last_node_id"));
            ToolFields.setIf(JsonNode::isNumber, counters, Scope.LAST_LINK, settings.path("last_link_id"));
            settings.remove(List.of("last_node_id", "last_link_id"));
        } else {
            counters.setAll(ToolFields.copy(settings.path("state")));
            settings.remove("state");
        }
        given.optionalObject("definitions").ifPresent(definitions -> {
            definitions
                    .optionalList("subgraphs", Fields::of)
                    .orElse(List.of())
                    .forEach(definition -> readDefinition(definition, scope));
            settings.remove("definitions");
            ToolFields.setIf(
                    rest -> !rest.isEmpty(), settings, "definitions", ToolFields.copy(definitions.json(), "subgraphs"));
        });
        if (settings.path("extra").isObject()) {
            settings.set("extra", ToolFields.copy(settings.get("extra"), "ds", "frontendVersion", "linkExtensions"));
        }
        return GroupsAndReroutes.read(settings);
    }

    private void readDefinition(Fields given, String outer) {
        ObjectNode node = node(given.text("id"), Node.SUBGRAPH, outer, withKeyedLinks(given));
        ToolFields.setIf(JsonNode::isTextual, node, "name", given.json().path("name"));
        String scope = node.get("id").asText();
        Map<String, End> ends = new HashMap<>();
        readBoundary(given, scope, true, ends);
        readBoundary(given, scope, false, ends);
        node.set(
                "config",
                readScope(given, scope, ends)
                        .without(List.of("id", "name", "inputNode", "outputNode", "inputs", "outputs")));
    }

    /** A definition's inputs are the outputs of the node that stands for them, and the other way round. */
    private void readBoundary(Fields definition, String scope, boolean inputs, Map<String, End> ends) {
        JsonNode json = definition.json().path(inputs ? "inputNode" : "outputNode");
        String ownId = json.path("id").asText(inputs ? "-10" : "-20");
        ObjectNode node = node(
                        Scope.prefix(scope) + ownId, inputs ? Scope.INPUTS_NODE : Scope.OUTPUTS_NODE, scope, json)
                .put("name", inputs ? "Inputs" : "Outputs");
        JsonNode box = json.path("bounding");
        ToolFields.setPosition(node, box.path(0), box.path(1));
        ToolFields.setSize(node, box.path(2), box.path(3));
        JsonNode slots = definition.json().path(inputs ? "inputs" : "outputs");
        node.set(inputs ? "outputs" : "inputs", Json.array(slots, slot -> ToolFields.copy(slot, "linkIds", "pos")));
        ToolFields.keepRest(json, node, "id", "bounding");
        ends.put(
                ownId,
                new End(node.get("id").asText(), inputs ? Json.array() : slots, inputs ? slots : Json.array(), true));
    }

    private End readNode(Fields given, String scope) {
        JsonNode json = given.json();
        ObjectNode node = node(Scope.prefix(scope) + given.text("id"), given.text("type"), scope, json);
        ToolFields.setIf(JsonNode::isTextual, node, "name", json.path("title"));
        // Older editors write these pairs as objects with the keys 0 and 1, which a pointer reads alike.
        ToolFields.setPosition(node, json.at("/pos/0"), json.at("/pos/1"));
        ToolFields.setSize(node, json.at("/size/0"), json.at("/size/1"));
        node.set("config", NotFinite.toObjects(ToolFields.copy(json).retain(SETTINGS)));
        for (Slots.Side side : Slots.Side.values()) {
            given.optionalList(side.field, (slot, place) -> ToolFields.copy(slot, side.linkField(false)))
                    .ifPresent(slots -> node.putArray(side.field).addAll(slots));
        }
        ToolFields.keepRest(
                ToolFields.copy(json).without(SETTINGS),
                node,
                "id",
                "type",
                "title",
                "pos",
                "size",
                ORDER,
                "inputs",
                "outputs");
        if (json.path("id").isTextual() && Scope.isNumber(given.text("id"))) {
            node.putObject(Notes.FIELD).put(Scope.TEXT_ID, true);
        }
        String id = node.get("id").asText();
        ToolFields.setIf(JsonNode::isNumber, order, Text.asKey(id), json.path(ORDER));
        return new End(id, json.path("inputs"), json.path("outputs"), false);
    }

    /** ComfyUI goes by the input's copy of a link, and takes only its source from the list. */
    private JsonNode readLink(JsonNode json, Link link, Map<String, End> ends, Map<String, JsonNode> reroutes) {
        End source = ends.get(link.source().asText());
        End target = ends.get(link.target().asText());
        String id = link.id().asText();
        if (source == null
                || target == null
                || (source.boundary() && source.outputs().isEmpty())
                || (target.boundary() && target.inputs().isEmpty())) {
            reading.warn("Link " + Text.quote(id) + " is not an edge: there is no node "
                    + Text.quote((source == null ? link.source() : link.target()).asText()));
            return json;
        }
        OptionalInt holder = IntStream.concat(
                        IntStream.of(link.input()),
                        IntStream.range(0, target.inputs().size()))
                .filter(slot -> Slots.ids(
                                target.inputs().path(slot).path(Slots.Side.INPUTS.linkField(target.boundary())))
                        .contains(id))
                .findFirst();
        int input = holder.orElse(link.input());
        if (Math.min(link.output(), input) < 0 || Math.max(link.output(), input) >= Slots.MOST) {
            reading.warn("Link " + Text.quote(id) + " is not an edge: it names no slot");
            return json;
        }
        // A stale link must leave the plain handle to one that works.
        String handle = Slots.handle(target.inputs(), input) + (holder.isPresent() ? "" : "#1");
        ObjectNode edge =
                reading.edge(source.id(), Slots.handle(source.outputs(), link.output()), target.id(), handle, json);
        edgeIds.add(edge.get("id").asText());
        ToolFields.setIf(type -> !type.isMissingNode(), edge, "type", link.type());
        ToolFields.setIf(JsonNode::isNumber, edge, Slots.REROUTE, reroutes.getOrDefault(id, json.path("parentId")));
        ToolFields.keepRest(Link.rest(json), edge);
        if (holder.isEmpty()) {
            edge.put(Slots.STALE, true);
            reading.warn("Link " + Text.quote(id) + " is stale: no input of node "
                    + Text.quote(link.target().asText()) + " holds it");
        }
        edge.putObject(Notes.FIELD).set(LINK_ID, link.id());
        return json;
    }
}
