package dev.graphkeep.service;

import dev.graphkeep.graph.Graph;
import dev.graphkeep.graph.change.Delta;
import dev.graphkeep.history.Entry;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.history.Head;
import dev.graphkeep.history.HistoryException;
import dev.graphkeep.history.Snapshot;
import dev.graphkeep.store.GraphStore;
import dev.graphkeep.store.Listed;
import dev.graphkeep.store.StoreException;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.jspecify.annotations.Nullable;

/**
 * Reads graphs and their history. A deleted graph is hidden, but its history stays readable so that it can be restored.
 */
public final class Graphs {
    private static final Logger LOG = Logger.getLogger(Graphs.class.getName());

    private final GraphStore store;

    public Graphs(GraphStore store) {
        this.store = store;
    }

    /** Some items, and where the next ones start if there are more. */
    public record Page<T>(List<T> items, @Nullable String next) {
        /** Makes a page from one item more than it may hold, if there was one. */
        public static <T> Page<T> of(List<T> found, int limit, Function<T, String> cursor) {
            return found.size() <= limit
                    ? new Page<>(found, null)
                    : new Page<>(found.subList(0, limit), cursor.apply(found.get(limit - 1)));
        }
    }

    public Optional<Head> find(GraphKey key) {
        return store.head(key).filter(head -> !head.standing().deleted());
    }

    public Head head(GraphKey key) {
        return find(key).orElseThrow(() -> HistoryException.NotFound.graph(key));
    }

    /** The newest version, or an empty version 0 where there is none. */
    public Snapshot currentOrUnsaved(GraphKey key) {
        return find(key).map(Head::snapshot).orElseGet(() -> Snapshot.unsaved(key.id()));
    }

    public Snapshot version(GraphKey key, long version) {
        Head head = head(key);
        return version == head.version() ? head.snapshot() : store.read(key, version);
    }

    /** The version that engines run. */
    public Snapshot active(GraphKey key) {
        return version(key, activeIn(key, head(key)));
    }

    private static long activeIn(GraphKey key, Head head) {
        if (head.standing().activeVersion() == 0) {
            throw new HistoryException.NotFound("Graph \"" + key.id() + "\" has only drafts, and no active version");
        }
        return head.standing().activeVersion();
    }

    /** The number of the version that a tag, {@code head} or {@code active} names, also in a deleted graph. */
    public long named(GraphKey key, String name) {
        Head head = store.head(key).orElseThrow(() -> HistoryException.NotFound.graph(key));
        return switch (name) {
            case "head" -> head.version();
            case "active" -> activeIn(key, head);
            default -> Tags.find(key, head.standing(), name).version();
        };
    }

    public Page<Listed> list(String account, String cursor, Predicate<Listed> filter, int limit) {
        return Page.of(
                store.list(account, cursor, filter, limit + 1),
                limit,
                listed -> listed.key().id());
    }

    /** A graph's id, with its active version. */
    public record Active(String id, Snapshot snapshot) {}

    /**
     * The active versions that belong to a cluster. A graph's head may be in another one than its active version is.
     */
    public Page<Active> activeIn(String account, String clusterId, String cursor, int limit) {
        Page<Listed> page = activeIds(account, clusterId, cursor, limit);
        return new Page<>(
                page.items().stream()
                        .flatMap(listed -> ifReadable(
                                listed.key(),
                                () -> new Active(
                                        listed.key().id(),
                                        store.read(
                                                listed.key(), listed.standing().activeVersion())))
                                .stream())
                        .toList(),
                page.next());
    }

    /**
     * Reads from one graph of many. A graph that is damaged or refused is left out, and asking for it alone says why.
     */
    static <T> Optional<T> ifReadable(GraphKey key, Supplier<T> read) {
        try {
            return Optional.of(read.get());
        } catch (HistoryException | StoreException.Refused e) {
            LOG.log(Level.FINE, "Graph " + key + " is left out of a list", e);
            return Optional.empty();
        }
    }

    Page<Listed> activeIds(String account, String clusterId, String cursor, int limit) {
        return list(
                account,
                cursor,
                listed -> {
                    long active = listed.standing().activeVersion();
                    return active > 0
                            && !listed.outline().isConversation()
                            && !listed.standing().deleted()
                            && clusterId.equals(
                                    active == listed.position().version()
                                            ? listed.outline().clusterId()
                                            : ifReadable(
                                                            listed.key(),
                                                            () -> store.versions(listed.key(), active + 1, 1))
                                                    .orElse(List.of())
                                                    .stream()
                                                    .map(entry ->
                                                            entry.outline().clusterId())
                                                    .findFirst()
                                                    .orElse(""));
                },
                limit);
    }

    public Page<Entry> versions(GraphKey key, long before, int limit) {
        return Page.of(store.versions(key, before, limit + 1), limit, entry -> String.valueOf(entry.version()));
    }

    /**
     * Compares two versions. By default the second is the head, and the first is the one before it. Version 0 is empty.
     */
    public Delta diff(GraphKey key, Optional<Long> from, Optional<Long> to) {
        Head head = store.head(key).orElseThrow(() -> HistoryException.NotFound.graph(key));
        long later = to.orElse(head.version());
        Graph after = content(key, later);
        long earlier = from.orElseGet(() -> store.versions(key, later + 1, 1).stream()
                .mapToLong(Entry::previous)
                .findFirst()
                .orElse(0));
        return Delta.between(content(key, earlier), after);
    }

    private Graph content(GraphKey key, long version) {
        return version == 0 ? Graph.empty(key.id()) : store.read(key, version).graph();
    }
}
