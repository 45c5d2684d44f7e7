package dev.graphkeep.document;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.Iterator;
import java.util.regex.Pattern;

/**
 * Writes block-style YAML that 1.1 and 1.2 readers take the same way. The libraries' emitters each quote for one
 * version only, fold long lines, and give up on a literal block when a line ends in a space.
 */
final class YamlWriter {
    /** Readers need the colon within 1,024 characters of the start of an implicit key. */
    private static final int LONGEST_IMPLICIT_KEY = 1000;

    private static final String INDICATORS = "-?:,[]{}#&*!|>'\"%@` ";

    /** Booleans, nulls, numbers in any base, dates and the special keys of either version, matched generously. */
    private static final Pattern LOOKALIKE = Pattern.compile(
            "y|n|yes|no|on|off|true|false|null|~|<<|<{7}.*|=|[-+]?\\.(inf|nan)|[-+]?0[xob][0-9a-f_]*+"
                    + "|[-+]?[0-9._][0-9._:,]*+(e[-+]?[0-9_]*+)?|[-+]?e[-+]?[0-9]++|\\d{4}-\\d\\d?-\\d\\d?([t ].*)?|\\.\\.\\..*|\\+",
            Pattern.CASE_INSENSITIVE);

    /** YAML 1.1 reads an exponent only after a decimal point and with a sign. */
    private static final Pattern PORTABLE_NUMBER = Pattern.compile("-?\\d++(\\.\\d++([eE][-+]\\d++)?)?");

    private final Pieces out;

    private YamlWriter(Pieces out) {
        this.out = out;
    }

    static void write(JsonNode value, Pieces out) {
        YamlWriter writer = new YamlWriter(out);
        if (isBlock(value)) {
            writer.block(value, "");
        } else {
            writer.out.append(inline(value)).append('\n');
        }
    }

    private static boolean isBlock(JsonNode value) {
        return value.isContainerNode() && !value.isEmpty();
    }

    /** Writes a non-empty object or list, whose first line the caller has already indented. */
    private void block(JsonNode value, String margin) {
        String inner = margin + "  ";
        Iterator<String> keys = value.fieldNames();
        String indent = "";
        for (JsonNode child : value) {

            out.append(indent);
            indent = margin;
            if (value.isObject()) {
                key(keys.next(), margin);
            } else {
                out.append('-');
            }
            if (isBlock(child)) {
                out.append(value.isObject() ? "\n" + inner : " ");
                block(child, inner);
            } else if (child.isTextual() && fitsLiteralBlock(child.asText())) {
                literalBlock(child.asText(), inner);
            } else {
                out.append(' ').append(inline(child)).append('\n');
            }
        }
    }

    private void key(String key, String margin) {
        // Every position has this key, and the 1.1 readers in common use leave it alone.
        String written = key.equals("y") ? key : string(key);
        out.append(written.length() > LONGEST_IMPLICIT_KEY ? "? " + written + "\n" + margin : written)
                .append(':');
    }

    private static String inline(JsonNode value) {
        return switch (value.getNodeType()) {
            case OBJECT -> "{}";
            case ARRAY -> "[]";
            case STRING -> string(value.asText());
            case NUMBER ->
                PORTABLE_NUMBER.matcher(value.asText()).matches() ? value.asText() : "!!float " + value.asText();
            default -> value.asText();
        };
    }

    private static String string(String text) {
        boolean plain = !text.isEmpty()
                && INDICATORS.indexOf(text.charAt(0)) < 0
                && !text.endsWith(" ")
                && !text.endsWith(":")
                && !text.contains(": ")
                && !text.contains(" #")
                && isPrintable(text, false)
                && !LOOKALIKE.matcher(text).matches();
        return plain ? text : Escapes.quoted(text, true);
    }

    /** Readers disagree about a block whose last line holds only blanks, so such text is quoted. */
    private static boolean fitsLiteralBlock(String text) {
        if (text.indexOf('\n') < 0) {
            return false;
        }
        int end = text.length();
        while (end > 0 && text.charAt(end - 1) == '\n') {
            end--;
        }
        return !text.substring(text.lastIndexOf('\n', end - 1) + 1, end).isBlank() && isPrintable(text, true);
    }

    private static boolean isPrintable(String text, boolean withLineBreaks) {
        for (int i = 0; i < text.length(); ) {
            int c = text.codePointAt(i);
            if (!Escapes.printable(c) && !(withLineBreaks && (c == '\n' || c == '\t'))) {
                return false;
            }
            i += Character.charCount(c);
        }
        return true;
    }

    private void literalBlock(String text, String margin) {
        out.append(text.charAt(0) <= ' ' ? " |2" : " |");
        out.append(text.endsWith("\n\n") ? "+" : text.endsWith("\n") ? "" : "-").append('\n');
        text.lines()
                .forEach(line ->
                        out.append(line.isEmpty() ? "" : margin).append(line).append('\n'));
    }
}
