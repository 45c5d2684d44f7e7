package dev.graphkeep.document;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.TextNode;
import java.util.regex.Pattern;

/**
 * YAML as PyYAML writes it. It leaves texts such as {@code 1e5} and {@code 09} unquoted, which YAML 1.2 reads as
 * numbers.
 */
public final class YamlOfPython {
    private static final Pattern NUMBER =
            Pattern.compile("[-+]?(0[0-7]*+|[1-9]\\d*+|0x\\p{XDigit}++)|([-+]?\\d++\\.\\d*+|\\.\\d++)([eE][-+]\\d++)?");

    private YamlOfPython() {}

    static boolean isNumber(String plainScalar) {
        return NUMBER.matcher(plainScalar).matches();
    }

    /** A document that was read as YAML 1.2, with those values as texts. */
    public static JsonNode read(JsonNode document) {
        return Json.replacing(
                document,
                value -> value instanceof ExactNumber number && number.isTextToPython()
                        ? TextNode.valueOf(number.source())
                        : null);
    }
}
