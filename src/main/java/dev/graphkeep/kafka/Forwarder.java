package dev.graphkeep.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.document.Fields;
import dev.graphkeep.document.Json;
import dev.graphkeep.document.Syntax;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.history.HistoryException;
import dev.graphkeep.routing.Decision;
import dev.graphkeep.routing.Hop;
import dev.graphkeep.routing.Router;
import dev.graphkeep.routing.RoutingView;
import dev.graphkeep.routing.Topics;
import dev.graphkeep.store.StoreException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.jspecify.annotations.Nullable;

/** Sends hops on to their next nodes' topics, or to the dead letters. */
record Forwarder(Broker broker, Router router, Predicate<String> served, DeliveryFailures failures) {
    /** How often a graph that the store cannot read is asked for, before its hops in a batch are dead letters. */
    private static final int READS = 3;

    /** One hop: its sends by edge, and what is known to be wrong with it. */
    private record Flight(
            ConsumerRecord<byte[], byte[]> original,
            Optional<DeliveryFailures.Source> source,
            long version,
            Map<String, Outgoing> sends,
            List<Decision.Failure> failures,
            Set<String> deliveredBefore) {
        static Flight failed(
                ConsumerRecord<byte[], byte[]> record,
                Decision.Reason reason,
                RuntimeException cause,
                Set<String> deliveredBefore) {
            return new Flight(
                    record,
                    Optional.empty(),
                    0,
                    Map.of(),
                    List.of(new Decision.Failure(reason, null, String.valueOf(cause.getMessage()))),
                    deliveredBefore);
        }
    }

    /** Hops that have been polled. The batch remembers what it has delivered, so another try repeats nothing. */
    final class Batch {
        private final Deque<ConsumerRecord<byte[], byte[]>> unrouted = new ArrayDeque<>();
        private final List<Flight> flights = new ArrayList<>();
        private final Map<GraphKey, Integer> failedReads = new HashMap<>();
        private @Nullable List<DeadLetter> letters;

        Batch(Iterable<ConsumerRecord<byte[], byte[]>> records) {
            records.forEach(unrouted::add);
        }

        /** Returns once every hop is delivered or a dead letter. While the cluster or the store is away it throws. */
        void finish() {
            for (; !unrouted.isEmpty(); unrouted.removeFirst()) {
                flights.add(route(unrouted.getFirst()));
            }
            if (letters == null) {
                Outgoing.sendAll(
                        broker,
                        flights.stream()
                                .flatMap(flight -> flight.sends().values().stream()
                                        .filter(send -> HopMessage.isReplayed(flight.original())
                                                || !failures.isResting(send.topic())))
                                .toList());
                flights.forEach(flight -> flight.source()
                        .ifPresent(source -> failures.note(
                                source, flight.version(), flight.sends().values())));
                letters = flights.stream()
                        .flatMap(flight -> deadLetter(flight).stream())
                        .toList();
            }
            DeadLetter.sendAll(broker, letters);
        }

        private Flight route(ConsumerRecord<byte[], byte[]> record) {
            Set<String> delivered = new LinkedHashSet<>();
            try {
                Broker.header(record.headers(), DeadLetter.DELIVERED)
                        .ifPresent(list -> delivered.addAll(
                                Fields.elements(Syntax.JSON.read(list.getBytes(UTF_8)), "", Fields::text)));
                return decide(record, delivered);
            } catch (HistoryException | StoreException.Refused e) {
                return Flight.failed(record, Decision.Reason.UNKNOWN_GRAPH, e, delivered);
            } catch (StoreException e) {
                GraphKey key = HopMessage.graphOf(HopMessage.read(record));
                // This throws too if the whole store is away, which is no reason for a dead letter.
                router.views().of(key.sibling("no-such-graph"));
                if (failedReads.merge(key, 1, Integer::sum) < READS) {
                    throw e;
                }
                return Flight.failed(record, Decision.Reason.UNKNOWN_GRAPH, e, delivered);
            } catch (RuntimeException e) {
                return Flight.failed(record, Decision.Reason.UNREADABLE, e, delivered);
            }
        }

        private Flight decide(ConsumerRecord<byte[], byte[]> record, Set<String> delivered) {
            Fields message = HopMessage.read(record);
            GraphKey key = HopMessage.graphOf(message);
            Hop hop = Hop.read(message);
            if (failedReads.getOrDefault(key, 0) >= READS) {
                throw new HistoryException.NotFound("The store cannot read graph \"" + key.id() + "\"");
            }
            RoutingView view = router.views()
                    .of(key)
                    .orElseThrow(() -> new HistoryException.NotFound("There is no active graph \"" + key.id() + "\""));
            if (!served.test(view.cluster())) {
                return new Flight(record, Optional.empty(), 0, Map.of(), List.of(), delivered);
            }
            Decision decision = router.route(view, hop);
            Map<String, Outgoing> sends = new LinkedHashMap<>();
            for (Decision.Next next : decision.next()) {
                if (!delivered.contains(next.edge())) {
                    ObjectNode onward = Json.shallowCopy(message.json())
                            .put("account", key.account())
                            .put("graph", next.graph())
                            .put("node", next.node())
                            .put("hops", hop.hops() + 1)
                            .put("edge", next.edge())
                            .put("version", decision.version());
                    sends.put(
                            next.edge(),
                            new Outgoing(new ProducerRecord<>(
                                    next.topic(),
                                    null,
                                    record.key(),
                                    Json.compact(onward),
                                    HopMessage.sendersHeaders(record))));
                }
            }
            return new Flight(
                    record,
                    Optional.of(new DeliveryFailures.Source(key, hop.node())),
                    decision.version(),
                    sends,
                    decision.failures(),
                    delivered);
        }
    }

    private Optional<DeadLetter> deadLetter(Flight flight) {
        List<Decision.Failure> reasons = new ArrayList<>(flight.failures());
        Set<String> delivered = new LinkedHashSet<>(flight.deliveredBefore());
        flight.sends().forEach((edge, send) -> {
            if (send.isDelivered()) {
                delivered.add(edge);
            } else {
                reasons.add(new Decision.Failure(Decision.Reason.UNDELIVERABLE, edge, send.problem()));
            }
        });
        return reasons.isEmpty()
                ? Optional.empty()
                : Optional.of(new DeadLetter(broker.topic(Topics.DEAD_LETTERS), flight.original(), reasons, delivered));
    }
}
