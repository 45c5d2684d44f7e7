package dev.graphkeep.document;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.BooleanNode;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.TextNode;
import java.math.BigInteger;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.snakeyaml.engine.v2.events.ScalarEvent;

/** Gives a YAML scalar its type by the 1.2 core schema, in which {@code no} and a date are text. */
final class YamlScalars {
    private static final String CORE = "tag:yaml.org,2002:";
    private static final Pattern DECIMAL = Pattern.compile("([-+]?)(?=\\.?\\d)0*+(\\d*+)(\\.\\d*+)?([eE][-+]?\\d++)?");
    private static final Pattern HEX_OR_OCTAL = Pattern.compile("0x[0-9a-fA-F]{1,1000}|0o[0-7]{1,1000}");
    private static final Pattern NOT_FINITE = Pattern.compile("[-+]?\\.(inf|Inf|INF)|\\.(nan|NaN|NAN)");

    private YamlScalars() {}

    static JsonNode resolve(ScalarEvent scalar) {
        String text = scalar.getValue();
        String tag = scalar.getTag().orElse(scalar.isPlain() ? "?" : "!").replace(CORE, "!!");
        return switch (tag) {
            case "?" -> ExactNumber.untagged(plain(text));
            case "!", "!!str", "!!timestamp" -> TextNode.valueOf(text);
            case "!!int", "!!float" -> tagged(tag, text, JsonNode::isNumber);
            case "!!bool" -> tagged(tag, text, JsonNode::isBoolean);
            case "!!null" -> tagged(tag, text, JsonNode::isNull);
            default -> throw new DocumentException(unsupported(tag));
        };
    }

    /** Whether an object or a list may carry the tag. */
    static boolean isCollectionTag(String tag) {
        return tag.equals("!") || tag.equals(CORE + "map") || tag.equals(CORE + "seq");
    }

    static String unsupported(String tag) {
        return "The tag " + Text.quote(tag) + " has no meaning in JSON";
    }

    private static JsonNode tagged(String tag, String text, Predicate<JsonNode> fits) {
        JsonNode value = plain(text);
        if (!fits.test(value)) {
            throw new DocumentException(Text.quote(text) + " is not a " + tag);
        }
        return value;
    }

    private static JsonNode plain(String text) {
        return switch (text) {
            case "", "~", "null", "Null", "NULL" -> NullNode.getInstance();
            case "true", "True", "TRUE" -> BooleanNode.TRUE;
            case "false", "False", "FALSE" -> BooleanNode.FALSE;
            default -> text.charAt(0) > '9' ? TextNode.valueOf(text) : numberOrText(text);
        };
    }

    private static JsonNode numberOrText(String text) {
        Matcher decimal = DECIMAL.matcher(text);
        if (decimal.matches()) {
            String fraction = requireNonNullElse(decimal.group(3), "");
            String literal = (text.startsWith("-") ? "-" : "")
                    + (decimal.group(2).isEmpty() ? "0" : decimal.group(2))
                    + (fraction.equals(".") ? ".0" : fraction)
                    + requireNonNullElse(decimal.group(4), "");
            return ExactNumber.of(literal.equals(text) ? text : literal, text);
        }
        if (HEX_OR_OCTAL.matcher(text).matches()) {
            return ExactNumber.of(new BigInteger(text.substring(2), text.charAt(1) == 'x' ? 16 : 8).toString(), text);
        }
        if (NOT_FINITE.matcher(text).matches()) {
            throw new DocumentException("JSON has no number " + text + " (quote it to keep it as text)");
        }
        return TextNode.valueOf(text);
    }
}
