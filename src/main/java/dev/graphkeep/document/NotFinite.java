package dev.graphkeep.document;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.Set;

/**
 * {@code NaN} and {@code Infinity}, which Python writes into JSON although JSON has no such numbers. They are never
 * stored: a graph holds {@code {"graphkeepNumber": "NaN"}} in their place.
 */
public final class NotFinite {
    private static final String FIELD = "graphkeepNumber";
    private static final Set<String> SPELLINGS = Set.of("NaN", "Infinity", "-Infinity");

    private NotFinite() {}

    private static boolean isOne(JsonNode value) {
        return value.isNumber() && SPELLINGS.contains(value.asText());
    }

    /** Refuses a value that holds one. */
    public static void refuseIn(JsonNode value) {
        if (isOne(value)) {
            throw new DocumentException("Invalid JSON: there is no number " + value.asText()
                    + ", except in the settings of a ComfyUI node");
        }
        value.forEach(NotFinite::refuseIn);
    }

    public static JsonNode toObjects(JsonNode value) {
        return Json.replacing(value, each -> isOne(each) ? Json.object().put(FIELD, each.asText()) : null);
    }

    public static JsonNode fromObjects(JsonNode value) {
        return Json.replacing(
                value,
                each -> each.size() == 1 && SPELLINGS.contains(each.path(FIELD).asText())
                        ? ExactNumber.asSpelled(each.path(FIELD).asText())
                        : null);
    }
}
