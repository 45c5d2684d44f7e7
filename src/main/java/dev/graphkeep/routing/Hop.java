package dev.graphkeep.routing;

import com.fasterxml.jackson.databind.JsonNode;
import dev.graphkeep.document.Fields;
import dev.graphkeep.document.Json;

/**
 * A document that has finished at a node.
 *
 * @param hops how many edges it has taken so far
 */
public record Hop(String node, JsonNode document, JsonNode metadata, long hops) {
    public static Hop read(Fields fields) {
        return new Hop(
                fields.text("node"),
                fields.optional("document").orElseGet(Json::object),
                fields.optional("metadata").orElseGet(Json::object),
                fields.optionalCount("hops").orElse(0L));
    }
}
