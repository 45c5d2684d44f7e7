package dev.graphkeep.history;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.document.Fields;
import dev.graphkeep.document.Json;

/** A version of another graph of the same account. */
public record VersionRef(String graph, long version) {
    public static VersionRef read(Fields fields) {
        return new VersionRef(fields.text("graph"), fields.count("version"));
    }

    public ObjectNode toJson() {
        return Json.object().put("graph", graph).put("version", version);
    }
}
