package dev.graphkeep.history;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.document.Fields;
import dev.graphkeep.document.Json;

/** A name for a version, with a note that may be empty. */
public record Tag(long version, String note) {
    /** The note is left out if it is empty. */
    public ObjectNode toJson() {
        ObjectNode json = Json.object().put("version", version);
        return note.isEmpty() ? json : json.put("note", note);
    }

    static Tag read(JsonNode json) {
        Fields fields = Fields.of(json);
        return new Tag(fields.count("version"), fields.optionalText("note").orElse(""));
    }
}
