package dev.graphkeep.history;

import dev.graphkeep.document.Timestamps;
import java.time.Instant;
import java.util.function.LongPredicate;
import org.jspecify.annotations.Nullable;

/** Who made an entry, why and when, by which request if that may be repeated, and for some moves what they did. */
public record Byline(
        Author author,
        String message,
        Instant time,
        @Nullable Receipt receipt,
        @Nullable Action action) {
    public Byline(Author author, String message, Instant time) {
        this(author, message, time, null);
    }

    public Byline(Author author, String message, Instant time, @Nullable Receipt receipt) {
        this(author, message, time, receipt, null);
    }

    public Byline withReceipt(@Nullable Receipt given) {
        return new Byline(author, message, time, given, action);
    }

    public Byline withAction(@Nullable Action given) {
        return new Byline(author, message, time, receipt, given);
    }

    /** This byline, for a copy of the log, in which a version that was once tagged may be missing. */
    public Byline inCopyWith(LongPredicate hasVersion) {
        return action != null && action.setsTag() && !hasVersion.test(action.version())
                ? withAction(Action.tagged(action.tag(), 0))
                : this;
    }

    public static Byline now(Author author, String message) {
        return new Byline(author, message, Timestamps.now());
    }
}
