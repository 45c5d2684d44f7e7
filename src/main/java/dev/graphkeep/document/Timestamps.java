package dev.graphkeep.document;

import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeParseException;
import java.time.temporal.ChronoUnit;
import java.util.Optional;
import java.util.regex.Pattern;

/** Times as documents hold them: ISO 8601 in UTC, to the millisecond. */
public final class Timestamps {
    private static final DateTimeFormatter FORMAT =
            DateTimeFormatter.ofPattern("uuuu-MM-dd'T'HH:mm:ss.SSS'Z'").withZone(ZoneOffset.UTC);

    private static final Pattern WITHOUT_OFFSET = Pattern.compile(".*T[\\d:.]+");
    private static final Pattern BEFORE_TIME = Pattern.compile("[ t]");

    private Timestamps() {}

    public static Instant now() {
        return Instant.now().truncatedTo(ChronoUnit.MILLIS);
    }

    public static String format(Instant time) {
        return FORMAT.format(time);
    }

    /** Reads a date, or a date and time. A time without an offset is in UTC. */
    public static Optional<Instant> parse(String text) {
        String iso = BEFORE_TIME.matcher(text.strip()).replaceFirst("T").replace(" ", "");
        String whole = iso.length() == 10
                ? iso + "T00:00Z"
                : WITHOUT_OFFSET.matcher(iso).matches() ? iso + "Z" : iso;
        try {
            return Optional.of(OffsetDateTime.parse(whole).toInstant().truncatedTo(ChronoUnit.MILLIS));
        } catch (DateTimeParseException e) {
            return Optional.empty();
        }
    }
}
