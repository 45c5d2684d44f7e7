package dev.graphkeep.follow;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.disk.Disk;
import dev.graphkeep.document.Json;
import dev.graphkeep.document.Text;
import dev.graphkeep.feed.SerialTask;
import dev.graphkeep.history.Event;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.store.GraphStore;
import dev.graphkeep.store.Listed;
import java.io.IOException;
import java.time.Duration;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Predicate;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * Drives one follower. A save only marks its graph as due, so it is never slowed or failed from here. What is due stays
 * due until it has been followed, and a regular sweep finds whatever was not heard of.
 */
public final class Following {
    private static final Logger LOG = Logger.getLogger(Following.class.getName());
    private static final long SWEEP_EVERY = TimeUnit.SECONDS.toNanos(30);
    private static final long ASK_EVERY = TimeUnit.SECONDS.toNanos(3);
    private static final long RETRY_AFTER = TimeUnit.SECONDS.toNanos(1);

    private final GraphStore store;
    private final Follower follower;
    private final Duration debounce;
    private final SerialTask task;
    private final ReentrantLock turn = new ReentrantLock();

    /** The graphs that are due, each with the time at which it became so. */
    private final Map<GraphKey, Long> due = new ConcurrentHashMap<>();

    private final Set<GraphKey> purged = ConcurrentHashMap.newKeySet();
    private final Map<GraphKey, Listed> followed = new HashMap<>();
    private final Map<GraphKey, Long> failedAt = new HashMap<>();
    private final Map<GraphKey, String> failing = new ConcurrentHashMap<>();
    private volatile long nextSweep = System.nanoTime();
    private volatile long nextAsking = System.nanoTime();
    private volatile long restUntil = System.nanoTime();
    private volatile @Nullable String sweepError;
    private volatile long workingSince;
    private volatile boolean working;
    private volatile boolean closed;
    private volatile boolean datasetsDue;
    private long failures;

    /** {@code debounce} is how long a change may wait for more to join it. */
    public Following(GraphStore store, Follower follower, Duration debounce, Executor executor) {
        this.store = store;
        this.follower = follower;
        this.debounce = debounce;
        this.task = new SerialTask(executor, () -> run(false));
        store.listen(new GraphStore.Listener() {
            @Override
            public void changed(GraphKey key, @Nullable Event event) {
                due.putIfAbsent(key, System.nanoTime());
                if (debounce.isZero()) {
                    task.request();
                }
            }

            @Override
            public void missedSome() {
                nextSweep = System.nanoTime();
            }

            @Override
            public void purged(GraphKey key) {
                purged.add(key);
                changed(key, null);
            }

            @Override
            public void datasetSwitched() {
                datasetsDue = true;
            }
        });
    }

    /**
     * How a follower is doing.
     *
     * @param pending how many graphs it is behind on
     * @param lag for how long it has been behind
     * @param error why, if it is failing
     */
    public record Status(
            String name,
            int pending,
            Duration lag,
            @Nullable String error) {
        public ObjectNode toJson() {
            return Json.object()
                    .put("name", name)
                    .put("pending", pending)
                    .put("lagMs", lag.toMillis())
                    .put("error", error);
        }
    }

    public Status status() {
        return status(key -> true);
    }

    /** The status, with the reason for a failure only if it concerns a graph that the asker may see. */
    public Status status(Predicate<GraphKey> visible) {
        long now = System.nanoTime();
        long lag = LongStream.concat(
                        due.values().stream().mapToLong(since -> now - since),
                        LongStream.of(working ? now - workingSince : 0))
                .max()
                .orElse(0);
        String error = sweepError != null
                ? sweepError
                : failing.entrySet().stream()
                        .filter(each -> visible.test(each.getKey()))
                        .map(Map.Entry::getValue)
                        .findAny()
                        .orElse(
                                failing.isEmpty()
                                        ? follower.problem(visible).orElse(null)
                                        : "it is failing on a graph; the log has the cause");
        return new Status(follower.name(), due.size() + (working ? 1 : 0), Duration.ofNanos(lag), error);
    }

    /** Starts whatever is due. To be called regularly. */
    public void maintain() {
        if (!due.isEmpty()
                || datasetsDue
                || System.nanoTime() - nextSweep >= 0
                || System.nanoTime() - nextAsking >= 0) {
            task.request();
        }
    }

    /** Follows all that is due now, on the calling thread, without waiting out the debounce. */
    public void drain() {
        run(true);
    }

    /**
     * Keeps the follower from its work until {@link #resume}, so that the calling thread may use it.
     *
     * @return nothing, if it was still busy after that long
     */
    public Optional<Follower> pause(Duration patience) {
        try {
            return turn.tryLock(patience.toNanos(), TimeUnit.NANOSECONDS) ? Optional.of(follower) : Optional.empty();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return Optional.empty();
        }
    }

    public void resume() {
        turn.unlock();
    }

    /** Drains, unless all that is due is failing and would only hold up the stop, and then closes it. */
    public void close() {
        if (sweepError == null && (failing.isEmpty() || !failing.keySet().containsAll(due.keySet()))) {
            drain();
        }
        closed = true;
        turn.lock();
        try {
            follower.close();
        } finally {
            turn.unlock();
        }
    }

    private void run(boolean draining) {
        turn.lock();
        try {
            if (closed || (!draining && System.nanoTime() - restUntil < 0)) {
                return;
            }
            if (System.nanoTime() - nextSweep >= 0) {
                sweep();
            } else if (!draining && System.nanoTime() - nextAsking >= 0) {
                askForSuspects();
            }
            if (datasetsDue && sweepError == null) {
                followDatasets();
            }
            // The one that failed last goes last, so that one bad graph cannot keep the others waiting.
            for (GraphKey key : due.keySet().stream()
                    .sorted(Comparator.comparing(each -> failedAt.getOrDefault(each, 0L)))
                    .toList()) {
                boolean ripe = draining || System.nanoTime() - due.getOrDefault(key, 0L) >= debounce.toNanos();
                if (ripe && sweepError == null && !closed && !follow(key)) {
                    break;
                }
            }
        } finally {
            turn.unlock();
        }
    }

    private void sweep() {
        try {
            Set<GraphKey> gone = new HashSet<>(followed.keySet());
            markSuspects();
            for (String account : store.accounts()) {
                for (Listed listed : store.list(account, "", any -> true, Integer.MAX_VALUE)) {
                    gone.remove(listed.key());
                    if (!listed.equals(followed.get(listed.key()))) {
                        due.putIfAbsent(listed.key(), System.nanoTime());
                    }
                }
            }
            gone.forEach(key -> due.putIfAbsent(key, System.nanoTime()));

            sweepError = null;
            datasetsDue = true;
            nextSweep = System.nanoTime() + SWEEP_EVERY;
        } catch (IOException | RuntimeException e) {
            sweepError = failed(e, sweepError != null);
        }
    }

    private void markSuspects() throws IOException {
        nextAsking = System.nanoTime() + ASK_EVERY;
        follower.suspects().forEach(key -> due.putIfAbsent(key, System.nanoTime()));
    }

    private void askForSuspects() {
        try {
            markSuspects();
        } catch (IOException | RuntimeException e) {
            sweepError = failed(e, false);
            nextSweep = System.nanoTime();
        }
    }

    private void followDatasets() {
        datasetsDue = false;
        try {
            follower.catchUpWithDatasets();
        } catch (IOException | RuntimeException e) {
            sweepError = failed(e, false);
            nextSweep = System.nanoTime();
        }
    }

    private boolean follow(GraphKey key) {
        failedAt.remove(key);
        workingSince = due.getOrDefault(key, System.nanoTime());
        working = true;
        due.remove(key);
        try {
            Optional<Listed> now = store.find(key);
            if (now.map(Listed::problem).isEmpty()) {
                follower.catchUp(key, now);
            }
            if (purged.contains(key) && now.isEmpty()) {
                follower.purged(key);
            }
            purged.remove(key);
            followed.compute(key, (same, old) -> now.orElse(null));
            if (failing.remove(key) != null && failing.isEmpty()) {
                LOG.info("The " + follower.name() + " follower works again");
            }
            return true;
        } catch (IOException | RuntimeException e) {
            due.put(key, workingSince);
            failedAt.put(key, ++failures);
            failing.put(key, failed(e, !failing.isEmpty()));
            return false;
        } finally {
            working = false;
        }
    }

    private String failed(Exception cause, boolean logged) {
        restUntil = System.nanoTime() + RETRY_AFTER;
        String reason = Text.oneLine(
                cause instanceof IOException e
                        ? Disk.describe(e)
                        : requireNonNullElse(
                                cause.getMessage(), cause.getClass().getSimpleName()));
        LOG.log(
                logged ? Level.FINE : Level.WARNING,
                "The " + follower.name() + " follower is failing, and will catch up later: " + reason);
        return reason;
    }
}
