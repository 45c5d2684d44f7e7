package dev.graphkeep.kafka;

import dev.graphkeep.document.Text;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.history.HistoryException;
import dev.graphkeep.history.Position;
import dev.graphkeep.store.GraphStore;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;

/**
 * Decides which records on {@code graph-updates} a store may replace: those that bear its id, and those that stand for
 * an entry of its own log, as after a move to another back end.
 */
final class Ownership {
    private static final String UNNAMED = "one that gives no id";
    private static final String COPY = "a copy of this one";

    private final GraphStore store;

    /** For each graph, the last record that was found in the log. It stays ours when the graph is purged. */
    private final Map<GraphKey, Activation> recognised = new HashMap<>();

    /**
     * The last record with our id and not in our log that was replaced. If it comes back, a clone of the store is
     * running.
     */
    private final Map<GraphKey, Activation> overruled = new HashMap<>();

    /** The graphs that are left alone, each with whose it is. Any thread may read this. */
    private final Map<GraphKey, String> foreign = new ConcurrentHashMap<>();

    Ownership(GraphStore store) {
        this.store = store;
    }

    /** Whether the store with this id may replace what is published for a graph. */
    boolean mayReplace(String id, GraphKey key, PublishedGraph published) {
        Optional<String> other = published.activation().flatMap(last -> otherOwner(id, key, last, published.owner()));
        foreign.compute(key, (same, old) -> other.orElse(null));
        return other.isEmpty();
    }

    private Optional<String> otherOwner(String id, GraphKey key, Activation last, Optional<String> owner) {
        if (last.equals(recognised.get(key)) || isInLog(key, last)) {
            recognised.put(key, last);
            return Optional.empty();
        }
        if (owner.isEmpty()) {
            return isPruned(key, last) ? Optional.empty() : Optional.of(UNNAMED);
        }
        return !owner.get().equals(id) ? owner : Optional.of(COPY).filter(copy -> last.equals(overruled.get(key)));
    }

    /** Notes that a record which the log lacks has been replaced. */
    void overruled(GraphKey key, Activation last) {
        overruled.put(key, last);
        recognised.remove(key);
    }

    boolean isInLog(GraphKey key, Activation last) {
        try {
            return store.entry(key, last.position())
                    .map(Activation::of)
                    .filter(last::equals)
                    .isPresent();
        } catch (HistoryException e) {
            return false;
        }
    }

    /** An entry that has been pruned cannot be compared. It counts as ours if what is kept came after it. */
    private boolean isPruned(GraphKey key, Activation last) {
        try {
            store.read(key, last.position().version());
            return false;
        } catch (HistoryException.Pruned e) {
            return store.entry(key, Position.of(e.oldest()))
                    .filter(kept -> !kept.byline().time().isBefore(last.time()))
                    .isPresent();
        } catch (HistoryException e) {
            return false;
        }
    }

    /** Forgets the clashes, when the topic is read again from its start. */
    void restart() {
        foreign.clear();
    }

    /** The clash in words, naming only the graphs that the asker may see. */
    Optional<String> clash(String topic, Predicate<GraphKey> visible) {
        Map<GraphKey, String> now = Map.copyOf(foreign);
        if (now.isEmpty()) {
            return Optional.empty();
        }
        List<String> named = now.keySet().stream()
                .filter(visible)
                .map(GraphKey::toString)
                .sorted()
                .toList();
        return Optional.of(
                topic + " holds " + now.size() + (now.size() == 1 ? " graph" : " graphs") + " of another store ("
                        + Text.abridge(now.values().stream().distinct().sorted().toList(), 3)
                        + "), which this one leaves alone"
                        + (named.isEmpty() ? "" : ": " + Text.abridge(named, 5))
                        + ". Give each store its own GRAPH_KAFKA_TOPIC_PREFIX. If the other is gone for good, set GRAPH_KAFKA_STORE_ID to its id, or delete the topic");
    }
}
