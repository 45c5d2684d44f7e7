package dev.graphkeep.document;

import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeParseException;
import java.time.temporal.ChronoUnit;
import java.util.Optional;

/** Times as documents hold them: ISO 8601 in UTC, to the millisecond. */
public final class Timestamps {
    private static final DateTimeFormatter FORMAT =
            DateTimeFormatter.ofPattern("uuuu-MM-dd'T'HH:mm:ss.SSS'Z'").withZone(ZoneOffset.UTC);

    private Timestamps() {}

    public static Instant now() {
        return Instant.now().truncatedTo(ChronoUnit.MILLIS);
    }

    public static String format(Instant time) {
        return FORMAT.format(time);
    }

    /** Reads a date, or a date and time. A time without an offset is in UTC. */
    public static Optional<Instant> parse(String text) {
        String iso = text.strip().replaceFirst("[ t]", "T").replace(" ", "");
        String whole = iso.length() == 10 ? iso + "T00:00Z" : iso.matches(".*T[\\d:.]+") ? iso + "Z" : iso;
        try {
            return Optional.of(OffsetDateTime.parse(whole).toInstant().truncatedTo(ChronoUnit.MILLIS));
        } catch (DateTimeParseException e) {
            return Optional.empty();
        }
    }
}
