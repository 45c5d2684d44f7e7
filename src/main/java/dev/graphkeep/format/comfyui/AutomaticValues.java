package dev.graphkeep.format.comfyui;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.document.Json;
import dev.graphkeep.format.tool.Sides;
import dev.graphkeep.graph.Graph;
import dev.graphkeep.graph.Node;
import java.util.Set;

/**
 * Values that ComfyUI changes by itself: a seed that is drawn anew for each run, and the version of a node's package.
 */
final class AutomaticValues {
    private static final Set<String> CONTROLS = Set.of("randomize", "increment", "decrement");

    private AutomaticValues() {}

    /** Where both sides changed such a value, ours stands. */
    static Sides align(Sides sides) {
        Graph theirs = sides.theirs();
        for (Node node : sides.theirs().nodes().values()) {
            Node base = sides.base().nodes().get(node.id());
            Node ours = sides.ours().nodes().get(node.id());
            if (base != null && ours != null && !base.equals(ours) && !base.equals(node)) {
                theirs = theirs.with(
                        aligned(base.json(), ours.json(), node.json().deepCopy()));
            }
        }
        return new Sides(sides.base(), sides.ours(), theirs);
    }

    private static Node aligned(JsonNode base, JsonNode ours, ObjectNode theirs) {
        String version = "/config/properties/ver";
        if (theirs.at("/config/properties") instanceof ObjectNode properties
                && properties.has("ver")
                && ours.at(version).isTextual()
                && !ours.at(version).equals(base.at(version))) {
            properties.set("ver", ours.at(version));
        }
        JsonNode mine = ours.at("/config/widgets_values");
        if (theirs.at("/config/widgets_values") instanceof ArrayNode values
                && mine.isArray()
                && values.size() == mine.size()) {
            for (int i = 0; i + 1 < values.size(); i++) {
                if (CONTROLS.contains(values.get(i + 1).asText())
                        && CONTROLS.contains(mine.get(i + 1).asText())
                        && !Json.same(mine.get(i), base.at("/config/widgets_values/" + i))) {
                    values.set(i, mine.get(i));
                }
            }
        }
        return Node.read(theirs, "");
    }
}
