package dev.graphkeep.history;

import dev.graphkeep.document.Timestamps;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** Who made an entry, why and when, and by which request if that may be repeated. */
public record Byline(
        Author author,
        String message,
        Instant time,
        @Nullable Receipt receipt) {
    public Byline(Author author, String message, Instant time) {
        this(author, message, time, null);
    }

    public Byline withReceipt(@Nullable Receipt given) {
        return new Byline(author, message, time, given);
    }

    public static Byline now(Author author, String message) {
        return new Byline(author, message, Timestamps.now());
    }
}
