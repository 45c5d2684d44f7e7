package dev.graphkeep.template;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.document.Fields;
import java.util.List;
import java.util.Optional;

/** A kind of node: the handles that it offers and the config that it takes. A list of ports that is left out allows any. */
record Template(
        String name,
        Optional<List<String>> sourcePorts,
        Optional<List<String>> targetPorts,
        Optional<ConfigSchema> schema,
        ObjectNode json) {
    static Template read(JsonNode json, String place) {
        Fields fields = Fields.of(json, place);
        return new Template(
                fields.text("name"),
                fields.optionalList("sourcePorts", Fields::text),
                fields.optionalList("targetPorts", Fields::text),
                fields.optionalObject("configSchema").map(ConfigSchema::compile),
                fields.withText("name", "title", "kind"));
    }
}
