package dev.graphkeep.history;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.BooleanNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.document.Json;
import java.util.List;

/**
 * What an entry keeps of a request that had an {@code Idempotency-Key}, so that a repeat can get the same answer. It is
 * committed with the entry, and so is there exactly if the write happened.
 *
 * @param key a digest of the key
 * @param request a digest of the request
 * @param created whether the write made the graph, or brought it back
 * @param merged whether it was merged with edits that its sender had not seen
 * @param unchanged whether it changed nothing, so that the entry is there only for this receipt
 */
public record Receipt(
        String key, String request, boolean created, boolean merged, boolean unchanged, List<String> warnings) {
    private static final int MOST_WARNINGS = 50;

    /** For a request that has yet to be carried out. */
    public static Receipt of(String key, String request) {
        return new Receipt(key, request, false, false, false, List.of());
    }

    public Receipt withOutcome(boolean created, boolean merged, boolean unchanged, List<String> warnings) {
        return new Receipt(
                key,
                request,
                created,
                merged,
                unchanged,
                warnings.stream().limit(MOST_WARNINGS).toList());
    }

    /** What is false or empty is left out. */
    public ObjectNode toJson() {
        ObjectNode json = Json.object()
                .put("key", key)
                .put("request", request)
                .put("created", created)
                .put("merged", merged)
                .put("unchanged", unchanged);
        json.removeIf(BooleanNode.FALSE::equals);
        return warnings.isEmpty() ? json : json.set("warnings", Json.texts(warnings));
    }

    public static Receipt read(JsonNode json) {
        return new Receipt(
                json.path("key").asText(),
                json.path("request").asText(),
                json.path("created").asBoolean(),
                json.path("merged").asBoolean(),
                json.path("unchanged").asBoolean(),
                json.path("warnings").valueStream().map(JsonNode::asText).toList());
    }
}
