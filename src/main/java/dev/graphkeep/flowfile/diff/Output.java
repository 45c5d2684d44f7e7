package dev.graphkeep.flowfile.diff;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.document.Json;
import dev.graphkeep.document.Syntax;
import dev.graphkeep.document.Text;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** The ways to show a {@link FlowDiff}. */
public enum Output {
    TEXT,
    MARKDOWN,
    JSON,
    HTML;

    private static final int MOST_MOVES_NAMED = 8;

    /** GitHub takes comments of up to 65,536 characters. */
    private static final int LONGEST_MARKDOWN = 60_000;

    /** {@code title} names the file. */
    public String show(String title, FlowDiff diff) {
        return switch (this) {
            case TEXT -> text(title, diff);
            case MARKDOWN -> markdown(title, diff);
            case JSON -> new String(Syntax.JSON.write(json(title, diff)), UTF_8);
            case HTML -> DiffPage.of(title, diff);
        };
    }

    private static String text(String title, FlowDiff diff) {
        List<String> lines = new ArrayList<>(List.of(title + ": " + diff.summary()));
        for (FlowDiff.Item item : diff.items()) {
            if (!item.fields().isEmpty()
                    || lines.size() == 1
                    || lines.get(lines.size() - 1).startsWith(" ")) {
                lines.add("");
            }
            lines.add(item.effect().sign + " " + item.heading()
                    + (item.detail().isEmpty() ? "" : " (" + item.detail() + ")"));
            for (FieldChange field : item.fields()) {
                lines.add("    " + field.name() + ":" + (field.isLong() ? "" : " " + field.inline()));
                (field.isLong() ? field.lines() : List.<String>of()).forEach(line -> lines.add("      " + line));
            }
        }
        if (!diff.moved().isEmpty()) {
            lines.addAll(List.of("", "Moved: " + Text.abridge(diff.movedNames(), MOST_MOVES_NAMED)));
        }
        return lines.stream().map(LineDiff::visible).collect(Collectors.joining("\n", "", "\n"));
    }

    private static String markdown(String title, FlowDiff diff) {
        List<String> lines = new ArrayList<>(List.of("### " + code(title), "", diff.summary() + ".", ""));
        int length = 0;
        for (FlowDiff.Item item : diff.items()) {
            List<String> shown = markdown(item);
            length += shown.stream().mapToInt(line -> line.length() + 1).sum();
            if (length > LONGEST_MARKDOWN) {
                lines.add("- " + (diff.items().size() - diff.items().indexOf(item))
                        + " more changes do not fit in a comment; the other outputs have them all.");
                break;
            }
            lines.addAll(shown);
        }
        if (!diff.moved().isEmpty()) {
            lines.add("- **Moved** "
                    + Text.abridge(diff.movedNames().stream().map(Output::code).toList(), MOST_MOVES_NAMED));
        }
        return String.join("\n", lines) + "\n";
    }

    private static List<String> markdown(FlowDiff.Item item) {
        List<String> lines = new ArrayList<>();
        lines.add(
                item.kind().equals("settings")
                        ? "- **Settings**"
                        : "- **" + item.effect().name().charAt(0)
                                + item.effect().word().substring(1) + "** " + code(item.name())
                                + (item.detail().isEmpty() ? "" : " (" + code(item.detail()) + ")"));
        for (FieldChange field : item.fields()) {
            lines.add("  - " + code(field.name()) + ":" + (field.isLong() ? "" : " " + code(field.inline())));
            if (field.isLong()) {
                String fence = "``" + ticksAround(String.join("\n", field.lines()));
                lines.add("    " + fence + "diff");
                field.lines().forEach(line -> lines.add("    " + line));
                lines.add("    " + fence);
            }
        }
        return lines;
    }

    /** A user's text as a code span, in which nothing is markup. */
    private static String code(String text) {
        String ticks = ticksAround(text);
        String padding = ticks.length() > 1 || text.isEmpty() ? " " : "";
        return ticks + padding + LineDiff.visible(text) + padding + ticks;
    }

    private static String ticksAround(String text) {
        return "`"
                .repeat(1
                        + Pattern.compile("`+")
                                .matcher(text)
                                .results()
                                .mapToInt(run -> run.end() - run.start())
                                .max()
                                .orElse(0));
    }

    private static ObjectNode json(String title, FlowDiff diff) {
        ObjectNode json = Json.object().put("file", title).put("summary", diff.summary());
        json.set(
                "changes",
                Json.array(
                        diff.items(),
                        item -> Json.object()
                                .put("kind", item.kind())
                                .put("change", item.effect().word())
                                .put("id", item.id())
                                .put("name", item.name())
                                .<ObjectNode>set("fields", Json.array(item.fields(), Output::json))));
        return json.set("moved", Json.texts(diff.movedNames()));
    }

    private static ObjectNode json(FieldChange field) {
        ObjectNode json = Json.object().put("field", field.name());
        Optional.ofNullable(field.before()).ifPresent(value -> json.set("old", value));
        Optional.ofNullable(field.after()).ifPresent(value -> json.set("new", value));
        return field.isLong() ? json.set("lines", Json.texts(field.lines())) : json;
    }
}
