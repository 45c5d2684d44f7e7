package dev.graphkeep.graph.merge;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.document.Json;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A node's parent, and the fields that mean something only within that parent. They always come from one side. */
final class Placement {
    static final String PARENT = "parentId";
    private static final List<String> FIELDS =
            List.of(PARENT, "parentNode", "position", "positionAbsolute", "extent", "expandParent");

    private Placement() {}

    /** Null for a node that has none, however that is written. */
    static @Nullable JsonNode parentOf(JsonNode node) {
        return node.path(PARENT).asText("").isEmpty() ? null : node.get(PARENT);
    }

    /** A node in a parent, placed as the first of its versions that has that parent is. */
    static ObjectNode in(@Nullable JsonNode parent, JsonNode node, Versions versions) {
        JsonNode wanted = parent == null || parent.isNull() ? null : parent;
        ObjectNode copy = Json.shallowCopy((ObjectNode) node);
        return Stream.of(versions.ours(), versions.theirs(), versions.base())
                .filter(Objects::nonNull)
                .filter(version -> Json.same(parentOf(version), wanted))
                .findFirst()
                .map(source -> as(source, node))
                .orElseGet(() -> wanted == null ? copy.without(PARENT) : copy.set(PARENT, wanted));
    }

    /** A node, placed as another is. */
    static ObjectNode as(JsonNode source, JsonNode node) {
        ObjectNode placed = Json.shallowCopy((ObjectNode) node);
        for (String field : FIELDS) {
            if (source.has(field)) {
                placed.set(field, source.get(field));
            } else {
                placed.remove(field);
            }
        }
        return placed;
    }
}
