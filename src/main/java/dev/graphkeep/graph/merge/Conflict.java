package dev.graphkeep.graph.merge;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.document.Json;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Two edits that cannot both stand.
 *
 * @param partial for a text or a list, how far it did merge
 * @param involves for edits that are invalid only together, every place that choosing a side may undo
 */
public record Conflict(
        Place place,
        Versions versions,
        String reason,
        @Nullable PartialMerge partial,
        List<Place> involves) {
    public Conflict(Place place, Versions versions, String reason) {
        this(place, versions, reason, null, List.of());
    }

    /** The value when a side is chosen, which keeps both sides' edits outside the hunks. */
    @Nullable
    JsonNode taking(Versions.Side side) {
        return partial == null ? versions.get(side) : partial.taking(side);
    }

    /** An absent value is null here, and {@code absent} tells it from a null one. */
    public ObjectNode toJson() {
        ObjectNode json = place.toJson().put("reason", reason);
        List<String> absent = new ArrayList<>();
        for (Versions.Side side : Versions.Side.values()) {
            json.set(side.key(), versions.get(side));
            if (versions.get(side) == null) {
                absent.add(side.key());
            }
        }
        json.set("absent", Json.texts(absent));
        if (!involves.isEmpty()) {
            json.set("involves", Json.array(involves, Place::toJson));
        }
        return partial == null ? json : json.set("hunks", partial.hunksToJson());
    }

    /** This and another conflict at its place, as one that shows all that a choice may cost. */
    Conflict and(Conflict other) {
        Conflict wider = involves.isEmpty() && !other.involves.isEmpty() ? other : this;
        return new Conflict(
                place,
                wider.versions,
                wider.reason,
                wider.partial,
                Stream.concat(involves.stream(), other.involves.stream())
                        .distinct()
                        .toList());
    }

    public String describe() {
        return place.describe() + ": " + reason;
    }
}
