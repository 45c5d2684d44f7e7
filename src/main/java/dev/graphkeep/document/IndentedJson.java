package dev.graphkeep.document;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.Iterator;

/** Writes JSON as JavaScript's {@code JSON.stringify(value, null, 2)} does, so that older writers' files diff cleanly. */
final class IndentedJson {
    private IndentedJson() {}

    static void write(JsonNode value, Pieces out) {
        write(value, "\n", out);
        out.append('\n');
    }

    private static void write(JsonNode value, String margin, Pieces out) {
        if (!value.isContainerNode()) {
            out.append(value.isTextual() ? Escapes.quoted(value.asText(), false) : value.asText());
            return;
        }
        String inner = margin + "  ";
        Iterator<String> keys = value.fieldNames();
        String separator = "";
        out.append(value.isObject() ? '{' : '[');
        for (JsonNode child : value) {
            out.append(separator).append(inner);
            if (keys.hasNext()) {
                out.append(Escapes.quoted(keys.next(), false)).append(": ");
            }
            write(child, inner, out);
            separator = ",";
        }
        out.append(value.isEmpty() ? "" : margin).append(value.isObject() ? '}' : ']');
    }
}
