package dev.graphkeep.store;

import dev.graphkeep.history.Head;
import dev.graphkeep.history.HistoryException;
import java.util.Optional;
import java.util.function.LongConsumer;

/** The part of verifying a graph that is the same for every back end. */
public final class ActivePointer {
    private ActivePointer() {}

    /** Why the active version cannot be run, if it cannot. */
    public static Optional<String> check(Head head, LongConsumer reader) {
        long active = head.standing().activeVersion();
        try {
            if (active != 0 && active != head.version()) {
                reader.accept(active);
            }
            return Optional.empty();
        } catch (HistoryException e) {
            return Optional.of(
                    "the active version is " + active + ", which cannot be read; activate another. " + e.getMessage());
        }
    }
}
