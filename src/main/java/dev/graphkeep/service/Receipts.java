package dev.graphkeep.service;

import static java.util.Objects.requireNonNullElse;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.graphkeep.history.Entry;
import dev.graphkeep.history.Event;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.history.Head;
import dev.graphkeep.history.HistoryException;
import dev.graphkeep.history.Position;
import dev.graphkeep.history.Receipt;
import dev.graphkeep.store.GraphStore;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Finds the entry that an earlier request with the same key made. The log is the only record. What has been read of it
 * is kept for each graph and checked against the head, so other servers, restarts and restores need nothing more.
 */
final class Receipts {
    /** A key is remembered for at least this long, unless there have been more than {@link #MOST} entries since. */
    private static final Duration KEPT_FOR = Duration.ofHours(24);

    private static final int MOST = 10_000;
    private static final int PAGE = 500;

    private final GraphStore store;
    private final Cache<GraphKey, Index> indexes = Caffeine.newBuilder()
            .executor(Runnable::run)
            .maximumSize(1000)
            .softValues()
            .build();

    Receipts(GraphStore store) {
        this.store = store;
    }

    /** The positions of a graph's recent receipts by key, oldest first, as far as its log has been read. */
    private static final class Index {
        private final Map<String, Position> positions = new LinkedHashMap<>();
        private Entry last;

        Index(Entry first) {
            last = first;
            add(first);
        }

        void add(Entry entry) {
            last = entry;
            Optional.ofNullable(entry.byline().receipt())
                    .ifPresent(receipt -> positions.put(receipt.key(), entry.position()));
            if (positions.size() > MOST) {
                positions.remove(positions.keySet().iterator().next());
            }
        }
    }

    /**
     * The entry that this request made before, if it did. Only the writer whose turn it is may ask.
     *
     * @throws KeyReusedException if another request made it
     */
    Optional<Entry> find(GraphKey key, Head head, Receipt asked) {
        Position position = upTo(key, head.entry()).positions.get(asked.key());
        if (position == null) {
            return Optional.empty();
        }
        Optional<Entry> found = store.entry(key, position)
                .filter(entry -> receiptOf(entry).key().equals(asked.key()));
        if (found.isEmpty()) {
            // If it has been pruned, this says so, which is better than writing twice.
            store.read(key, position.version());
        } else if (!receiptOf(found.get()).request().equals(asked.request())) {
            throw new KeyReusedException(position.version());
        }
        return found;
    }

    /** Notes this server's own entry, which spares the next write a look at the log. */
    void appended(GraphKey key, @Nullable Head before, Head after) {
        Index index = indexes.getIfPresent(key);
        if (index != null && before != null && before.entry().isSameAs(index.last)) {
            index.add(after.entry());
        }
    }

    static Receipt receiptOf(Entry entry) {
        return requireNonNullElse(entry.byline().receipt(), Receipt.of("", ""));
    }

    private Index upTo(GraphKey key, Entry head) {
        Index index = indexes.getIfPresent(key);
        if (index != null && head.isSameAs(index.last)) {
            return index;
        }
        if (index == null || head.version() - index.last.version() > MOST || !store.holds(key, index.last)) {
            index = ofRecentCommits(key, head);
            indexes.put(key, index);
        }

        readOn(key, index, head);
        return index;
    }

    /** An index that starts at the last commit that is too old, since moves may follow that. */
    private Index ofRecentCommits(GraphKey key, Entry head) {
        Instant since = Instant.now().minus(KEPT_FOR);
        Entry start = head;
        for (Iterator<Entry> commits = store.newestFirst(key).limit(MOST).iterator(); commits.hasNext(); ) {
            start = commits.next();
            if (start.byline().time().isBefore(since)) {
                break;
            }
        }
        return new Index(start);
    }

    /**
     * Reads the log up to the head. Where that is pruned or damaged, it goes on from the next commit that is listed.
     */
    private void readOn(GraphKey key, Index index, Entry head) {
        Deque<Entry> commits = new ArrayDeque<>();
        while (head.position().isAfter(index.last.position())) {
            List<Event> page = logAfter(key, index.last.position());
            page.forEach(event -> index.add(event.entry()));
            if (page.isEmpty()) {
                long reached = index.last.version();
                if (commits.isEmpty()) {
                    store.newestFirst(key)
                            .takeWhile(commit -> commit.version() > reached)
                            .forEach(commits::addFirst);
                }
                commits.removeIf(commit -> commit.version() <= reached);
                index.add(requireNonNullElse(commits.pollFirst(), head));
            }
        }
    }

    private List<Event> logAfter(GraphKey key, Position position) {
        try {
            return store.log(key, position, PAGE);
        } catch (HistoryException e) {
            return List.of();
        }
    }
}
