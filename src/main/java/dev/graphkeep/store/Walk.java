package dev.graphkeep.store;

import dev.graphkeep.graph.Graph;
import dev.graphkeep.graph.change.Delta;
import dev.graphkeep.history.Entry;
import dev.graphkeep.history.Event;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.history.HistoryException;
import dev.graphkeep.history.Position;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Optional;

/**
 * Follows a graph's log with the graph in hand, for whoever needs each version whole. Where versions are pruned or
 * damaged it steps over them to the next that can be read, and says so.
 */
public final class Walk {
    private static final int PAGE = 200;

    private final GraphStore store;
    private final GraphKey key;
    private final Deque<Event> page = new ArrayDeque<>();
    private final List<String> gaps = new ArrayList<>();
    private Position position;
    private Graph graph;
    private boolean graphIsKnown = true;

    /** Starts after a position, at which the graph was {@code graph}. */
    public Walk(GraphStore store, GraphKey key, Position after, Graph graph) {
        this.store = store;
        this.key = key;
        this.position = after;
        this.graph = graph;
    }

    /**
     * Starts after a position whose graph cannot be had. The first commit is read whole, as a difference from nothing.
     */
    public static Walk fromUnknown(GraphStore store, GraphKey key, Position after) {
        Walk walk = new Walk(store, key, after, Graph.empty(key.id()));
        walk.graphIsKnown = false;
        return walk;
    }

    /** An entry, and the difference from the step before. */
    public record Step(Entry entry, Delta delta) {}

    /** The next step, or nothing at the head. */
    public Optional<Step> next() {
        Step step;
        try {
            if (page.isEmpty()) {
                page.addAll(store.log(key, position, PAGE));
            }
            Event event = page.poll();
            if (event == null) {
                return Optional.empty();
            }
            step = new Step(
                    event.entry(),
                    graphIsKnown || !event.entry().isCommit()
                            ? Delta.applying(graph, event.changes())
                            : Delta.between(
                                    graph,
                                    store.read(key, event.entry().version()).graph()));
        } catch (HistoryException.Pruned | HistoryException.Unreadable e) {
            page.clear();
            step = stepOver(e);
        }
        position = step.entry().position();
        graph = step.delta().after();
        graphIsKnown |= step.entry().isCommit();
        return Optional.of(step);
    }

    private Step stepOver(HistoryException obstacle) {
        Deque<Entry> later = new ArrayDeque<>();
        store.newestFirst(key)
                .takeWhile(entry -> entry.version() > position.version())
                .forEach(later::addFirst);
        for (Entry entry : later) {
            try {
                Delta delta =
                        Delta.between(graph, store.read(key, entry.version()).graph());
                if (entry.previous() > position.version()) {
                    gaps.add("versions " + (position.version() + 1) + " to " + entry.previous()
                            + " are pruned or damaged");
                }
                return new Step(position.version() == 0 ? entry : entry.withPrevious(position.version()), delta);
            } catch (HistoryException.Unreadable e) {
                obstacle.addSuppressed(e);
            }
        }
        throw obstacle;
    }

    /** What has been stepped over, in words. */
    public List<String> gaps() {
        return List.copyOf(gaps);
    }
}
