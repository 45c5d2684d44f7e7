package dev.graphkeep.service;

import dev.graphkeep.history.Snapshot;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** The version that a writer started from. */
public sealed interface Base {
    /** Whatever the head is when the save's turn comes. */
    Base HEAD = new Latest();

    /** Version 0: the writer takes the graph to be new. */
    Base NEW = version(0);

    static Base version(long version) {
        return new Exact(version, null);
    }

    /** See {@link #HEAD}. */
    record Latest() implements Base {}

    /**
     * One version. Its time, where known, tells it from the same number in a graph that was purged and made again. With
     * the time comes the count of redactions, which tells it from what it was before one.
     */
    record Exact(long version, @Nullable Instant updatedAt, long redactions) implements Base {
        public Exact(long version, @Nullable Instant updatedAt) {
            this(version, updatedAt, 0);
        }

        boolean is(Snapshot snapshot) {
            return version == snapshot.version()
                    && (updatedAt == null
                            || (updatedAt.equals(snapshot.updatedAt()) && redactions == snapshot.redactions()));
        }
    }

    /** A version of some other graph, which is never current. */
    record Foreign() implements Base {}
}
