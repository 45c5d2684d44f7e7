package dev.graphkeep.graph.merge;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.document.Json;
import dev.graphkeep.document.Text;
import java.util.ArrayList;
import java.util.List;

/** Two edits that cannot both stand. */
public record Conflict(Place place, Versions versions, String reason) {
    /** An absent value is null here, and {@code absent} tells it from a null one. */
    public ObjectNode toJson() {
        ObjectNode json = Json.object()
                .put("subject", place.subject())
                .put("id", place.id())
                .put("path", place.path())
                .put("reason", reason);
        List<String> absent = new ArrayList<>();
        for (Versions.Side side : Versions.Side.values()) {
            json.set(side.key(), versions.get(side));
            if (versions.get(side) == null) {
                absent.add(side.key());
            }
        }
        return json.set("absent", Json.texts(absent));
    }

    public String describe() {
        return place.subject() + (place.id().isEmpty() ? "" : " " + Text.quote(place.id()))
                + (place.path().isEmpty() ? "" : " at " + Text.quote(place.path())) + ": " + reason;
    }
}
