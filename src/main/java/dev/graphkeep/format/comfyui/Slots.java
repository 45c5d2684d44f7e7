package dev.graphkeep.format.comfyui;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.graphkeep.document.Json;
import dev.graphkeep.format.tool.ToolFields;
import dev.graphkeep.graph.Edge;
import dev.graphkeep.graph.Node;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * A node's inputs or outputs, to which an export adds the links. A handle is a slot's name, since an update of a node
 * can shift its slots, or its index where the name does not tell it apart.
 */
final class Slots {
    /** On an edge: the list of links has it, but its input does not, so ComfyUI ignores it. */
    static final String STALE = "stale";

    /** On an edge: the reroute point nearest to its input. */
    static final String REROUTE = "reroute";

    static final int MOST = 10_000;
    private static final Pattern INDEX = Pattern.compile("\\d{0,4}");

    enum Side {
        INPUTS("inputs", "link"),
        OUTPUTS("outputs", "links");

        final String field;
        private final String linkField;

        Side(String field, String linkField) {
            this.field = field;
            this.linkField = linkField;
        }

        String linkField(boolean boundary) {
            return boundary ? "linkIds" : linkField;
        }
    }

    private final List<ObjectNode> slots = new ArrayList<>();
    private final String linkField;

    Slots(Node node, Side side) {
        linkField = side.linkField(Scope.isBoundary(node));
        node.json().path(side.field).forEach(slot -> slots.add(unlinked(ToolFields.copy(slot))));
    }

    private ObjectNode unlinked(ObjectNode slot) {
        return slot.set(linkField, linkField.equals("linkIds") ? Json.array() : NullNode.getInstance());
    }

    static boolean isStale(Edge edge) {
        return edge.json().path(STALE).asBoolean();
    }

    static List<String> names(Node node, Side side) {
        return names(node.json().path(side.field));
    }

    private static List<String> names(JsonNode slots) {
        return slots.valueStream().map(slot -> slot.path("name").asText("")).toList();
    }

    static String handle(JsonNode slots, int index) {
        String name = slots.path(index).path("name").asText("");
        return INDEX.matcher(name).matches() || name.contains("#") || Collections.frequency(names(slots), name) > 1
                ? String.valueOf(index)
                : name;
    }

    /** The index that a handle stands for, which may lie beyond the slots, or -1 for an unknown name. */
    private static int indexOf(List<String> names, String handle) {
        String plain = handle.replaceFirst("#\\d+$", "");
        return INDEX.matcher(plain).matches() ? Integer.parseInt("0" + plain) : names.indexOf(plain);
    }

    static boolean exists(Node node, Side side, String handle) {
        int index = indexOf(names(node, side), handle);
        return index >= 0 && index < node.json().path(side.field).size();
    }

    int indexOf(String handle) {
        return indexOf(names(toJson()), handle);
    }

    /** The same, after adding the slot if the node lacks it. */
    int require(String handle) {
        int index = indexOf(handle);
        int wanted = index < 0 ? slots.size() : index;
        while (slots.size() <= wanted) {
            slots.add(unlinked(Json.object()
                    .put("name", index < 0 ? handle : String.valueOf(slots.size()))
                    .put("type", "*")));
        }
        return wanted;
    }

    JsonNode typeAt(int index) {
        return toJson().path(index).has("type") ? slots.get(index).get("type") : TextNode.valueOf("*");
    }

    void link(int index, JsonNode id) {
        ObjectNode slot = slots.get(index);
        if (linkField.equals("link")) {
            slot.set(linkField, id);
        } else {
            (slot.path(linkField).isArray() ? slot.withArrayProperty(linkField) : slot.putArray(linkField)).add(id);
        }
    }

    ArrayNode toJson() {
        return Json.array().addAll(slots);
    }

    /** A restored object, in which each slot has exactly the links that were built. */
    ObjectNode repair(JsonNode restored, String field) {
        JsonNode inFile = restored.path(field);
        ArrayNode repaired = Json.array();
        for (int i = 0; i < slots.size(); i++) {
            JsonNode built = slots.get(i).get(linkField);
            JsonNode slot = inFile.has(i) ? inFile.get(i) : slots.get(i);
            repaired.add(
                    ids(slot.path(linkField)).equals(ids(built))
                            ? slot
                            : ToolFields.copy(slot).set(linkField, built));
        }
        return slots.isEmpty()
                ? ToolFields.copy(restored)
                : ToolFields.copy(restored).set(field, repaired);
    }

    /** The ids of the links that a slot's field holds, sorted. */
    static List<String> ids(JsonNode held) {
        return (held.isArray() ? held.valueStream() : Stream.of(held))
                .filter(id -> id.isNumber() || id.isTextual())
                .map(JsonNode::asText)
                .sorted()
                .toList();
    }
}
