package dev.graphkeep.history;

import dev.graphkeep.document.Timestamps;
import java.time.Instant;

/** Who made an entry, why, and when. */
public record Byline(Author author, String message, Instant time) {
    public static Byline now(Author author, String message) {
        return new Byline(author, message, Timestamps.now());
    }
}
