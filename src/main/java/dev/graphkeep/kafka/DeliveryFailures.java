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

    /** A failure that has not come again for this long no longer counts. */
    private static final long FORGOTTEN_AFTER = TimeUnit.HOURS.toNanos(1);

    private static final Logger LOG = Logger.getLogger(DeliveryFailures.class.getName());

    private final Map<String, Long> silentSince = new HashMap<>();
    private final Map<Source, Map<String, Failure>> failing = new ConcurrentHashMap<>();

    /** The node that a hop leaves. */
    record Source(GraphKey graph, String node) {}

    /** Why a topic did not take a hop from a node, and by which version of the graph it was sent. */
    private record Failure(String problem, long version, long time) {}

    boolean isResting(String topic) {
        silentSince.values().removeIf(since -> System.nanoTime() - since > REST);
        return silentSince.containsKey(topic);
    }

    /**
     * Notes how the sends of one hop ended. A failure stands until its topic takes a hop from that node, or the graph
     * changes.
     */
    void note(Source source, long version, Collection<Outgoing> sends) {
        List<Outgoing> failed =
                sends.stream().filter(send -> !send.isDelivered()).toList();
        sends.stream().filter(Outgoing::isDelivered).forEach(send -> silentSince.remove(send.topic()));
        failed.stream()
                .filter(send -> !send.isRefused())
                .forEach(send -> silentSince.putIfAbsent(send.topic(), System.nanoTime()));
        Map<String, Failure> byTopic = new HashMap<>(failing.getOrDefault(source, Map.of()));
        if (byTopic.isEmpty() && !failed.isEmpty()) {
            LOG.warning("Hops of graph " + source.graph() + " are becoming dead letters. "
                    + failed.get(0).problem());
        }
        byTopic.values().removeIf(failure -> failure.version() != version);
        sends.forEach(send -> byTopic.remove(send.topic()));
        failed.forEach(send -> byTopic.put(send.topic(), new Failure(send.problem(), version, System.nanoTime())));
        failing.compute(source, (same, old) -> byTopic.isEmpty() ? null : byTopic);
    }

    /** Why hops cannot be delivered, in the accounts that pass a test. */
    Optional<String> error(Predicate<GraphKey> visible) {
        failing.values()
                .removeIf(byTopic -> byTopic.values().stream()
                        .allMatch(failure -> System.nanoTime() - failure.time() > FORGOTTEN_AFTER));
        return failing.entrySet().stream()
                .filter(each -> visible.test(each.getKey().graph()))
                .flatMap(each -> each.getValue().values().stream())
                .map(Failure::problem)
                .findAny()
                .or(() -> Optional.of("hops of a graph are becoming dead letters; the log has the cause")
                        .filter(text -> !failing.isEmpty()));
    }
}
