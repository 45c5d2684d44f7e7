package dev.graphkeep.database;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.graphkeep.document.Json;
import dev.graphkeep.document.Text;
import java.util.Map;
import java.util.regex.Pattern;

/** What PostgreSQL cannot hold as it is. */
public final class Storable {
    private static final Pattern PLAIN_NUMBER = Pattern.compile("(?!-0(\\.0*)?$)-?\\d{1,1000}+(\\.\\d{1,1000}+)?");

    private Storable() {}

    /** The text with each NUL and half of a surrogate pair replaced. */
    public static String text(String text) {
        return Text.asKey(text).replace('\0', (char) 0xFFFD);
    }

    /** Whether {@code jsonb} gives back the value with every character and digit as it was. It never keeps key order. */
    public static boolean survivesJsonb(JsonNode value) {
        return survives(value, true);
    }

    /** The same, and quicker where the value's compact JSON has no escape that could be a NUL or half of a pair. */
    public static boolean survivesJsonb(JsonNode value, String compact) {
        return survives(value, compact.contains("\\u"));
    }

    private static boolean survives(JsonNode value, boolean checkText) {
        for (Map.Entry<String, JsonNode> field : value.properties()) {
            if (field.getKey().indexOf(0) >= 0) {
                return false;
            }
        }
        for (JsonNode child : value) {
            if (!survives(child, checkText)) {
                return false;
            }
        }
        return value.isTextual()
                ? !checkText || text(value.asText()).equals(value.asText())
                : !value.isNumber()
                        || value.isInt()
                        || PLAIN_NUMBER.matcher(value.asText()).matches();
    }

    /** The nearest value that {@code jsonb} takes. A number beyond its range becomes text. */
    public static JsonNode forJsonb(JsonNode value) {
        if (value.isObject()) {
            ObjectNode object = Json.object();
            value.forEachEntry((key, child) -> object.set(text(key), forJsonb(child)));
            return object;
        }
        if (value.isArray()) {
            return Json.array(value, Storable::forJsonb);
        }
        return value.isTextual() || (value.isNumber() && value.asText().matches(".{1000,}|.*[eE][-+]?\\d{4,}"))
                ? TextNode.valueOf(text(value.asText()))
                : value;
    }
}
