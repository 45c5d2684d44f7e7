package dev.graphkeep.kafka;

import dev.graphkeep.history.GraphKey;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import java.util.logging.Logger;

/**
 * Where hops have lately become dead letters because their topics did not take them. Any thread may ask for the error.
 */
final class DeliveryFailures {
    /** For this long after a topic has let sends time out, its hops do not wait for it again. */
    private static final long REST = TimeUnit.MINUTES.toNanos(1);

    /** A node that no hop has left for this long no longer counts as failing. */
    private static final long FORGOTTEN_AFTER = TimeUnit.HOURS.toNanos(1);

    private static final Logger LOG = Logger.getLogger(DeliveryFailures.class.getName());

    private final Map<String, Long> silentSince = new HashMap<>();
    private final Map<Source, Failure> failing = new ConcurrentHashMap<>();

    /** The node that a hop leaves. */
    record Source(GraphKey graph, String node) {}

    private record Failure(String problem, long time) {}

    boolean isResting(String topic) {
        silentSince.values().removeIf(since -> System.nanoTime() - since > REST);
        return silentSince.containsKey(topic);
    }

    /** Notes how the sends of one hop ended. */
    void note(Source source, Collection<Outgoing> sends) {
        List<Outgoing> failed =
                sends.stream().filter(send -> !send.isDelivered()).toList();
        sends.stream().filter(Outgoing::isDelivered).forEach(send -> silentSince.remove(send.topic()));
        failed.stream()
                .filter(send -> !send.isRefused())
                .forEach(send -> silentSince.putIfAbsent(send.topic(), System.nanoTime()));
        if (failed.isEmpty()) {
            failing.remove(source);
        } else if (failing.put(source, new Failure(failed.get(0).problem(), System.nanoTime())) == null) {
            LOG.warning("Hops of graph " + source.graph() + " are becoming dead letters. "
                    + failed.get(0).problem());
        }
    }

    /** Why hops cannot be delivered, in the accounts that pass a test. */
    Optional<String> error(Predicate<GraphKey> visible) {
        failing.values().removeIf(failure -> System.nanoTime() - failure.time() > FORGOTTEN_AFTER);
        return failing.entrySet().stream()
                .filter(each -> visible.test(each.getKey().graph()))
                .map(each -> each.getValue().problem())
                .findAny()
                .or(() -> Optional.of("hops of a graph are becoming dead letters; the log has the cause")
                        .filter(text -> !failing.isEmpty()));
    }
}
