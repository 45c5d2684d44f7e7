package dev.graphkeep.service;

import static java.util.Objects.requireNonNull;

import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.LoadingCache;
import dev.graphkeep.graph.Graph;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.history.Head;
import dev.graphkeep.history.HistoryException;
import dev.graphkeep.history.Snapshot;
import dev.graphkeep.store.Deadline;
import dev.graphkeep.store.GraphStore;
import dev.graphkeep.store.StoreException;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Gives writers to one graph their turns, in order of arrival. Only another process can then get in between reading the
 * head and committing, and when one does the turn is simply taken again on the new head.
 */
final class GraphWriteQueue {
    private final GraphStore store;
    private final Activity activity = new Activity();
    private final LoadingCache<GraphKey, ReentrantLock> locks =
            Caffeine.newBuilder().executor(Runnable::run).weakValues().build(key -> new ReentrantLock(true));

    GraphWriteQueue(GraphStore store) {
        this.store = store;
    }

    <T> T take(GraphKey key, Deadline deadline, Function<Turn, T> work) {
        long start = System.nanoTime();
        AtomicLong waited = new AtomicLong(deadline.remainingNanos());
        try {
            T result = inOrder(key, deadline, () -> waited.set(System.nanoTime() - start), work);
            activity.record(Activity.Outcome.SAVED, System.nanoTime() - start, waited.get());
            return result;
        } catch (RuntimeException e) {
            activity.record(Activity.Outcome.of(e), System.nanoTime() - start, waited.get());
            throw e;
        }
    }

    Activity activity() {
        return activity;
    }

    /** Takes a turn that is no write, and so is not counted as one. */
    <T> T look(GraphKey key, Deadline deadline, Function<Turn, T> work) {
        return inOrder(key, deadline, () -> {}, work);
    }

    private <T> T inOrder(GraphKey key, Deadline deadline, Runnable admitted, Function<Turn, T> work) {
        return deadline.locking(requireNonNull(locks.get(key)), "other saves to this graph", () -> {
            admitted.run();
            while (true) {
                try {
                    return work.apply(new Turn(key, store.head(key, deadline).orElse(null)));
                } catch (StoreException.Stale e) {
                    deadline.check("other servers' saves to this graph");
                }
            }
        });
    }

    /** A graph as a writer finds it. {@code head} is null if it was never saved, and may be deleted. */
    record Turn(GraphKey key, @Nullable Head head) {
        boolean isVisible() {
            return head != null && !head.standing().deleted();
        }

        /** The head, deleted or not. */
        Head existing() {
            if (head == null) {
                throw HistoryException.NotFound.graph(key);
            }
            return head;
        }

        Head visible() {
            if (!isVisible()) {
                throw HistoryException.NotFound.graph(key);
            }
            return existing();
        }

        /** What clients see: a deleted graph looks like one that was never saved. */
        Snapshot seen() {
            return isVisible() ? existing().snapshot() : Snapshot.unsaved(key.id());
        }

        /** What the next commit's changes start from. */
        Graph stored() {
            return head == null ? Graph.empty(key.id()) : head.graph();
        }

        /** Whether a writer on that base has seen everything. A deleted graph goes by 0 and by its last version. */
        boolean isCurrent(Base base) {
            return base instanceof Base.Exact exact
                    ? exact.is(seen()) || (head != null && exact.is(head.snapshot()))
                    : base instanceof Base.Latest;
        }

        void require(Base base) {
            if (!isCurrent(base)) {
                throw new VersionConflictException(key, base, seen());
            }
        }
    }
}
