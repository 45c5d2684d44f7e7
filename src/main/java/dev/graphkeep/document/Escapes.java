package dev.graphkeep.document;

import java.util.HexFormat;

/** Double-quoted strings, in the escapes that JSON and YAML share. */
final class Escapes {
    private Escapes() {}

    /** Quotes the text. With {@code strict}, all that is not {@link #printable} is escaped, else only what JSON requires. */
    static String quoted(String text, boolean strict) {
        StringBuilder out = new StringBuilder(text.length() + 2).append('"');
        for (int i = 0; i < text.length(); ) {
            int c = text.codePointAt(i);
            i += Character.charCount(c);
            int simple = c > '\\' ? -1 : "\"\\\n\r\t\b\f".indexOf(c);
            if (simple >= 0) {
                out.append('\\').append("\"\\nrtbf".charAt(simple));
            } else if (strict ? printable(c) : (c >= ' ' && !isSurrogate(c))) {
                out.appendCodePoint(c);
            } else {
                out.append("\\u").append(HexFormat.of().toHexDigits((char) c));
            }
        }
        return out.append('"').toString();
    }

    /** Whether every YAML version takes the code point literally, and none as a line break or a mark. */
    static boolean printable(int c) {
        if (c < 0xA0) {
            return c >= ' ' && c < 0x7F;
        }
        return !isSurrogate(c) && c != 0x2028 && c != 0x2029 && c != 0xFEFF && c != 0xFFFE && c != 0xFFFF;
    }

    private static boolean isSurrogate(int c) {
        return c >= Character.MIN_SURROGATE && c <= Character.MAX_SURROGATE;
    }
}
