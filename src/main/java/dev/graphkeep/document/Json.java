package dev.graphkeep.document;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.StreamWriteFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.BiPredicate;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** JSON trees as values: making, comparing, measuring and compactly encoding them. */
public final class Json {
    /** About what a tree spends on one value beside its text, in bytes. */
    static final int VALUE_WEIGHT = 64;

    private static final ObjectMapper ENCODER = new ObjectMapper(JsonFactory.builder()
            .disable(StreamWriteFeature.AUTO_CLOSE_TARGET)
            .disable(StreamWriteFeature.FLUSH_PASSED_TO_STREAM)
            .build());

    private Json() {}

    public static ObjectNode object() {
        return JsonNodeFactory.instance.objectNode();
    }

    public static ArrayNode array() {
        return JsonNodeFactory.instance.arrayNode();
    }

    /** A list with one element for each item. */
    public static <T> ArrayNode array(Iterable<T> items, Function<? super T, ? extends JsonNode> element) {
        ArrayNode array = array();
        items.forEach(item -> array.add(element.apply(item)));
        return array;
    }

    public static ArrayNode texts(Iterable<String> items) {
        return array(items, TextNode::valueOf);
    }

    /** A new object with the same fields, whose values stay shared. */
    public static ObjectNode shallowCopy(ObjectNode source) {
        return object().setAll(source);
    }

    /** A copy in which each value that {@code replacement} does not answer with null is replaced. */
    static JsonNode replacing(JsonNode value, Function<JsonNode, @Nullable JsonNode> replacement) {
        JsonNode replaced = replacement.apply(value);
        if (replaced != null || !value.isContainerNode()) {
            return requireNonNullElse(replaced, value);
        }
        if (value.isArray()) {
            return array(value, element -> replacing(element, replacement));
        }
        ObjectNode copy = object();
        value.forEachEntry((key, field) -> copy.set(key, replacing(field, replacement)));
        return copy;
    }

    /**
     * Reads the leading fields of a JSON object. It stops at the first of the given keys, which is included as null.
     */
    public static JsonNode fieldsUpTo(byte[] bytes, Set<String> keys) {
        try {
            return JsonReader.readUpTo(bytes, keys);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Encodes on one line, with no spaces. */
    public static byte[] compact(JsonNode value) {
        try {
            return ENCODER.writeValueAsBytes(value);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Encodes on one line to a stream, which stays open. */
    public static void compact(JsonNode value, OutputStream out) throws IOException {
        ENCODER.writeValue(out, value);
    }

    /** Equality as Graphkeep means it: key order does not count, and numbers compare by value. Null is absent. */
    @SuppressWarnings("ReferenceEquality") // Versions share their unchanged values, so identity settles most calls.
    public static boolean same(@Nullable JsonNode a, @Nullable JsonNode b) {
        if (a == b) {
            return true;
        }
        if (a == null || b == null || a.getNodeType() != b.getNodeType() || a.size() != b.size()) {
            return false;
        }
        return switch (a.getNodeType()) {
            case NUMBER ->
                a.asText().equals(b.asText())
                        || ExactNumber.canonical(a.asText()).equals(ExactNumber.canonical(b.asText()));
            case OBJECT -> sameFields(a, b);
            case ARRAY -> sameElements(a, b);
            default -> a.equals(b);
        };
    }

    /** A hash code that agrees with {@link #same}. */
    public static int hash(JsonNode value) {
        return switch (value.getNodeType()) {
            case NUMBER -> ExactNumber.canonical(value.asText()).hashCode();
            case OBJECT ->
                value.propertyStream()
                        .mapToInt(field -> field.getKey().hashCode() ^ hash(field.getValue()))
                        .sum();
            case ARRAY -> value.valueStream().mapToInt(Json::hash).reduce(1, (sum, next) -> 31 * sum + next);
            default -> value.hashCode();
        };
    }

    private static boolean sameFields(JsonNode a, JsonNode b) {
        for (Map.Entry<String, JsonNode> field : a.properties()) {
            if (!same(field.getValue(), b.get(field.getKey()))) {
                return false;
            }
        }
        return true;
    }

    private static boolean sameElements(JsonNode a, JsonNode b) {
        for (int i = 0; i < a.size(); i++) {
            if (!same(a.get(i), b.get(i))) {
                return false;
            }
        }
        return true;
    }

    /** Whether two values encode to the same bytes, so key order and the spelling of numbers count. Null is absent. */
    @SuppressWarnings("ReferenceEquality") // As above.
    public static boolean identical(@Nullable JsonNode a, @Nullable JsonNode b) {
        if (a == b) {
            return true;
        }
        if (a == null || b == null || a.getNodeType() != b.getNodeType() || a.size() != b.size()) {
            return false;
        }
        if (!a.isContainerNode()) {
            return a.asText().equals(b.asText());
        }
        return pairwise(a.fieldNames(), b.fieldNames(), String::equals)
                && pairwise(a.iterator(), b.iterator(), Json::identical);
    }

    private static <T> boolean pairwise(Iterator<T> a, Iterator<T> b, BiPredicate<T, T> alike) {
        while (a.hasNext()) {
            if (!alike.test(a.next(), b.next())) {
                return false;
            }
        }
        return true;
    }

    /** How many objects and lists enclose the deepest value. */
    public static int depth(JsonNode value) {
        int deepest = 0;
        for (JsonNode child : value) {
            deepest = Math.max(deepest, depth(child));
        }
        return value.isContainerNode() ? deepest + 1 : 0;
    }

    /** About how many bytes of memory the value takes. */
    public static long weight(JsonNode value) {
        long weight = (long) VALUE_WEIGHT
                + (value.isTextual() || value instanceof ExactNumber
                        ? value.asText().length()
                        : 0);
        for (Map.Entry<String, JsonNode> field : value.properties()) {
            weight += field.getKey().length();
        }
        for (JsonNode child : value) {
            weight += weight(child);
        }
        return weight;
    }

    /** Visits an object's fields, or a list's elements with their indexes as names. */
    public static void forEachMember(JsonNode value, BiConsumer<String, JsonNode> visit) {
        value.forEachEntry(visit);
        for (int i = 0; value.isArray() && i < value.size(); i++) {
            visit.accept(String.valueOf(i), value.get(i));
        }
    }

    /** An object's keys, in order. Any other value has none. */
    public static List<String> keys(JsonNode object) {
        return object.propertyStream().map(Map.Entry::getKey).toList();
    }

    /** The key that one part of a JSON pointer stands for. */
    public static String pointerKey(String part) {
        return part.replace("~1", "/").replace("~0", "~");
    }

    /** The JSON pointer (RFC 6901) of a field below {@code parent}. */
    public static String pointer(String parent, String key) {
        return parent + "/" + key.replace("~", "~0").replace("/", "~1");
    }
}
