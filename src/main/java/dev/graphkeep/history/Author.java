package dev.graphkeep.history;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.document.Json;

/** Who made an entry. The email may be empty. */
public record Author(String name, String email) {
    /** Someone who changed the files directly. */
    public static final Author EXTERNAL_EDIT = new Author("external edit", "");

    /** For versions from writers that recorded no author. */
    public static final Author UNKNOWN = new Author("unknown", "");

    public ObjectNode toJson() {
        return Json.object().put("name", name).put("email", email);
    }
}
