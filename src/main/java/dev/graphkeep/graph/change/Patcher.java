package dev.graphkeep.graph.change;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.document.DocumentException;
import dev.graphkeep.document.Json;
import dev.graphkeep.document.ReadLimits;
import dev.graphkeep.document.Text;
import dev.graphkeep.document.TooLargeException;
import java.util.regex.Pattern;

/**
 * Applies the JSON patches of one list of changes. A few {@code copy} or {@code move} operations can double a value's
 * size or depth again and again, so both are bounded across the whole list.
 */
final class Patcher {
    private static final long MOST_COPIED = 32L << 20;
    private static final Pattern INDEX = Pattern.compile("0|[1-9]\\d{0,8}");

    private long copied;

    /**
     * Returns the patched value and leaves the original as it was.
     *
     * @throws DocumentException if an operation does not apply
     */
    JsonNode apply(JsonPatch patch, JsonNode original) {
        // Holding the value in a field makes the root a member like any other.
        ObjectNode holder = Json.object().set("", original.deepCopy());
        for (JsonNode operation : patch.toJson()) {
            String path = operation.get("path").asText();
            String from = operation.path("from").asText();
            JsonNode value = operation.path("value");
            switch (operation.get("op").asText()) {
                case "add" -> slot(holder, path).put(value.deepCopy(), true);
                case "remove" -> slot(holder, path).remove();
                case "replace" -> slot(holder, path).put(value.deepCopy(), false);
                case "copy" -> slot(holder, path).put(copy(slot(holder, from).get()), true);
                case "move" -> move(holder, from, path);
                case "absent" -> slot(holder, path).requireEmpty();
                default -> test(slot(holder, path), value);
            }
        }
        return holder.path("");
    }

    private JsonNode copy(JsonNode value) {
        copied += Json.weight(value);
        if (copied > MOST_COPIED) {
            throw new TooLargeException(
                    "The copy operations of one request may add at most " + (MOST_COPIED >> 20) + " MiB");
        }
        return value.deepCopy();
    }

    private static void move(ObjectNode holder, String from, String path) {
        if (path.startsWith(from + "/")) {
            throw new DocumentException(Text.quote(from) + " cannot move into itself");
        }
        JsonNode value = slot(holder, from).remove();
        slot(holder, path).put(value, true);
    }

    private static void test(Slot slot, JsonNode expected) {
        if (!Json.same(slot.get(), expected)) {
            throw new DocumentException("the test of " + Text.quote(slot.path()) + " found another value");
        }
    }

    private static Slot slot(ObjectNode holder, String path) {
        String[] keys = path.split("/", -1);
        Slot slot = new Slot(holder, "", path, keys.length);
        for (int i = 1; i < keys.length; i++) {
            slot = new Slot(slot.get(), Json.pointerKey(keys[i]), path, keys.length);
        }
        return slot;
    }

    /** A place for a value: a key or an index in its parent. */
    private record Slot(JsonNode parent, String key, String path, int depth) {
        JsonNode get() {
            JsonNode value = parent.isArray() ? parent.get(index()) : parent.get(key);
            if (value == null) {
                throw missing();
            }
            return value;
        }

        void requireEmpty() {
            if (parent.isArray() ? parent.has(index()) : parent.has(key)) {
                throw new DocumentException(Text.quote(path) + " is not absent");
            }
        }

        JsonNode remove() {
            JsonNode value = get();
            if (parent instanceof ArrayNode array) {
                array.remove(index());
            } else {
                ((ObjectNode) parent).remove(key);
            }
            return value;
        }

        void put(JsonNode value, boolean adding) {
            if (depth + Json.depth(value) > ReadLimits.STORED.nesting()) {
                throw new DocumentException("the result is nested too deeply");
            }
            if (parent instanceof ObjectNode object && (adding || object.has(key))) {
                object.set(key, value);
            } else if (parent instanceof ArrayNode array && adding && index() <= array.size()) {
                array.insert(index(), value);
            } else if (parent instanceof ArrayNode array && index() < array.size()) {
                array.set(index(), value);
            } else {
                throw missing();
            }
        }

        private int index() {
            if (key.equals("-")) {
                return parent.size();
            }
            if (!INDEX.matcher(key).matches()) {
                throw missing();
            }
            return Integer.parseInt(key);
        }

        private DocumentException missing() {
            return new DocumentException("there is no " + Text.quote(path));
        }
    }
}
