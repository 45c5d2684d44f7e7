package dev.graphkeep.history;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.document.Json;
import java.util.List;

/**
 * What a move did, where it left the active version and the graph's visibility alone.
 *
 * @param tag the name of the tag that was set or removed, or empty
 * @param version the version that this tag names or named; 0 if there is no tag, or a copy of the log lacks the version
 */
public record Action(String type, String tag, long version) {
    public static final Action REDACTED = new Action("redacted", "", 0);

    public static Action tagged(String tag, long version) {
        return new Action("tagged", tag, version);
    }

    public static Action untagged(String tag, long version) {
        return new Action("untagged", tag, version);
    }

    /** Whether the version must be kept from now on. */
    public boolean setsTag() {
        return type.equals("tagged") && version > 0;
    }

    /**
     * For a store to call under its lock, since pruning moves no head and so is not noticed by the compare-and-swap.
     */
    public void requireVersionIn(List<Entry> kept) {
        if (kept.stream().noneMatch(entry -> entry.version() == version)) {
            throw new HistoryException.NotFound("Version " + version + " is no longer kept, and cannot be tagged");
        }
    }

    ObjectNode toJson() {
        ObjectNode json = Json.object().put("type", type);
        return tag.isEmpty() ? json : json.put("tag", tag).put("version", version);
    }

    static Action read(JsonNode json) {
        return new Action(
                json.path("type").asText(),
                json.path("tag").asText(),
                json.path("version").asLong());
    }
}
