package dev.graphkeep.http;

import jakarta.ws.rs.core.StreamingOutput;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.zip.Deflater;
import java.util.zip.GZIPOutputStream;
import org.jspecify.annotations.Nullable;

/** Compresses answers, at the fastest level, since a save's answer waits for it. */
final class Gzip {
    /** Below this many bytes, compressing saves less time than it takes. */
    static final int SMALLEST = 4096;

    private static final Pattern REFUSED = Pattern.compile(";\\s*q\\s*=\\s*0(\\.0*)?\\s*$");

    private Gzip() {}

    /** Whether an {@code Accept-Encoding} header takes gzip, by name or else by {@code *}. */
    static boolean isAcceptedBy(@Nullable String header) {
        return header != null
                && Stream.of("gzip", "x-gzip", "*")
                        .flatMap(name -> Stream.of(
                                        header.toLowerCase(Locale.ROOT).split(",", -1))
                                .filter(coding ->
                                        coding.split(";", 2)[0].strip().equals(name)))
                        .findFirst()
                        .filter(coding -> !REFUSED.matcher(coding).find())
                        .isPresent();
    }

    static StreamingOutput of(StreamingOutput content) {
        return out -> {
            try (OutputStream zipped = new Fastest(out)) {
                content.write(zipped);
            }
        };
    }

    private static final class Fastest extends GZIPOutputStream {
        Fastest(OutputStream out) throws IOException {
            super(out, 8192);
            def.setLevel(Deflater.BEST_SPEED);
        }
    }
}
