package dev.graphkeep.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.document.DocumentException;
import dev.graphkeep.document.Fields;
import dev.graphkeep.document.Json;
import dev.graphkeep.document.ReadLimits;
import dev.graphkeep.document.Syntax;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.history.HistoryException;
import dev.graphkeep.routing.Decision;
import dev.graphkeep.routing.Hop;
import dev.graphkeep.routing.Router;
import dev.graphkeep.routing.RoutingView;
import dev.graphkeep.routing.Topics;
import dev.graphkeep.store.RecoveryReport;
import dev.graphkeep.store.StoreException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Future;
import java.util.function.Predicate;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.InvalidRecordException;
import org.apache.kafka.common.errors.InvalidTopicException;
import org.apache.kafka.common.errors.PolicyViolationException;
import org.apache.kafka.common.errors.RecordTooLargeException;
import org.apache.kafka.common.errors.TopicAuthorizationException;
import org.apache.kafka.common.header.Header;

/** Sends one batch of hops on to their next nodes' topics, or to the dead letters. It returns only once all are delivered. */
record Forwarder(Broker broker, Router router, Predicate<String> served) {
    /** The edges that a dead letter had already been sent along, which a replay leaves out. */
    static final String DELIVERED = "graphkeep-delivered";

    private record Flight(
            ConsumerRecord<byte[], byte[]> original,
            Map<String, Future<RecordMetadata>> sent,
            List<Decision.Failure> failures,
            Set<String> delivered) {}

    void forward(Iterable<ConsumerRecord<byte[], byte[]>> batch) {
        List<Flight> flights = new ArrayList<>();
        batch.forEach(record -> flights.add(launch(record)));
        flights.forEach(Forwarder::land);
        flights.stream()
                .filter(flight -> !flight.failures().isEmpty())
                .map(flight -> broker.send(deadLetter(flight)))
                .toList()
                .forEach(Broker::await);
    }

    static GraphKey graphOf(Fields message) {
        return new GraphKey(message.optionalText("account").orElse(GraphKey.DEFAULT_ACCOUNT), message.text("graph"));
    }

    static Fields read(ConsumerRecord<byte[], byte[]> record) {
        return Fields.of(Syntax.JSON.read(requireNonNullElse(record.value(), new byte[0]), ReadLimits.DEEPEST_GRAPH));
    }

    private Flight launch(ConsumerRecord<byte[], byte[]> record) {
        Flight flight = new Flight(record, new LinkedHashMap<>(), new ArrayList<>(), new LinkedHashSet<>());
        try {
            Broker.header(record.headers(), DELIVERED)
                    .ifPresent(list -> flight.delivered()
                            .addAll(Fields.elements(Syntax.JSON.read(list.getBytes(UTF_8)), "", Fields::text)));
            Fields message = read(record);
            GraphKey key = graphOf(message);
            Hop hop = Hop.read(message);
            RoutingView view = router.views()
                    .of(key)
                    .orElseThrow(() -> new HistoryException.NotFound("There is no active graph \"" + key.id() + "\""));
            if (served.test(view.cluster())) {
                send(flight, message, hop, router.route(view, hop));
            }
        } catch (DocumentException e) {
            flight.failures()
                    .add(new Decision.Failure(Decision.Reason.UNREADABLE, null, String.valueOf(e.getMessage())));
        } catch (HistoryException | StoreException.Refused e) {
            flight.failures()
                    .add(new Decision.Failure(Decision.Reason.UNKNOWN_GRAPH, null, String.valueOf(e.getMessage())));
        }
        return flight;
    }

    private void send(Flight flight, Fields message, Hop hop, Decision decision) {
        flight.failures().addAll(decision.failures());
        for (Decision.Next next : decision.next()) {
            if (!flight.delivered().contains(next.edge())) {
                ObjectNode onward = Json.shallowCopy(message.json())
                        .put("account", graphOf(message).account())
                        .put("graph", next.graph())
                        .put("node", next.node())
                        .put("hops", hop.hops() + 1)
                        .put("edge", next.edge())
                        .put("version", decision.version());
                flight.sent()
                        .put(
                                next.edge(),
                                broker.send(new ProducerRecord<>(
                                        next.topic(),
                                        null,
                                        flight.original().key(),
                                        Json.compact(onward),
                                        sendersHeaders(flight.original()))));
            }
        }
    }

    /** Anything that another try might get through is thrown, and the whole batch is read again. */
    private static void land(Flight flight) {
        flight.sent().forEach((edge, result) -> {
            try {
                Broker.await(result);
                flight.delivered().add(edge);
            } catch (RecordTooLargeException
                    | InvalidTopicException
                    | TopicAuthorizationException
                    | InvalidRecordException
                    | PolicyViolationException e) {
                flight.failures()
                        .add(new Decision.Failure(Decision.Reason.UNDELIVERABLE, edge, String.valueOf(e.getMessage())));
            }
        });
    }

    static List<Header> sendersHeaders(ConsumerRecord<byte[], byte[]> record) {
        return Arrays.stream(record.headers().toArray())
                .filter(header -> !header.key().startsWith("graphkeep-"))
                .toList();
    }

    private static ProducerRecord<byte[], byte[]> deadLetter(Flight flight) {
        ConsumerRecord<byte[], byte[]> original = flight.original();
        ProducerRecord<byte[], byte[]> letter = new ProducerRecord<>(
                Topics.DEAD_LETTERS, null, original.key(), original.value(), sendersHeaders(original));
        letter.headers()
                .add(
                        "graphkeep-reason",
                        flight.failures().get(0).reason().name().getBytes(UTF_8))
                .add(
                        "graphkeep-message",
                        RecoveryReport.abridge(flight.failures().stream()
                                        .map(Decision.Failure::message)
                                        .toList())
                                .getBytes(UTF_8))
                .add(
                        "graphkeep-origin",
                        (original.topic() + "/" + original.partition() + "/" + original.offset()).getBytes(UTF_8))
                .add(DELIVERED, Json.compact(Json.texts(flight.delivered())));
        return letter;
    }
}
