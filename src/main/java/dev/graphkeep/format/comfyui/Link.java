package dev.graphkeep.format.comfyui;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.document.DocumentException;
import dev.graphkeep.document.Json;
import dev.graphkeep.format.tool.ToolFields;
import java.util.List;
import java.util.stream.IntStream;

/** An entry of a scope's list of links, which version 0.4 writes as a list and version 1 as an object. */
record Link(JsonNode id, JsonNode source, int output, JsonNode target, int input, JsonNode type) {
    private static final List<String> FIELDS =
            List.of("id", "origin_id", "origin_slot", "target_id", "target_slot", "type");

    static Link read(JsonNode json, String place) {
        List<JsonNode> parts = IntStream.range(0, FIELDS.size())
                .mapToObj(i -> json.isArray() ? json.path(i) : json.path(FIELDS.get(i)))
                .toList();
        if (!parts.stream().limit(5).allMatch(JsonNode::isValueNode)) {
            throw new DocumentException(
                    "Expected a link with its " + String.join(", ", FIELDS.subList(0, 5)) + " at " + place);
        }
        return new Link(
                parts.get(0),
                parts.get(1),
                parts.get(2).asInt(-1),
                parts.get(3),
                parts.get(4).asInt(-1),
                parts.get(5));
    }

    /** What else an object has. */
    static ObjectNode rest(JsonNode json) {
        return ToolFields.copy(json, "parentId").without(FIELDS);
    }

    static ObjectNode keyed(JsonNode links) {
        return ToolFields.keyed(links, link -> (link.isArray() ? link.path(0) : link.path("id")).asText());
    }

    ArrayNode toList() {
        return Json.array()
                .add(id)
                .add(source)
                .add(output)
                .add(target)
                .add(input)
                .add(type);
    }

    ObjectNode toObject() {
        ArrayNode parts = toList();
        ObjectNode json = Json.object();
        IntStream.range(0, FIELDS.size()).forEach(i -> json.set(FIELDS.get(i), parts.get(i)));
        return json;
    }
}
