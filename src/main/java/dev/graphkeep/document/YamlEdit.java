package dev.graphkeep.document;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Changes a YAML file that someone else wrote, and leaves alone the lines of every field that stays the same, so that
 * their comments and quoting survive and the diff is small. It goes by indentation, and checks its work by parsing.
 */
public final class YamlEdit {
    private YamlEdit() {}

    /** The text, changed to hold {@code after}; or nothing if it is too unusual to edit. */
    public static Optional<byte[]> apply(byte[] original, JsonNode after) {
        return apply(original, after, Syntax.YAML::read);
    }

    /** The same, for a file that {@code reader} gives its meaning. */
    public static Optional<byte[]> apply(byte[] original, JsonNode after, Function<byte[], JsonNode> reader) {
        try {
            String text = Text.decode(original);
            String newline = text.contains("\r\n") ? "\r\n" : "\n";
            List<String> lines = edit(text.lines().toList(), reader.apply(original), after);
            byte[] edited = (String.join(newline, lines) + newline).getBytes(UTF_8);
            return !lines.isEmpty() && Json.identical(reader.apply(edited), after)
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
                ? (before.get(key).isArray()
                        ? editList(field.subList(1, field.size()), before.get(key), after.get(key))
                        : edit(field.subList(1, field.size()), before.get(key), after.get(key)))
                : List.of();
        return inner.isEmpty()
                ? written(key, after.get(key), margin)
                : Stream.concat(Stream.of(field.get(0)), inner.stream()).toList();
    }

    /** Edits the lines of a block list. Gives no lines if they are not one. */
    private static List<String> editList(List<String> lines, JsonNode before, JsonNode after) {
        String margin = lines.isEmpty() ? "" : " ".repeat(indentOf(lines.get(0)));
        int[] starts = IntStream.rangeClosed(0, lines.size())
                .filter(i -> i == lines.size() || lines.get(i).startsWith(margin + "- "))
                .toArray();
        if (!after.isArray() || starts[0] != 0 || starts.length != before.size() + 1) {
            return List.of();
        }
        int[] counterparts = Sequences.counterparts(before, after);
        List<String> result = new ArrayList<>();
        for (int i = 0; i < after.size(); i++) {
            int old = counterparts[i];
            List<String> item = old < 0
                    ? List.of()
                    : editItem(lines.subList(starts[old], starts[old + 1]), before.get(old), after.get(i), margin);
            result.addAll(item.isEmpty() ? written(Json.array().add(after.get(i)), margin) : item);
        }
        return result;
    }

    /** Without its dash, an item is a mapping like any other. */
    private static List<String> editItem(List<String> item, JsonNode before, JsonNode after, String margin) {
        if (Json.identical(before, after)) {
            return item;
        }
        List<String> edited = edit(startingWith(margin + "  ", item), before, after);
        return edited.isEmpty() || !edited.get(0).startsWith(margin + "  ")
                ? List.of()
                : startingWith(margin + "- ", edited);
    }

    private static List<String> startingWith(String start, List<String> lines) {
        return Stream.concat(
                        Stream.of(start + lines.get(0).substring(start.length())),
                        lines.stream().skip(1))
                .toList();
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
        return written(Json.object().set(key, value), margin);
    }

    private static List<String> written(JsonNode value, String margin) {
        return new String(Syntax.YAML.write(value), UTF_8)
                .lines()
                .map(line -> line.isEmpty() ? line : margin + line)
                .toList();
    }

    private static int indentOf(String line) {
        return line.length() - line.stripLeading().length();
    }
}
