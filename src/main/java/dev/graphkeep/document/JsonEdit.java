package dev.graphkeep.document;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Changes a JSON file that someone else wrote. What stays the same keeps its text, keys keep their order, and what is
 * new is laid out like its neighbours.
 */
public final class JsonEdit {
    private static final Pattern FIRST_INDENT = Pattern.compile("\\A\\s*[\\[{]\\s*?(\\r?\\n)([ \\t]*)\\S");
    private static final Pattern ESCAPED_BEYOND_ASCII = Pattern.compile("(?<!\\\\)\\\\u(?!00[0-7])\\p{XDigit}{4}");

    private final String text;
    private final StringBuilder out = new StringBuilder();
    private final String newline;
    private final String indent;
    private final String space;
    private final boolean asciiOnly;
    private int at;

    /** Where a value stands in the text. {@code lead} is where its key starts, if it has one. */
    private record Span(JsonNode value, int lead, int start, int end, List<Span> inner) {}

    private JsonEdit(String text) {
        this.text = text;
        Matcher first = FIRST_INDENT.matcher(text);
        boolean indented = first.find();
        this.newline = indented ? first.group(1) : "";
        this.indent = indented ? first.group(2) : "";
        this.space = text.startsWith(" ", text.indexOf("\":") + 2) ? " " : "";
        this.asciiOnly = text.chars().allMatch(c -> c < 0x80)
                && ESCAPED_BEYOND_ASCII.matcher(text).find();
    }

    /** The text of a file that holds {@code before}, changed to hold {@code after}. */
    public static String apply(String original, JsonNode before, JsonNode after) {
        JsonEdit edit = new JsonEdit(original);
        Span root = edit.scan(before, false);
        edit.out.append(original, 0, root.start());
        edit.write(after, root);
        return edit.out.append(original.substring(root.end())).toString();
    }

    private Span scan(JsonNode value, boolean hasKey) {
        skipAll(" \t\r\n,");
        int lead = at;
        if (hasKey) {
            skipString();
            skipAll(" \t\r\n:");
        }
        int start = at;
        List<Span> inner = new ArrayList<>();
        if (value.isContainerNode()) {
            at++;
            value.forEach(member -> inner.add(scan(member, value.isObject())));
            skipAll(" \t\r\n");
            at++;
        } else if (value.isTextual()) {
            skipString();
        } else {
            while (at < text.length() && " \t\r\n,]}".indexOf(text.charAt(at)) < 0) {
                at++;
            }
        }
        return new Span(value, lead, start, at, inner);
    }

    private void skipAll(String characters) {
        while (characters.indexOf(text.charAt(at)) >= 0) {
            at++;
        }
    }

    private void skipString() {
        at++;
        while (text.charAt(at) != '"') {
            at += text.charAt(at) == '\\' ? 2 : 1;
        }
        at++;
    }

    private void write(JsonNode value, @Nullable Span old) {
        if (old != null && Json.same(old.value(), value)) {
            out.append(text, old.start(), old.end());
        } else if (!value.isContainerNode() || value.isEmpty()) {
            out.append(value.isTextual() ? quoted(value.asText()) : value.toString());
        } else if (old == null || old.inner().isEmpty() || old.value().getNodeType() != value.getNodeType()) {
            String margin = margin();
            String opening = newline + margin + indent;
            writeMembers(value, null, opening, "," + (newline.isEmpty() ? space : opening), newline + margin);
        } else {
            List<Span> inner = old.inner();
            String opening = text.substring(old.start() + 1, inner.get(0).lead());
            writeMembers(
                    value,
                    old,
                    opening,
                    inner.size() > 1
                            ? text.substring(inner.get(0).end(), inner.get(1).lead())
                            : "," + (opening.contains("\n") ? opening : space),
                    text.substring(inner.get(inner.size() - 1).end(), old.end() - 1));
        }
    }

    private void writeMembers(JsonNode value, @Nullable Span old, String opening, String separator, String closing) {
        List<Span> inner = old == null ? List.of() : old.inner();
        List<String> oldKeys = old == null ? List.of() : Json.keys(old.value());
        List<String> keys = old != null && Json.same(old.value().get("id"), value.get("id"))
                ? inOrder(Json.keys(value), oldKeys)
                : Json.keys(value);
        int[] counterparts = value.isObject()
                ? keys.stream().mapToInt(oldKeys::indexOf).toArray()
                : Sequences.counterparts(old == null ? Json.array() : old.value(), value);
        out.append(value.isObject() ? '{' : '[').append(opening);
        for (int i = 0; i < value.size(); i++) {
            int index = counterparts[i];
            if (i > 0) {
                boolean adjacent = index > 0 && counterparts[i - 1] == index - 1;
                out.append(
                        adjacent
                                ? text.substring(
                                        inner.get(index - 1).end(),
                                        inner.get(index).lead())
                                : separator);
            }
            if (value.isArray()) {
                write(value.get(i), inner.isEmpty() ? null : inner.get(index < 0 ? inner.size() - 1 : index));
            } else {
                Span member = index < 0 ? null : inner.get(index);
                out.append(
                        member == null
                                ? quoted(keys.get(i)) + ":" + space
                                : text.substring(member.lead(), member.start()));
                write(value.get(keys.get(i)), member);
            }
        }
        out.append(closing).append(value.isObject() ? '}' : ']');
    }

    /** Old keys in their old order, and each new one after the key that it follows. */
    private static List<String> inOrder(List<String> keys, List<String> oldKeys) {
        List<String> ordered = new ArrayList<>(oldKeys);
        ordered.retainAll(new HashSet<>(keys));
        Set<String> placed = new HashSet<>(ordered);
        for (int i = 0; i < keys.size(); i++) {
            if (!placed.contains(keys.get(i))) {
                ordered.add(i == 0 ? 0 : ordered.indexOf(keys.get(i - 1)) + 1, keys.get(i));
            }
        }
        return ordered;
    }

    /** The indentation of the line that is being written. */
    private String margin() {
        int start = newline.isEmpty() ? out.length() : out.lastIndexOf("\n") + 1;
        int end = start;
        while (end < out.length() && " \t".indexOf(out.charAt(end)) >= 0) {
            end++;
        }
        return out.substring(start, end);
    }

    private String quoted(String value) {
        String quoted = Escapes.quoted(value, false);
        return !asciiOnly
                ? quoted
                : quoted.chars()
                        .mapToObj(c -> c < 0x80
                                ? Character.toString(c)
                                : "\\u" + HexFormat.of().toHexDigits((char) c))
                        .collect(Collectors.joining());
    }
}
