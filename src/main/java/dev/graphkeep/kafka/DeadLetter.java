package dev.graphkeep.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.graphkeep.document.Json;
import dev.graphkeep.routing.Decision;
import dev.graphkeep.store.RecoveryReport;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.internals.RecordHeader;
import org.jspecify.annotations.Nullable;

/** A hop that cannot go on, as a record of {@code graph-dead-letters}. */
final class DeadLetter {
    /** The edges that it had already been sent along, which a replay leaves out. */
    static final String DELIVERED = "graphkeep-delivered";

    static final String ORIGIN = "graphkeep-origin";

    /** Marks a letter that had no room for the hop itself. */
    static final String OMITTED = "graphkeep-omitted";

    private final String topic;

    private final List<Header> explanation;

    /** The forms that are still to be tried, the fullest first. */
    private final Deque<Outgoing> forms = new ArrayDeque<>();

    DeadLetter(
            String topic, ConsumerRecord<byte[], byte[]> hop, List<Decision.Failure> failures, Set<String> delivered) {
        this.topic = topic;

        byte[] origin = Broker.placeOf(hop).getBytes(UTF_8);
        this.explanation = List.of(
                new RecordHeader(
                        "graphkeep-reason", failures.get(0).reason().name().getBytes(UTF_8)),
                new RecordHeader(
                        "graphkeep-message",
                        RecoveryReport.abridge(failures.stream()
                                        .map(Decision.Failure::message)
                                        .toList())
                                .getBytes(UTF_8)),
                new RecordHeader(ORIGIN, origin),
                new RecordHeader(DELIVERED, Json.compact(Json.texts(delivered))));
        addForm(hop.key(), hop.value(), HopMessage.sendersHeaders(hop));
        // A topic that someone has compacted takes nothing without a key.
        if (hop.key() == null) {
            addForm(origin, hop.value(), HopMessage.sendersHeaders(hop));
        }
        byte[] stub = HopMessage.graphIfReadable(hop)
                .map(key ->
                        Json.compact(Json.object().put("account", key.account()).put("graph", key.id())))
                .orElse(new byte[0]);
        addForm(origin, stub, List.of(new RecordHeader(OMITTED, new byte[0])));
    }

    private void addForm(byte @Nullable [] key, byte @Nullable [] value, List<Header> headers) {
        forms.add(new Outgoing(new ProducerRecord<>(
                topic,
                null,
                key,
                value,
                Stream.concat(headers.stream(), explanation.stream()).toList())));
    }

    /**
     * Sends letters, each in the fullest form that the broker takes.
     *
     * @throws KafkaException if one was not delivered; the same call can then be made again
     */
    static void sendAll(Broker broker, List<DeadLetter> letters) {
        do {
            Outgoing.sendAll(
                    broker,
                    letters.stream().map(letter -> letter.forms.getFirst()).toList());
        } while (letters.stream().filter(DeadLetter::shrink).count() > 0);
        List<Outgoing> failed = letters.stream()
                .map(letter -> letter.forms.getFirst())
                .filter(form -> !form.isDelivered())
                .toList();
        if (!failed.isEmpty()) {
            String problem = failed.get(0).problem();
            failed.forEach(Outgoing::forgetFailure);
            throw new KafkaException(problem);
        }
    }

    private boolean shrink() {
        boolean smaller = forms.getFirst().isAtFault() && forms.size() > 1;
        if (smaller) {
            forms.removeFirst();
        }
        return smaller;
    }
}
