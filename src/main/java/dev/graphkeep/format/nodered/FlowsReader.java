package dev.graphkeep.format.nodered;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.document.Fields;
import dev.graphkeep.document.Json;
import dev.graphkeep.document.Text;
import dev.graphkeep.format.tool.Reading;
import dev.graphkeep.format.tool.ToolFields;
import dev.graphkeep.graph.Node;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Makes a graph of Node-RED's flows. */
final class FlowsReader {
    private final Reading reading;
    private final Map<String, JsonNode> byId = new HashMap<>();
    private final List<Wire> wires = new ArrayList<>();

    /** {@code holder} is the node or the port in whose list the wire stands. */
    private record Wire(String holder, String source, String output, String target) {}

    FlowsReader(Reading reading) {
        this.reading = reading;
    }

    void read(JsonNode document) {
        List<Fields> flows = document.isObject()
                ? Fields.of(document).list(NodeRed.FLOWS, Fields::of)
                : Fields.elements(document, "", Fields::of);
        flows.forEach(each -> byId.putIfAbsent(each.text("id"), each.json()));
        flows.forEach(this::readNode);
        // Only the order within one list counts. Sorted so, moving a node in the file changes none of its edges.
        wires.stream()
                .sorted(Comparator.comparing(Wire::holder))
                .forEach(wire -> reading.edge(wire.source(), wire.output(), wire.target(), ""));
        if (document.isObject()) {
            reading.note().put(NodeRed.WRAPPED, true);
        }
        reading.graph(
                MissingNode.getInstance(),
                ToolFields.copy(document, NodeRed.FLOWS, "rev"),
                document.isObject() ? document : Json.object().set(NodeRed.FLOWS, document));
    }

    private String typeOf(String id) {
        return byId.getOrDefault(id, MissingNode.getInstance()).path("type").asText("");
    }

    private static boolean isContainer(String type) {
        return type.equals(NodeRed.TAB) || type.equals(NodeRed.SUBFLOW) || type.equals(NodeRed.GROUP);
    }

    private void readNode(Fields given) {
        JsonNode json = given.json();
        String type = given.text("type");
        ObjectNode node = reading.node(given.text("id"), isContainer(type) ? Node.SUBGRAPH : type, json);
        String id = node.get("id").asText();
        ObjectNode config = ToolFields.copy(json, "id", "type", "z", "g", NodeRed.WIRES);
        if (isContainer(type)) {
            node.put("type", type);
        }
        String nameField = type.equals(NodeRed.TAB) ? "label" : "name";
        if (json.path(nameField).isTextual()) {
            node.set("name", config.remove(nameField));
        }
        readParent(json, node);
        ToolFields.setPosition(node, json.path("x"), json.path("y"));
        if (node.has("position")) {
            config.remove(List.of("x", "y"));
        }
        if (type.equals(NodeRed.GROUP)) {
            ToolFields.setSize(node, json.path("w"), json.path("h"));
            config.remove(List.of("nodes", "w", "h"));
        } else if (type.equals(NodeRed.SUBFLOW)) {
            NodeRed.PORT_FIELDS.forEach(field -> readPorts(given, id, field));
            config.remove(NodeRed.PORT_FIELDS);
        } else if (NodeRed.isLinkNode(type)) {
            given.optionalList(NodeRed.LINKS, Fields::text)
                    .ifPresent(links -> config.set(NodeRed.LINKS, readLinks(id, type, links)));
        }
        if (!isContainer(type)) {
            readWires(given, node);
        }
        node.set("config", config);
    }

    /** A partial export names a tab that it lacks. That stays in {@code z}. */
    private void readParent(JsonNode json, ObjectNode node) {
        String sheet = json.path("z").asText("");
        boolean onSheet = List.of(NodeRed.TAB, NodeRed.SUBFLOW).contains(typeOf(sheet));
        String group = json.path("g").asText("");
        if (typeOf(group).equals(NodeRed.GROUP)
                && requireNonNull(byId.get(group)).path("z").asText("").equals(sheet)) {
            node.put("parentId", group);
        } else if (onSheet) {
            node.put("parentId", sheet);
        }
        if (!onSheet && !sheet.isEmpty()) {
            node.put("z", sheet);
        }
    }

    private void readWires(Fields given, ObjectNode node) {
        String id = node.get("id").asText();
        given.optionalList(
                        NodeRed.WIRES,
                        (output, place) ->
                                output.isNull() ? List.<String>of() : Fields.elements(output, place, Fields::text))
                .ifPresent(outputs -> {
                    node.put(NodeRed.OUTPUTS, outputs.size());
                    for (int output = 0; output < outputs.size(); output++) {
                        for (String target : outputs.get(output)) {
                            if (canBeWired(id, target)) {
                                wires.add(new Wire(id, id, String.valueOf(output), target));
                            }
                        }
                    }
                });
    }

    private boolean canBeWired(String holder, String other) {
        boolean can = byId.containsKey(other) && !isContainer(typeOf(other));
        if (!can) {
            reading.warn("A wire of " + Text.quote(holder) + " is not an edge: there is no node " + Text.quote(other));
        }
        return can;
    }

    /** Node-RED follows a link if either end names the other. Returns the ids that are not such ends in this file. */
    private ArrayNode readLinks(String id, String type, List<String> links) {
        ArrayNode elsewhere = Json.array();
        boolean incoming = type.equals(NodeRed.LINK_IN);
        for (String other : links) {
            if (!typeOf(other).equals(incoming ? NodeRed.LINK_OUT : NodeRed.LINK_IN)) {
                elsewhere.add(other);
            } else if (incoming) {
                // This holder sorts just after the link out, whose own order so comes first.
                wires.add(new Wire(other + " ", other, NodeRed.LINK, id));
            } else {
                wires.add(new Wire(id, id, NodeRed.LINK, other));
            }
        }
        return elsewhere;
    }

    private void readPorts(Fields subflow, String subflowId, String field) {
        List<Fields> ports = field.equals("status")
                ? subflow.optionalObject(field).stream().toList()
                : subflow.optionalList(field, Fields::of).orElse(List.of());
        for (int i = 0; i < ports.size(); i++) {
            Fields port = ports.get(i);
            ObjectNode node = reading.node(portId(subflowId, field, i), NodeRed.portTemplate(field), port.json())
                    .put("name", field + (ports.size() > 1 ? " " + (i + 1) : ""))
                    .put("parentId", subflowId);
            ToolFields.setPosition(node, port.json().path("x"), port.json().path("y"));
            ToolFields.keepRest(port.json(), node, "x", "y", NodeRed.WIRES);
            String id = node.get("id").asText();
            for (Fields wire : port.optionalList(NodeRed.WIRES, Fields::of).orElse(List.of())) {
                String other = wire.text("id");
                int output = wire.json().path("port").asInt();
                if (!field.equals("in")
                        && other.equals(subflowId)
                        && subflow.json().path("in").has(output)) {
                    wires.add(new Wire(id, portId(subflowId, "in", output), "0", id));
                } else if (canBeWired(id, other)) {
                    wires.add(
                            field.equals("in")
                                    ? new Wire(id, id, "0", other)
                                    : new Wire(id, other, String.valueOf(output), id));
                }
            }
        }
    }

    private static String portId(String subflow, String field, int index) {
        return subflow + "/" + field + "/" + index;
    }
}
