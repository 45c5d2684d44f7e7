package dev.graphkeep.flowfile.diff;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import dev.graphkeep.document.Json;
import dev.graphkeep.document.Sequences;
import dev.graphkeep.flowfile.Labels;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One value that differs, by JSON pointer. Null is absent. */
public record FieldChange(
        String path, @Nullable JsonNode before, @Nullable JsonNode after) {
    private static final int LONGEST_INLINE = 60;

    static List<FieldChange> between(JsonNode before, JsonNode after) {
        List<FieldChange> changes = new ArrayList<>();
        compare("", before, after, changes);
        return changes;
    }

    private static void compare(
            String path, @Nullable JsonNode before, @Nullable JsonNode after, List<FieldChange> changes) {
        // A group's box, in ComfyUI, is layout.
        if (Json.same(before, after) || path.matches(".*/groups/[^/]+/bounding")) {
            return;
        }
        JsonNode either = requireNonNullElse(after, before);
        JsonNode was = requireNonNullElse(before, MissingNode.getInstance());
        JsonNode is = requireNonNullElse(after, MissingNode.getInstance());
        boolean oneKind = before == null || after == null || before.getNodeType() == after.getNodeType();
        if (oneKind && either.isObject() && was.size() + is.size() > 0) {
            Stream.concat(is.propertyStream(), was.propertyStream())
                    .map(Map.Entry::getKey)
                    .distinct()
                    .forEach(key -> compare(Json.pointer(path, key), was.get(key), is.get(key), changes));
        } else if (oneKind
                && either.isArray()
                && (!(was.isEmpty() || is.isEmpty()) || !isShortList(was) || !isShortList(is))) {
            int[] counterparts = was.size() == is.size() && !is.path(0).isObject()
                    ? IntStream.range(0, is.size()).toArray()
                    : Sequences.counterparts(was, is);
            Set<Integer> kept = IntStream.of(counterparts).boxed().collect(Collectors.toSet());
            IntStream.range(0, was.size())
                    .filter(i -> !kept.contains(i))
                    .forEach(i -> compare(path + "/" + i, was.get(i), null, changes));
            IntStream.range(0, is.size())
                    .forEach(i -> compare(path + "/" + i, was.get(counterparts[i]), is.get(i), changes));
        } else if (!path.equals("/config") || !either.isObject()) {
            changes.add(new FieldChange(path, before, after));
        }
    }

    private static boolean isShortList(JsonNode list) {
        return list.valueStream().allMatch(element -> element.isValueNode() && !isLong(element));
    }

    private static boolean isLong(@Nullable JsonNode value) {
        return value != null
                && value.isTextual()
                && (value.asText().contains("\n") || value.asText().length() > LONGEST_INLINE);
    }

    /**
     * Whether it says nothing about a new node. ComfyUI gives each one a mode, and the name and version of its package.
     */
    boolean isBlank() {
        return after == null
                || (path.equals("/config/mode") && after.asText().equals("0"))
                || path.matches("/config/properties/(cnr_id|aux_id|ver|Node name for S&R)")
                || after.isNull()
                || (after.isContainerNode() ? after.isEmpty() : after.asText().isEmpty());
    }

    String name() {
        return Labels.ofPath(path);
    }

    /** Whether it reads better as lines than as two values. */
    boolean isLong() {
        return isLong(before) || isLong(after);
    }

    List<String> lines() {
        return LineDiff.between(text(before), text(after));
    }

    private static String text(@Nullable JsonNode value) {
        return value == null ? "" : value.isTextual() ? value.asText() : value.toString();
    }

    /** Both values on one line. */
    String inline() {
        return before == null ? String.valueOf(after) : before + " -> " + (after == null ? "(removed)" : after);
    }
}
