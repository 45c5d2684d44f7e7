package dev.graphkeep.store;

import dev.graphkeep.graph.change.Delta;
import dev.graphkeep.history.Entry;
import dev.graphkeep.history.Event;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.history.Head;
import dev.graphkeep.history.HistoryException;
import dev.graphkeep.history.Position;
import dev.graphkeep.history.Redaction;
import dev.graphkeep.history.RedactionRefusedException;
import dev.graphkeep.history.Snapshot;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.Spliterators;
import java.util.function.Predicate;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the log of each graph. Implementations are safe for concurrent use, also by several processes, and keep these
 * guarantees:
 *
 * <ol>
 *   <li>An append that returned survives a killed process and a power cut.
 *   <li>An append that threw changed nothing, unless it threw {@link StoreException.OutcomeUnknown}.
 *   <li>A reader sees a whole version, and every append that returned before it asked.
 *   <li>Of any number of appends on one head, exactly one succeeds.
 *   <li>Versions only go up, and every retained version reads back exactly.
 *   <li>Damage is repaired and reported, or refused by name. It never shows as a smaller graph.
 *   <li>Data in a newer format is refused, untouched.
 * </ol>
 *
 * <p>Any method may throw a {@link StoreException}, and those that read history a {@link HistoryException}.
 */
public interface GraphStore extends AutoCloseable {
    /**
     * The graph as it is now, deleted or not. It is cached, so asking again costs only the check that it is current.
     */
    Optional<Head> head(GraphKey key);

    /** The same for a writer, whose deadline also covers any lock that loading the graph takes. */
    default Optional<Head> head(GraphKey key, Deadline deadline) {
        return head(key);
    }

    /**
     * Appends an entry, if the graph still stands at {@code expected}. This is the commit point: nothing that happens
     * after it makes the call fail.
     *
     * @param expected the head that the entry follows, or null for a new graph
     * @param delta from that head's graph to the new one; empty for a move
     * @return the new head, whose version is higher than asked if an unreadable Git commit has used that number
     * @throws StoreException.Stale if the graph has moved on
     */
    Head append(GraphKey key, @Nullable Head expected, Entry entry, Delta delta, Deadline deadline);

    /** One version, whole. */
    Snapshot read(GraphKey key, long version);

    /** Up to {@code limit} commits with a version below {@code before}, newest first. No graph is loaded for them. */
    List<Entry> versions(GraphKey key, long before, int limit);

    /**
     * The entries that follow a position, oldest first and with none left out. There may be fewer than {@code limit}
     * although more exist; there are none only at the head. A graph's first changes start from an empty one named for
     * its id.
     */
    List<Event> log(GraphKey key, Position after, int limit);

    /** All commits, newest first, read a page at a time as the stream is consumed. */
    default Stream<Entry> newestFirst(GraphKey key) {
        Iterator<Entry> entries = new Iterator<>() {
            private final Deque<Entry> page = new ArrayDeque<>();
            private long before = Long.MAX_VALUE;
            private int size = 8;

            @Override
            public boolean hasNext() {
                if (page.isEmpty()) {
                    page.addAll(versions(key, before, size));
                    size = Math.min(2 * size, 512);
                }
                return !page.isEmpty();
            }

            @Override
            public Entry next() {
                Entry entry = page.remove();
                before = entry.version();
                return entry;
            }
        };
        return StreamSupport.stream(Spliterators.spliteratorUnknownSize(entries, 0), false);
    }

    /** The entry at a position, if there is one and it is kept. */
    default Optional<Entry> entry(GraphKey key, Position position) {
        Stream<Entry> near = position.step() == 0
                ? versions(key, position.version() + 1, 1).stream()
                : log(key, new Position(position.version(), position.step() - 1), 1).stream()
                        .map(Event::entry);
        return near.filter(entry -> entry.position().equals(position)).findFirst();
    }

    /** Whether the log has this very entry. One that is pruned or damaged is not had. */
    default boolean holds(GraphKey key, Entry entry) {
        try {
            return entry(key, entry.position()).filter(entry::isSameAs).isPresent();
        } catch (HistoryException e) {
            return false;
        }
    }

    /**
     * A version for a caller that reads many graphs once. It puts nothing into the cache, and so pushes nothing out.
     */
    default Snapshot readOnce(GraphKey key, long version) {
        return read(key, version);
    }

    /**
     * The Git commit id or journal checksum of the versions that {@link #versions} gives, where the back end has one.
     */
    default Map<Long, String> seals(GraphKey key, long before, int limit) {
        return Map.of();
    }

    /** Where a graph stands, without loading it. */
    Optional<Listed> find(GraphKey key);

    /** Up to {@code limit} of an account's graphs that pass the filter, by id, starting after {@code afterId}. */
    List<Listed> list(String account, String afterId, Predicate<Listed> filter, int limit);

    /** Every graph that an account may hold, deleted or damaged too, sorted by id. None is opened for this. */
    List<GraphKey> keys(String account);

    /** The accounts that may hold graphs, sorted. */
    List<String> accounts();

    /** Erases a graph and its history, if it still stands at {@code expected}. */
    void purge(GraphKey key, Head expected, Deadline deadline);

    /** Whether {@link #prune} may be called. Git history is never rewritten. */
    default boolean canPrune() {
        return true;
    }

    /** Removes the versions below {@code oldest}, except the spared ones, the active one, tagged ones and the head. */
    void prune(GraphKey key, long oldest, Set<Long> spared, Deadline deadline);

    /**
     * Rewrites a graph's whole log without a text and appends a move, all at once, if the graph still stands at {@code
     * expected}. Every entry gets the move's count of redactions.
     *
     * @throws RedactionRefusedException unless {@link #canPrune}
     */
    default void redact(GraphKey key, Head expected, Redaction redaction, Entry move, Deadline deadline) {
        throw new RedactionRefusedException("This store cannot rewrite its history");
    }

    /**
     * What holds a text beside a graph's log.
     *
     * @param files those that held it
     * @param unreached copies that may hold it and that the store cannot change, in words
     */
    record Leftovers(List<String> files, List<String> unreached) {}

    /** Erases a text from all that the store keeps of a graph beside its versions, or in a dry run only finds it. */
    default Leftovers redactLeftovers(GraphKey key, Redaction redaction, boolean dryRun, Deadline deadline) {
        return new Leftovers(List.of(), List.of());
    }

    /** The id that was last made an account's active dataset, if any. */
    Optional<String> activeDataset(String account);

    void activateDataset(GraphKey key);

    /**
     * What tells this store from any other. All servers on it give the same, and so does a backup of all its files or
     * tables. It may be stored at the first call. A store that keeps none goes by its class.
     */
    default String identity() {
        return getClass().getSimpleName();
    }

    /** What the store keeps beside its graphs. */
    default Bookkeeping bookkeeping() {
        throw new StoreException.Refused("This store keeps nothing beside its graphs");
    }

    default AuditLog auditLog() {
        return AuditLog.NONE;
    }

    /** Checks all that is stored for a graph, and changes nothing. Returns what is wrong, in words. */
    List<String> verify(GraphKey key);

    /**
     * The graph as its files have it, where a store that only reads has found valid edits that are not a version yet.
     */
    default Optional<Snapshot> pendingEdits(GraphKey key) {
        return Optional.empty();
    }

    /** Damage that is known now, and the recoveries since this store was opened. */
    Condition condition();

    /** Adds a listener. It hears of every append through this store, and of others once they are noticed. */
    void listen(Listener listener);

    /**
     * Passes a message of up to 7,000 bytes to the listeners of the other servers on this store, where the back end has
     * a way to. It is not stored, and may be lost.
     */
    default void announce(String message) {}

    /** Does the work that no request drives. To be called about three times a second; it never throws. */
    void maintain();

    /** Finishes deferred writing. */
    void flush();

    /** Flushes, and lets go of what the store holds open. */
    @Override
    void close();

    /** Hears that a graph may have changed. It is called with locks held, so it must only hand the news on. */
    interface Listener {
        /** {@code event} is what was appended, when that is at hand. */
        void changed(GraphKey key, @Nullable Event event);

        /** Any graph may have changed unheard, as while a connection was down. */
        default void missedSome() {}

        /** A graph was purged through this store, as opposed to being found gone. */
        default void purged(GraphKey key) {}

        /** An account's active dataset was switched through this store. */
        default void datasetSwitched() {}

        /** Some server, perhaps this one, has {@linkplain GraphStore#announce announced} a message. */
        default void announced(String message) {}
    }
}
