package dev.graphkeep.graph.change;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.document.DocumentException;
import dev.graphkeep.document.Fields;
import dev.graphkeep.document.Json;
import dev.graphkeep.document.Text;
import java.util.Iterator;
import java.util.Map;
import java.util.regex.Pattern;

/**
 * An RFC 6902 patch, in which values compare as {@link Json#same} has it: {@code 1} passes a test for {@code 1.0}. One
 * more operation, {@code absent}, tests that a field is not there.
 */
public final class JsonPatch {
    private static final Pattern BAD_ESCAPE = Pattern.compile("~(?![01])");

    private final ArrayNode operations;

    private JsonPatch(ArrayNode operations) {
        this.operations = operations;
    }

    public static JsonPatch read(JsonNode json, String place) {
        for (Fields operation : Fields.elements(json, place, Fields::of)) {
            checkPointer(operation, "path");
            switch (operation.text("op")) {
                case "add", "replace", "test" -> operation.required("value");
                case "move", "copy" -> checkPointer(operation, "from");
                case "remove", "absent" -> {}
                default ->
                    throw new DocumentException("Unknown op " + Text.quote(operation.text("op")) + " at "
                            + operation.place() + "; the ops are add, remove, replace, move, copy, test, absent");
            }
        }
        return new JsonPatch((ArrayNode) json);
    }

    private static void checkPointer(Fields operation, String key) {
        String pointer = Fields.text(operation.required(key), operation.placeOf(key));
        if (!(pointer.isEmpty() || pointer.startsWith("/"))
                || BAD_ESCAPE.matcher(pointer).find()
                || !Text.asKey(pointer).equals(pointer)) {
            throw new DocumentException("Expected a JSON pointer such as /config/title for " + operation.placeOf(key)
                    + " but found " + Text.quote(pointer));
        }
    }

    /**
     * The patch that turns one value into another byte for byte, touching only the fields and elements that differ. A
     * field that must come later than it stands is moved onto itself, which puts it last.
     */
    public static JsonPatch between(JsonNode from, JsonNode to) {
        JsonPatch patch = new JsonPatch(Json.array());
        patch.compare("", from, to);
        return patch;
    }

    private void compare(String path, JsonNode from, JsonNode to) {
        if (from.isObject() && to.isObject()) {
            compareFields(path, from, to);
        } else if (from.isArray() && to.isArray()) {
            compareElements(path, from, to);
        } else if (!Json.identical(from, to)) {
            append("replace", path).set("value", to);
        }
    }

    private void compareFields(String path, JsonNode from, JsonNode to) {
        for (Map.Entry<String, JsonNode> field : from.properties()) {
            if (!to.has(field.getKey())) {
                append("remove", Json.pointer(path, field.getKey()));
            }
        }
        Iterator<String> standing = from.fieldNames();
        for (Map.Entry<String, JsonNode> field : to.properties()) {
            String pointer = Json.pointer(path, field.getKey());
            boolean inPlace = false;
            while (!inPlace && standing.hasNext()) {
                inPlace = standing.next().equals(field.getKey());
            }
            JsonNode old = from.get(field.getKey());
            if (old == null) {
                append("add", pointer).set("value", field.getValue());
                continue;
            }
            if (!inPlace) {
                append("move", pointer).put("from", pointer);
            }
            compare(pointer, old, field.getValue());
        }
    }

    /** Sets the common tail aside first, so that an insertion or a removal does not rewrite what follows it. */
    private void compareElements(String path, JsonNode from, JsonNode to) {
        int fromEnd = from.size();
        int toEnd = to.size();
        while (fromEnd > 0 && toEnd > 0 && Json.identical(from.get(fromEnd - 1), to.get(toEnd - 1))) {
            fromEnd--;
            toEnd--;
        }
        for (int i = 0; i < Math.min(fromEnd, toEnd); i++) {
            compare(path + "/" + i, from.get(i), to.get(i));
        }
        for (int i = fromEnd - 1; i >= toEnd; i--) {
            append("remove", path + "/" + i);
        }
        for (int i = fromEnd; i < toEnd; i++) {
            append("add", path + "/" + i).set("value", to.get(i));
        }
    }

    private ObjectNode append(String op, String path) {
        return operations.addObject().put("op", op).put("path", path);
    }

    public ArrayNode toJson() {
        return operations;
    }
}
