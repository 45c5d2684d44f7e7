package dev.graphkeep.format;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.graphkeep.document.DocumentException;
import dev.graphkeep.document.Json;
import dev.graphkeep.graph.Edge;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** An object whose fields are being changed to fit Graphkeep, with a note in it of what they were, for the export. */
final class ImportedObject {
    private final ObjectNode json;
    private final String note;

    ImportedObject(ObjectNode original, String note) {
        this.json = Json.shallowCopy(original);
        if (json.has(note) && !json.get(note).isObject()) {
            throw new DocumentException("The field " + note + " is reserved for Graphkeep");
        }
        this.note = note;
    }

    /** Sets a field, or with null removes it. The note holds a list with its old value, or an empty one. */
    ImportedObject set(String field, @Nullable String value) {
        JsonNode old = json.get(field);
        if (value == null ? old != null : !TextNode.valueOf(value).equals(old)) {
            json.withObjectProperty(note)
                    .putIfAbsent(
                            field, old == null ? Json.array() : Json.array().add(old));
            if (value == null) {
                json.remove(field);
            } else {
                json.put(field, value);
            }
        }
        return this;
    }

    ObjectNode json() {
        return json;
    }

    /** The object as it was. */
    static ObjectNode undo(ObjectNode adapted, String note) {
        ObjectNode json = Json.shallowCopy(adapted).without(note);
        adapted.path(note).forEachEntry((field, old) -> {
            if (old.isEmpty()) {
                json.remove(field);
            } else {
                json.set(field, old.path(0));
            }
        });
        return json;
    }

    /** Gives an edge its id. One whose ends and handles another has taken gets a handle of its own, made from {@code ownId}. */
    ObjectNode asEdge(String ownId, Set<String> taken, String place) {
        String handle = json.path("targetHandle").asText("");
        for (int attempt = 0; ; attempt++) {
            String id = Edge.read(Json.shallowCopy(json).without("id"), place).id();
            if (taken.add(id)) {
                return set("id", id).json;
            }
            set("targetHandle", handle + "#" + ownId + (attempt == 0 ? "" : "-" + attempt));
        }
    }
}
