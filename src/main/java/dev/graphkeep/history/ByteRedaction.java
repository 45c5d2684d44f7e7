package dev.graphkeep.history;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URLEncoder;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.stream.Stream;

/** Erases a text from bytes that cannot be parsed. It is no record, since that would show the text. */
final class ByteRedaction {
    private static final int SHORTEST_LINE = 16;
    private static final int SHORTEST_START = 8;

    private final String secret;

    ByteRedaction(String secret) {
        this.secret = secret;
    }

    byte[] of(byte[] bytes, boolean byLine) {
        List<String> forms = Stream.concat(
                        Stream.of(secret),
                        byLine
                                ? secret.lines().map(String::strip).filter(line -> line.length() >= SHORTEST_LINE)
                                : Stream.empty())
                .flatMap(text -> Stream.of(
                        text,
                        Redaction.inJson(text),
                        text.replace("'", "''"),
                        Redaction.pointerPart(text),
                        Redaction.inJson(Redaction.pointerPart(text)),
                        inFileName(text)))
                .distinct()
                .toList();
        String content = new String(bytes, ISO_8859_1);
        for (Charset charset : List.of(UTF_8, StandardCharsets.UTF_16LE, StandardCharsets.UTF_16BE)) {
            for (String form : forms) {
                content = content.replace(
                        new String(form.getBytes(charset), ISO_8859_1),
                        new String(Redaction.MARKER.getBytes(charset), ISO_8859_1));
            }
        }
        for (String form : byLine ? forms : List.<String>of()) {
            content = withoutStartOf(new String(form.getBytes(UTF_8), ISO_8859_1), content);
        }
        return content.getBytes(ISO_8859_1);
    }

    /** A torn write can end in the middle of the text. */
    private static String withoutStartOf(String form, String content) {
        for (int length = form.length() - 1; length >= SHORTEST_START; length--) {
            if (content.regionMatches(content.length() - length, form, 0, length)) {
                return content.substring(0, content.length() - length) + Redaction.MARKER;
            }
        }
        return content;
    }

    /** As {@code encodeURIComponent} gives it. */
    private static String inFileName(String text) {
        String encoded = URLEncoder.encode(text, UTF_8).replace("+", "%20");
        for (char kept : "!'()~".toCharArray()) {
            encoded = encoded.replace("%%%02X".formatted((int) kept), String.valueOf(kept));
        }
        return encoded;
    }
}
