package dev.graphkeep.feed;

import com.github.benmanes.caffeine.cache.Cache;
import dev.graphkeep.history.Entry;
import dev.graphkeep.history.Event;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.history.Head;
import dev.graphkeep.history.HistoryException;
import dev.graphkeep.history.Position;
import dev.graphkeep.store.GraphStore;
import dev.graphkeep.store.StoreException;
import java.util.Objects;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.jspecify.annotations.Nullable;

/** One graph's subscribers, and how far its log goes. What one of them has read, the others get from memory. */
final class Channel {
    private static final Logger LOG = Logger.getLogger(Channel.class.getName());
    private static final int PAGE = 200;

    private final GraphKey key;
    private final GraphStore store;
    private final Cache<Cursor, Update> recent;
    private final Set<Subscription> subscriptions = ConcurrentHashMap.newKeySet();
    private final Queue<Event> heard = new ConcurrentLinkedQueue<>();
    private final AtomicBoolean askStore = new AtomicBoolean();
    private final SerialTask advance;
    private volatile @Nullable Entry tip;
    private volatile Epoch epoch = new Epoch();

    /** The last entry that the store itself gave as its head. */
    private @Nullable Entry confirmed;

    /** A time in which the log has only grown. */
    static final class Epoch {
        private volatile @Nullable Update ending;

        /** What tells subscribers that it is over, once it is. */
        @Nullable
        Update ending() {
            return ending;
        }
    }

    /**
     * A position in the log as it is in one epoch. A purge starts another, and so do a redaction and a store that has
     * gone back in time.
     */
    record Cursor(Epoch epoch, Position position) {}

    Channel(GraphKey key, GraphStore store, Cache<Cursor, Update> recent, Executor executor) {
        this.key = key;
        this.store = store;
        this.recent = recent;
        this.advance = new SerialTask(executor, this::advance);
    }

    Set<Subscription> subscriptions() {
        return subscriptions;
    }

    Epoch epoch() {
        return epoch;
    }

    /** Notes an event, or with null that there may be some. It returns at once. */
    void heard(@Nullable Event event) {
        if (event == null) {
            askStore.set(true);
        } else {
            heard.add(event);
        }
        advance.request();
    }

    private void advance() {
        Entry before = tip;
        Epoch epochBefore = epoch;
        boolean inOrder = true;
        for (Event event = heard.poll(); event != null; event = heard.poll()) {
            Entry last = tip;
            if (last != null && inOrder && event.entry().follows(last)) {
                recent.put(new Cursor(epoch, last.position()), Update.of(event));
                tip = event.entry();
            } else {
                inOrder = false;
                askStore.set(true);
            }
        }
        if (askStore.getAndSet(false)) {
            readTip();
        }
        if (!Objects.equals(before, tip) || !epochBefore.equals(epoch)) {
            subscriptions.forEach(Subscription::wake);
        }
    }

    private void readTip() {
        try {
            Entry last = tip;
            Entry now = store.head(key).map(Head::entry).orElse(null);
            if (now == null) {
                endEpoch(Update.purged());
            } else if (last != null
                    && !(leadsTo(last, now)
                            && (confirmed == null || confirmed.isSameAs(last) || leadsTo(confirmed, now)))) {
                endEpoch(startsAfter(last) ? Update.purged() : Update.historyChanged());
            }
            tip = now;
            confirmed = now;
        } catch (StoreException | HistoryException e) {
            LOG.log(Level.FINE, "The feed will ask again", e);
        }
    }

    private void endEpoch(Update ending) {
        epoch.ending = ending;
        epoch = new Epoch();
    }

    /**
     * Whether the log that ends at {@code head} still has an entry. Subscribers find out by themselves if it is pruned
     * or damaged.
     */
    private boolean leadsTo(Entry entry, Entry head) {
        if (!head.position().isAfter(entry.position())) {
            return head.isSameAs(entry);
        }
        try {
            Optional<Entry> stored = store.entry(key, entry.position());
            if (stored.isEmpty()) {
                store.read(key, entry.version());
            }
            return stored.filter(entry::isSameAs).isPresent();
        } catch (HistoryException e) {
            return !(e instanceof HistoryException.NotFound);
        }
    }

    /** Whether the whole log is newer than an entry, as that of a graph that was purged and made again is. */
    private boolean startsAfter(Entry entry) {
        try {
            return store.log(key, Position.START, 1).stream()
                    .anyMatch(first ->
                            first.entry().byline().time().isAfter(entry.byline().time()));
        } catch (HistoryException e) {
            return false;
        }
    }

    /** The update that follows a position, or null at the end of the log. */
    @Nullable
    Update after(Position position) {
        Entry last = tip;
        if (last == null || !last.position().isAfter(position)) {
            return null;
        }
        Update cached = recent.getIfPresent(new Cursor(epoch, position));
        return cached != null ? cached : readPage(position);
    }

    private synchronized @Nullable Update readPage(Position position) {
        Cursor cursor = new Cursor(epoch, position);
        Update first = recent.getIfPresent(cursor);
        if (first == null) {
            for (Event event : store.log(key, position, PAGE)) {
                Update update = Update.of(event);
                recent.put(cursor, update);
                cursor = new Cursor(cursor.epoch(), event.entry().position());
                first = first == null ? update : first;
            }
        }
        return first;
    }
}
