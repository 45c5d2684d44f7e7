package dev.graphkeep.graph.merge;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.document.Json;
import dev.graphkeep.document.Text;

/**
 * Where a conflict is.
 *
 * @param subject {@code node}, {@code edge}, {@code variable} or {@code graph}
 * @param id that thing's id; empty for the graph
 * @param path a JSON pointer into it, except that an element of a keyed list is named by its key, as {@code [name=a]}
 */
public record Place(String subject, String id, String path) {
    public static Place of(String subject, String id) {
        return new Place(subject, id, "");
    }

    /** The node, edge, variable or graph that this place is in. */
    Place whole() {
        return of(subject, id);
    }

    String describe() {
        return subject + (id.isEmpty() ? "" : " " + Text.quote(id)) + (path.isEmpty() ? "" : " at " + Text.quote(path));
    }

    ObjectNode toJson() {
        return Json.object().put("subject", subject).put("id", id).put("path", path);
    }

    Place below(String key) {
        return new Place(subject, id, Json.pointer(path, key));
    }
}
