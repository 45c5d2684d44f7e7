package dev.graphkeep.find;

import com.fasterxml.jackson.databind.node.ObjectNode;
import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.graphkeep.document.Json;
import dev.graphkeep.document.Timestamps;
import dev.graphkeep.history.Author;
import dev.graphkeep.history.Entry;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.history.HistoryException;
import dev.graphkeep.history.Position;
import dev.graphkeep.service.Graphs;
import dev.graphkeep.store.GraphStore;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;

/** Answers questions about graphs' histories from an index of each, which is kept in memory and follows the log. */
public final class Histories {
    private final GraphStore store;
    private final Cache<GraphKey, HistoryIndex> indexes = Caffeine.newBuilder()
            .executor(Runnable::run)
            .maximumSize(100)
            .expireAfterAccess(Duration.ofHours(1))
            .softValues()
            .build();

    public Histories(GraphStore store) {
        this.store = store;
    }

    /**
     * Which entries are wanted.
     *
     * @param author a name or an email, in any case
     * @param withMoves whether activations, deletions, tags and redactions count too
     */
    public record Filter(Optional<String> node, Optional<String> author, Optional<Instant> since, boolean withMoves) {
        public boolean isNone() {
            return node.isEmpty() && author.isEmpty() && since.isEmpty() && !withMoves;
        }
    }

    /** The last change to the field at a JSON pointer. */
    public record Blame(String path, long version, Author author, Instant time) {
        public ObjectNode toJson() {
            return Json.object()
                    .put("path", path)
                    .put("version", version)
                    .<ObjectNode>set("author", author.toJson())
                    .put("updatedAt", Timestamps.format(time));
        }
    }

    /** The entries before a position that pass a filter, newest first. */
    public Graphs.Page<Entry> entries(GraphKey key, Filter filter, Position before, int limit) {
        List<Entry> found = new ArrayList<>();
        for (Iterator<Position> positions =
                        indexOf(key).positions(filter, before).iterator();
                positions.hasNext() && found.size() <= limit; ) {
            try {
                store.entry(key, positions.next()).ifPresent(found::add);
            } catch (HistoryException.Pruned e) {
                // It has gone since the index read it.
            }
        }
        return Graphs.Page.of(found, limit, entry -> entry.position().toString());
    }

    /** The last change to each field that a node has now. */
    public List<Blame> blame(GraphKey key, String nodeId) {
        return indexOf(key).blame(nodeId);
    }

    private HistoryIndex indexOf(GraphKey key) {
        Entry head = store.head(key)
                .orElseThrow(() -> HistoryException.NotFound.graph(key))
                .entry();
        HistoryIndex index = indexes.get(key, any -> new HistoryIndex(store, key));
        index.readUpTo(head);
        return index;
    }
}
