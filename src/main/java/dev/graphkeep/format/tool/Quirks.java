package dev.graphkeep.format.tool;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.core.JsonPointer;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.document.Json;
import dev.graphkeep.document.Sequences;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.eclipse.jgit.diff.Edit;
import org.jspecify.annotations.Nullable;

/**
 * The differences between a value that was built from a graph and the one in the file, by JSON pointer. Each has
 * {@code built} and {@code file}, either of which may be absent, or {@code after}, the key that its own key follows.
 */
final class Quirks {
    private static final String BUILT = "built";
    private static final String FILE = "file";
    private static final String AFTER = "after";
    private static final List<String> IDENTITY = List.of("id", "name", "node", "port");

    private final Map<String, Quirks> below = new LinkedHashMap<>();
    private JsonNode here = MissingNode.getInstance();

    private Quirks() {}

    static ObjectNode between(JsonNode built, JsonNode file) {
        ObjectNode quirks = Json.object();
        compare("", built, file, quirks);
        return quirks;
    }

    private static void compare(String path, @Nullable JsonNode built, @Nullable JsonNode file, ObjectNode quirks) {
        if (Json.identical(built, file)) {
            return;
        }
        if (built != null && file != null && built.isObject() && file.isObject()) {
            Stream.concat(Json.keys(file).stream(), Json.keys(built).stream())
                    .distinct()
                    .forEach(key -> compare(Json.pointer(path, key), built.get(key), file.get(key), quirks));
            compareOrder(path, Json.keys(built), Json.keys(file), quirks);
        } else if (built != null && file != null && matchByIndex(built, file)) {
            IntStream.range(0, file.size()).forEach(i -> compare(path + "/" + i, built.get(i), file.get(i), quirks));
        } else {
            ObjectNode quirk = quirks.withObjectProperty(path);
            Optional.ofNullable(built).ifPresent(value -> quirk.set(BUILT, value));
            Optional.ofNullable(file).ifPresent(value -> quirk.set(FILE, value));
        }
    }

    /**
     * Whether two lists hold the same things at the same places. Otherwise a quirk could turn one thing into another.
     */
    private static boolean matchByIndex(JsonNode built, JsonNode file) {
        if (!built.isArray() || !file.isArray() || built.size() > file.size()) {
            return false;
        }
        boolean outputs = Stream.concat(built.valueStream(), file.valueStream())
                .allMatch(each -> each.isArray() || each.isNull());
        return outputs
                || (built.size() == file.size()
                        && IntStream.range(0, file.size())
                                .allMatch(i -> built.get(i).isObject()
                                        && file.get(i).isObject()
                                        && IDENTITY.stream()
                                                .allMatch(key -> Json.same(
                                                        built.get(i).get(key),
                                                        file.get(i).get(key)))));
    }

    /** Notes as few keys as must be moved. */
    private static void compareOrder(String path, List<String> built, List<String> file, ObjectNode quirks) {
        for (Edit edit : Sequences.edits(built, file)) {
            for (int i = edit.getBeginB(); i < edit.getEndB(); i++) {
                quirks.withObjectProperty(Json.pointer(path, file.get(i))).put(AFTER, i == 0 ? null : file.get(i - 1));
            }
        }
    }

    /** A built value with those quirks of a note that still apply. */
    static JsonNode restore(JsonNode note, JsonNode built) {
        Quirks root = new Quirks();
        note.forEachEntry((key, quirk) -> {
            if (key.isEmpty() || key.startsWith("/")) {
                Quirks at = root;
                for (JsonPointer rest = JsonPointer.compile(key); !rest.matches(); rest = rest.tail()) {
                    at = at.below.computeIfAbsent(rest.getMatchingProperty(), none -> new Quirks());
                }
                at.here = quirk;
            }
        });
        return requireNonNullElse(root.apply(built), built);
    }

    private @Nullable JsonNode apply(@Nullable JsonNode built) {
        if (here.has(BUILT) || here.has(FILE)) {
            return Json.same(here.get(BUILT), built) ? here.get(FILE) : inOrderOf(here.path(FILE), built);
        }
        if (below.isEmpty() || built == null || !built.isContainerNode()) {
            return built;
        }
        return built.isObject() ? fields(built) : elements(built);
    }

    /** In an edited list, what the file had keeps its order, and the rest follows. */
    private static @Nullable JsonNode inOrderOf(JsonNode file, @Nullable JsonNode built) {
        if (built == null
                || !built.isArray()
                || !file.isArray()
                || built.valueStream().anyMatch(JsonNode::isNumber)) {
            return built;
        }
        List<JsonNode> order = file.valueStream().toList();
        return Json.array()
                .addAll(built.valueStream()
                        .sorted(Comparator.comparingInt(
                                element -> order.contains(element) ? order.indexOf(element) : order.size()))
                        .toList());
    }

    private ArrayNode elements(JsonNode built) {
        ArrayNode list = Json.array();
        for (int i = 0; ; i++) {
            Quirks quirks = below.get(String.valueOf(i));
            JsonNode element = quirks == null ? built.get(i) : quirks.apply(built.get(i));
            if (element == null) {
                return list;
            }
            list.add(element);
        }
    }

    private ObjectNode fields(JsonNode built) {
        ObjectNode values = ToolFields.copy(built);
        below.forEach((key, quirks) -> Optional.ofNullable(quirks.apply(built.get(key)))
                .ifPresentOrElse(value -> values.set(key, value), () -> values.remove(key)));
        Deque<String> next = new ArrayDeque<>();
        Map<String, List<String>> followers = new HashMap<>();
        for (String key : Json.keys(values)) {
            JsonNode after = below.containsKey(key) ? below.get(key).here.path(AFTER) : MissingNode.getInstance();
            if (after.isNull()) {
                next.addFirst(key);
            } else if (after.isTextual() && values.has(after.asText())) {
                followers
                        .computeIfAbsent(after.asText(), none -> new ArrayList<>())
                        .add(key);
            } else {
                next.addLast(key);
            }
        }
        ObjectNode ordered = Json.object();
        while (!next.isEmpty()) {
            String key = next.removeFirst();
            ordered.set(key, values.get(key));
            followers.getOrDefault(key, List.of()).forEach(next::addFirst);
        }
        // A merge can leave keys that follow each other in a circle.
        return ordered.setAll(values);
    }
}
