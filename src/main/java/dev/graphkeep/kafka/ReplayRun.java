package dev.graphkeep.kafka;

import dev.graphkeep.document.Text;
import dev.graphkeep.routing.Topics;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.logging.Logger;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;

/** One replay. It sends a few hundred messages at a time, and moves its place on after each lot. */
final class ReplayRun {
    private static final Logger LOG = Logger.getLogger(ReplayRun.class.getName());
    private static final int MOST_WAITING = 500;
    private static final long MOST_BYTES_WAITING = 16 << 20;
    private static final int SKIPPED_LISTED = 100;

    private final Broker broker;
    private final String account;
    private final Optional<ReplayPlace> place;
    private final Map<Outgoing, String> waiting = new LinkedHashMap<>();
    private final Map<TopicPartition, Long> reached = new HashMap<>();
    private final Set<String> seen = new HashSet<>();
    private final List<Replays.Skipped> skipped = new ArrayList<>();
    private long bytesWaiting;
    private long replayed;
    private long skippedCount;

    ReplayRun(Broker broker, String account, Optional<ReplayPlace> place) {
        this.broker = broker;
        this.account = account;
        this.place = place;
    }

    void take(ConsumerRecord<byte[], byte[]> record) {
        reached.put(new TopicPartition(record.topic(), record.partition()), record.offset() + 1);
        if (!isWanted(record)) {
            return;
        }
        if (record.headers().lastHeader(DeadLetter.OMITTED) != null) {
            skip(
                    Broker.placeOf(record),
                    "The hop did not fit in its dead letter; it is at "
                            + Broker.header(record.headers(), DeadLetter.ORIGIN).orElse("an unknown place"));
            return;
        }
        ProducerRecord<byte[], byte[]> copy = new ProducerRecord<>(
                broker.topic(Topics.HOPS), null, record.key(), record.value(), HopMessage.sendersHeaders(record));
        record.headers().headers(DeadLetter.DELIVERED).forEach(copy.headers()::add);
        copy.headers().add(HopMessage.REPLAYED, new byte[0]);
        waiting.put(new Outgoing(copy), Broker.placeOf(record));
        bytesWaiting += record.serializedValueSize();
        if (waiting.size() >= MOST_WAITING || bytesWaiting >= MOST_BYTES_WAITING) {
            send();
        }
    }

    /**
     * A message that cannot be read belongs to no account, and would only come back. Each consumer group makes its own
     * dead
     * letter of a hop whose graph is unknown, and only the first counts.
     */
    private boolean isWanted(ConsumerRecord<byte[], byte[]> record) {
        return !HopMessage.isReplayed(record)
                && HopMessage.graphIfReadable(record)
                        .filter(key -> key.account().equals(account))
                        .isPresent()
                && Broker.header(record.headers(), DeadLetter.ORIGIN)
                        .map(origin -> seen.add(origin + " " + Arrays.hashCode(record.value())))
                        .orElse(true);
    }

    private void send() {
        Outgoing.sendAll(broker, List.copyOf(waiting.keySet()));
        waiting.forEach((send, source) -> {
            if (send.isDelivered()) {
                replayed++;
            } else if (send.isAtFault()) {
                skip(source, send.problem());
            } else {
                throw new KafkaException(send.problem());
            }
        });
        waiting.clear();
        bytesWaiting = 0;
        if (!reached.isEmpty()) {
            place.ifPresent(kept -> kept.advance(reached));
        }
    }

    private void skip(String record, String reason) {
        LOG.warning(Text.oneLine("The replay passed over " + record + ". " + reason));
        if (skippedCount++ < SKIPPED_LISTED) {
            skipped.add(new Replays.Skipped(record, reason));
        }
    }

    Replays.Result finish() {
        send();
        return new Replays.Result(
                replayed,
                skippedCount,
                List.copyOf(skipped),
                place.map(ReplayPlace::warnings).orElse(List.of()));
    }
}
