package dev.graphkeep.document;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Changes a YAML file that someone else wrote, and leaves alone the lines of every field that stays the same, so that
 * their comments and quoting survive and the diff is small. It goes by indentation, and checks its work by parsing.
 */
public final class YamlEdit {
    private YamlEdit() {}

    /** The text, changed to hold {@code after}; or nothing if it is too unusual to edit. */
    public static Optional<byte[]> apply(byte[] original, JsonNode after) {
        try {
            String text = Text.decode(original);
            String newline = text.contains("\r\n") ? "\r\n" : "\n";
            List<String> lines = edit(text.lines().toList(), Syntax.YAML.read(original), after);
            byte[] edited = (String.join(newline, lines) + newline).getBytes(UTF_8);
            return !lines.isEmpty() && Json.identical(Syntax.YAML.read(edited), after)
                    ? Optional.of(edited)
                    : Optional.empty();
        } catch (DocumentException e) {
            return Optional.empty();
        }
    }

    /** Edits the lines of a block mapping. Gives no lines if they are not one. */
    private static List<String> edit(List<String> lines, JsonNode before, JsonNode after) {
        List<Integer> starts = fieldStarts(lines);
        if (!before.isObject()
                || !after.isObject()
                || after.isEmpty()
                || starts.isEmpty()
                || starts.size() != before.size()) {
            return List.of();
        }
        String margin = " ".repeat(indentOf(lines.get(starts.get(0))));
        Map<String, List<String>> fields = new HashMap<>();
        List<String> comments = List.of();
        Iterator<String> keys = before.fieldNames();
        for (int i = 0; i < starts.size(); i++) {
            String key = keys.next();
            List<String> field = lines.subList(starts.get(i), i + 1 < starts.size() ? starts.get(i + 1) : lines.size());
            List<String> trailing = trailingComments(field, margin);
            if (after.has(key)) {
                fields.put(key, new ArrayList<>(comments));
                fields.get(key)
                        .addAll(editField(
                                field.subList(0, field.size() - trailing.size()), key, before, after, margin));
            }
            comments = trailing;
        }
        List<String> result = new ArrayList<>(lines.subList(0, starts.get(0)));
        after.forEachEntry(
                (key, value) -> result.addAll(fields.containsKey(key) ? fields.get(key) : written(key, value, margin)));
        result.addAll(comments);
        return result;
    }

    private static List<String> editField(
            List<String> field, String key, JsonNode before, JsonNode after, String margin) {
        if (Json.identical(before.get(key), after.get(key))) {
            return field;
        }
        List<String> inner = field.get(0).matches(".*:(\\s+#.*)?")
                ? edit(field.subList(1, field.size()), before.get(key), after.get(key))
                : List.of();
        return inner.isEmpty()
                ? written(key, after.get(key), margin)
                : Stream.concat(Stream.of(field.get(0)), inner.stream()).toList();
    }

    private static List<Integer> fieldStarts(List<String> lines) {
        List<Integer> starts = new ArrayList<>();
        for (int i = 0; i < lines.size(); i++) {
            String line = lines.get(i).strip();
            boolean key = !line.isEmpty() && !line.startsWith("#") && !line.matches("-( .*)?|---");
            if (key && (starts.isEmpty() || indentOf(lines.get(i)) == indentOf(lines.get(starts.get(0))))) {
                starts.add(i);
            }
        }
        return starts;
    }

    /** Comments at the end of a field's lines speak of the next field. */
    private static List<String> trailingComments(List<String> field, String margin) {
        int start = field.size();
        while (start > 1 && field.get(start - 1).startsWith(margin + "#")) {
            start--;
        }
        return field.subList(start, field.size());
    }

    private static List<String> written(String key, JsonNode value, String margin) {
        return new String(Syntax.YAML.write(Json.object().set(key, value)), UTF_8)
                .lines()
                .map(line -> line.isEmpty() ? line : margin + line)
                .toList();
    }

    private static int indentOf(String line) {
        return line.length() - line.stripLeading().length();
    }
}
