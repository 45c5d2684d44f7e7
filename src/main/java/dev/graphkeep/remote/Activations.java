package dev.graphkeep.remote;

import dev.graphkeep.history.Action;
import dev.graphkeep.history.Entry;
import dev.graphkeep.history.Event;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.history.HistoryException;
import dev.graphkeep.history.Position;
import dev.graphkeep.history.Standing;
import dev.graphkeep.store.GraphStore;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Reads from a graph's log what engines have been given to run since a cursor, which is what is to be pushed. */
final class Activations {
    private static final int PAGE = 200;

    private Activations() {}

    /**
     * One change of what is live.
     *
     * @param active the version that is live after it, or 0 if the graph is deleted
     * @param before the same, before it
     */
    record Activation(Entry entry, long active, long before) {}

    static long liveIn(Standing standing) {
        return standing.deleted() ? 0 : standing.activeVersion();
    }

    /** Oldest first, as far as a head. Where the log does not lead on from the cursor, only the head counts. */
    static List<Activation> since(GraphStore store, GraphKey key, SyncState state, Entry head) {
        try {
            SyncState.Mark cursor = state.cursor;
            if (cursor != null
                    && store.entry(key, cursor.position())
                            .map(SyncState.Mark::of)
                            .equals(Optional.of(cursor))) {
                return inLog(store, key, cursor.position(), state.activeAtCursor, head);
            }
        } catch (HistoryException e) {
            // It is pruned or damaged, so the versions in between cannot be pushed.
        }
        long live = liveIn(head.standing());
        return live == 0 && state.activeAtCursor == 0 ? List.of() : List.of(new Activation(head, live, 0));
    }

    private static List<Activation> inLog(GraphStore store, GraphKey key, Position after, long liveThen, Entry head) {
        List<Activation> found = new ArrayList<>();
        long live = liveThen;
        for (Position reached = after; head.position().isAfter(reached); ) {
            List<Event> page = store.log(key, reached, PAGE);
            reached = page.isEmpty()
                    ? head.position()
                    : page.get(page.size() - 1).entry().position();
            for (Event event : page) {
                Entry entry = event.entry();
                long now = liveIn(entry.standing());
                // A redaction changes what the active version says.
                if (!entry.position().isAfter(head.position())
                        && (now != live
                                || (now > 0
                                        && Action.REDACTED.equals(entry.byline().action())))) {
                    found.add(new Activation(entry, now, live));
                    live = now;
                }
            }
        }
        return found;
    }
}
