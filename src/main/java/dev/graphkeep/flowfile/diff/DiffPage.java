package dev.graphkeep.flowfile.diff;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** A diff as one page that runs no script and loads nothing. */
final class DiffPage {
    private static final String PAGE = """
        <!doctype html>
        <html lang="en">
        <meta charset="utf-8">
        <meta name="viewport" content="width=device-width, initial-scale=1">
        <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
        <title>%1$s</title>
        <style>
        %2$s</style>
        <h1>%1$s</h1>
        <p>%3$s.</p>
        %4$s</html>
        """;

    private DiffPage() {}

    static String of(String title, FlowDiff diff) {
        StringBuilder body = new StringBuilder(DiffDrawing.of(diff));
        for (int i = 0; i < diff.items().size(); i++) {
            FlowDiff.Item item = diff.items().get(i);
            body.append("<section id=\"c%d\" class=\"%s\"><h2>%s %s <small>%s</small></h2>\n"
                    .formatted(
                            i,
                            item.effect().word(),
                            item.effect().sign,
                            escape(item.heading()),
                            escape(item.detail())));
            item.fields().forEach(field -> body.append(field(field)));
            body.append("</section>\n");
        }
        if (!diff.moved().isEmpty()) {
            body.append("<details><summary>Only moved</summary>%s</details>\n"
                    .formatted(escape(String.join(", ", diff.movedNames()))));
        }
        return PAGE.formatted(escape(title), style(), diff.summary(), body);
    }

    private static String field(FieldChange field) {
        String name = "<b>" + escape(field.name()) + "</b> ";
        if (!field.isLong()) {
            return "<p>" + name + value("del", field.before()) + value("ins", field.after()) + "</p>\n";
        }
        return field.lines().stream()
                .map(line -> "<%1$s>%2$s</%1$s>"
                        .formatted(line.startsWith("+") ? "ins" : line.startsWith("-") ? "del" : "span", escape(line)))
                .collect(Collectors.joining("", "<p>" + name + "</p><pre>", "</pre>\n"));
    }

    private static String value(String tag, @Nullable JsonNode value) {
        return value == null ? "" : "<%1$s>%2$s</%1$s> ".formatted(tag, escape(value.toString()));
    }

    static String escape(String text) {
        return LineDiff.visible(text)
                .replace("&", "&amp;")
                .replace("<", "&lt;")
                .replace(">", "&gt;")
                .replace("\"", "&quot;");
    }

    private static String style() {
        try (InputStream in = requireNonNull(DiffPage.class.getResourceAsStream("diff.css"))) {
            return new String(in.readAllBytes(), UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
