package dev.graphkeep.setup;

import dev.graphkeep.graph.change.Delta;
import dev.graphkeep.history.Entry;
import dev.graphkeep.history.Event;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.history.Head;
import dev.graphkeep.history.Position;
import dev.graphkeep.history.Snapshot;
import dev.graphkeep.store.Condition;
import dev.graphkeep.store.Deadline;
import dev.graphkeep.store.GraphStore;
import dev.graphkeep.store.Listed;
import dev.graphkeep.store.StoreException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Stands where an engine has no store: it holds nothing to look after, and refuses every question about graphs. */
final class NoStore implements GraphStore {
    private static StoreException refusal() {
        return new StoreException.Unavailable(
                "GRAPH_ROLE is engine, so this server has no store; it only routes", null);
    }

    @Override
    public Optional<Head> head(GraphKey key) {
        throw refusal();
    }

    @Override
    public Head append(GraphKey key, @Nullable Head expected, Entry entry, Delta delta, Deadline deadline) {
        throw refusal();
    }

    @Override
    public Snapshot read(GraphKey key, long version) {
        throw refusal();
    }

    @Override
    public List<Entry> versions(GraphKey key, long before, int limit) {
        throw refusal();
    }

    @Override
    public List<Event> log(GraphKey key, Position after, int limit) {
        throw refusal();
    }

    @Override
    public Optional<Listed> find(GraphKey key) {
        throw refusal();
    }

    @Override
    public List<Listed> list(String account, String afterId, Predicate<Listed> filter, int limit) {
        throw refusal();
    }

    @Override
    public List<GraphKey> keys(String account) {
        throw refusal();
    }

    @Override
    public void purge(GraphKey key, Head expected, Deadline deadline) {
        throw refusal();
    }

    @Override
    public void prune(GraphKey key, long oldest, Set<Long> spared, Deadline deadline) {
        throw refusal();
    }

    @Override
    public Optional<String> activeDataset(String account) {
        throw refusal();
    }

    @Override
    public void activateDataset(GraphKey key) {
        throw refusal();
    }

    @Override
    public List<String> verify(GraphKey key) {
        throw refusal();
    }

    @Override
    public List<String> accounts() {
        return List.of();
    }

    @Override
    public Condition condition() {
        return new Condition(Map.of(), List.of(), 0);
    }

    @Override
    public void listen(Listener listener) {}

    @Override
    public void maintain() {}

    @Override
    public void flush() {}

    @Override
    public void close() {}
}
