package dev.graphkeep.service;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.document.Json;
import dev.graphkeep.document.Timestamps;
import dev.graphkeep.graph.merge.MergeConflictException;
import dev.graphkeep.store.StoreException;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.Locale;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.stream.LongStream;

/** Counts writes by their outcome, and keeps their rate and duration over the last quarter of an hour. */
public final class Activity {
    private static final int INTERVAL_SECONDS = 10;
    private static final int INTERVALS = 90;

    /** A writer that gets its turn sooner than this did not have to wait for another. */
    private static final long WAITED_NANOS = 100_000;

    private final Map<Outcome, Long> outcomes = new EnumMap<>(Outcome.class);
    private final NavigableMap<Long, Interval> intervals = new TreeMap<>();
    private volatile Listener listener = (outcome, took, waited) -> {};
    private long lockWaits;

    /** How a write ended. There are few, so they are safe as a metric's label. */
    public enum Outcome {
        SAVED,
        CONFLICT,
        REFUSED,
        LOCK_TIMEOUT,
        FAILED;

        static Outcome of(RuntimeException failure) {
            if (failure instanceof VersionConflictException || failure instanceof MergeConflictException) {
                return CONFLICT;
            }
            if (failure instanceof StoreException.LockTimeout) {
                return LOCK_TIMEOUT;
            }
            return failure instanceof StoreException && !(failure instanceof StoreException.IdTaken) ? FAILED : REFUSED;
        }

        public String label() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    /** Hears of each write. */
    public interface Listener {
        void wrote(Outcome outcome, Duration took, Duration waited);
    }

    private record Interval(int saves, long nanos, long longest) {
        Interval plus(Interval other) {
            return new Interval(saves + other.saves, nanos + other.nanos, Math.max(longest, other.longest));
        }
    }

    public void listen(Listener replacement) {
        listener = replacement;
    }

    void record(Outcome outcome, long tookNanos, long waitedNanos) {
        synchronized (this) {
            outcomes.merge(outcome, 1L, Long::sum);
            lockWaits += waitedNanos > WAITED_NANOS ? 1 : 0;
            if (outcome == Outcome.SAVED) {
                intervals.merge(currentInterval(), new Interval(1, tookNanos, tookNanos), Interval::plus);
            }
            if (intervals.size() > INTERVALS) {
                intervals.pollFirstEntry();
            }
        }
        listener.wrote(outcome, Duration.ofNanos(tookNanos), Duration.ofNanos(waitedNanos));
    }

    private static long currentInterval() {
        return Instant.now().getEpochSecond() / INTERVAL_SECONDS;
    }

    public synchronized long count(Outcome outcome) {
        return outcomes.getOrDefault(outcome, 0L);
    }

    public synchronized long lockWaits() {
        return lockWaits;
    }

    public synchronized ObjectNode toJson() {
        ObjectNode json = Json.object().put("lockWaits", lockWaits).put("intervalSeconds", INTERVAL_SECONDS);
        Arrays.stream(Outcome.values())
                .forEach(outcome -> json.withObjectProperty("outcomes").put(outcome.label(), count(outcome)));
        long now = currentInterval();
        return json.set(
                "intervals",
                Json.array(
                        LongStream.rangeClosed(now - INTERVALS + 1, now).boxed().toList(), number -> {
                            Interval interval = intervals.getOrDefault(number, new Interval(0, 0, 0));
                            return Json.object()
                                    .put("time", Timestamps.format(Instant.ofEpochSecond(number * INTERVAL_SECONDS)))
                                    .put("saves", interval.saves())
                                    .put("meanMs", interval.nanos() / 1e6 / Math.max(1, interval.saves()))
                                    .put("maxMs", interval.longest() / 1e6);
                        }));
    }
}
