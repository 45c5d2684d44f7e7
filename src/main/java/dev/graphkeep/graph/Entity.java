package dev.graphkeep.graph;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.document.Json;
import org.jspecify.annotations.Nullable;

/** A node or an edge: an id and the JSON object that was saved under it, with all of its fields. */
public sealed interface Entity permits Node, Edge {
    String id();

    ObjectNode json();

    /** Whether two entities, either of which may be absent, hold the same. */
    static boolean same(@Nullable Entity a, @Nullable Entity b) {
        return Json.same(a == null ? null : a.json(), b == null ? null : b.json());
    }
}
