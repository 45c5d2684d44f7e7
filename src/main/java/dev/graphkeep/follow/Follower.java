package dev.graphkeep.follow;

import dev.graphkeep.history.GraphKey;
import dev.graphkeep.history.Redaction;
import dev.graphkeep.store.GraphStore;
import dev.graphkeep.store.Listed;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;

/** Something that mirrors the store's graphs, and knows by itself how far it has got with each. */
public interface Follower extends AutoCloseable {
    /** Its name in health, metrics and the log. */
    String name();

    /**
     * Graphs that it may hold wrongly although the store has told of no change, such as one purged while it was away.
     * This is asked every few seconds.
     */
    Set<GraphKey> suspects() throws IOException;

    /** Catches up with a graph. {@code now} is empty if the graph is gone. Doing it again must do no harm. */
    void catchUp(GraphKey key, Optional<Listed> now) throws IOException;

    /** Notes that a graph which is gone was purged on purpose. */
    default void purged(GraphKey key) throws IOException {}

    /** Catches up with each account's active dataset. */
    default void catchUpWithDatasets() throws IOException {}

    /** What it cannot mend by itself, naming only the graphs that the asker may see. Any thread may call this. */
    default Optional<String> problem(Predicate<GraphKey> visible) {
        return Optional.empty();
    }

    /**
     * A text that is being erased from a graph and its forks.
     *
     * @param graphs the one that was asked for, and those of its forks that the store has
     * @param counts for each whose log has just been rewritten, its new count of redactions
     */
    record Erasure(Redaction redaction, List<GraphKey> graphs, Map<GraphKey, Long> counts, boolean dryRun) {}

    /** Erases the text from its own copies, or in a dry run only finds it. Doing it again must do no harm. */
    default GraphStore.Leftovers redact(Erasure erasure) throws IOException {
        return new GraphStore.Leftovers(List.of(), List.of());
    }

    /** Lets go of what it holds open. */
    @Override
    default void close() {}
}
