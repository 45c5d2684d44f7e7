package dev.graphkeep.format.graphrefly;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.graphkeep.disk.Sha256;
import java.io.IOException;
import java.net.URLDecoder;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** GraphReFly's file names and frame checksums. */
final class Frames {
    private Frames() {}

    /** The key that a file's name escapes, if it is one of GraphReFly's files. */
    static Optional<String> keyOf(String name) {
        return name.matches("([\\w-]|%\\p{XDigit}{2})++\\.bin")
                ? Optional.of(URLDecoder.decode(name.substring(0, name.length() - 4), UTF_8))
                : Optional.empty();
    }

    /**
     * The SHA-256 of a frame without its {@code checksum} and {@code format_version}. The two dialects order keys and
     * spell numbers differently, so the other members are cut from the file's own bytes and not encoded again.
     */
    static String checksum(byte[] frame) throws IOException {
        String text = new String(frame, ISO_8859_1);
        List<String> kept = new ArrayList<>();
        try (JsonParser parser = new JsonFactory().createParser(text)) {
            parser.nextToken();
            for (JsonToken token = parser.nextToken(); token == JsonToken.FIELD_NAME; ) {
                boolean covered = !Set.of("checksum", "format_version").contains(parser.currentName());
                int start = (int) parser.currentTokenLocation().getCharOffset();
                parser.nextToken();
                parser.skipChildren();
                token = parser.nextToken();
                int end = (int) parser.currentTokenLocation().getCharOffset() - (token == JsonToken.FIELD_NAME ? 1 : 0);
                if (covered) {
                    kept.add(text.substring(start, end));
                }
            }
        }
        return Sha256.of(("{" + String.join(",", kept) + "}").getBytes(ISO_8859_1));
    }
}
