package dev.graphkeep.kafka;

import dev.graphkeep.document.DocumentException;
import dev.graphkeep.routing.Topics;
import dev.graphkeep.store.StoreException;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Collectors;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;

/** Puts an account's old messages back on {@code graph-hops}, where the current graph routes them. */
public record Replays(Broker broker) {
    private static final String REPLAYED = "graphkeep-replayed";

    /** Replays the dead letters since a time, or else those that no earlier replay without a time took. Returns how many. */
    public long deadLetters(String account, Optional<Instant> since) {
        return replay(Topics.DEAD_LETTERS, account, since);
    }

    /** Replays the hops since a time, leaving out those that were themselves replays. Returns how many. */
    public long hops(String account, Instant since) {
        return replay(Topics.HOPS, account, Optional.of(since));
    }

    private long replay(String topic, String account, Optional<Instant> since) {
        try (KafkaConsumer<byte[], byte[]> consumer = broker.consumer(broker.group() + "-replay." + account)) {
            List<TopicPartition> partitions = broker.partitions(consumer, topic);
            consumer.assign(partitions);
            Map<TopicPartition, Long> ends = consumer.endOffsets(partitions);
            since.ifPresent(time -> consumer.offsetsForTimes(partitions.stream()
                            .collect(Collectors.toMap(each -> each, each -> Math.max(0, time.toEpochMilli()))))
                    .forEach((partition, found) -> consumer.seek(
                            partition, found == null ? ends.getOrDefault(partition, 0L) : found.offset())));
            Deque<Future<RecordMetadata>> sending = new ArrayDeque<>();
            // Each consumer group makes its own dead letter of a hop whose graph is unknown.
            Set<String> origins = new HashSet<>();
            AtomicLong count = new AtomicLong();
            Broker.readToEnd(consumer, ends, record -> {
                if (record.offset() < ends.getOrDefault(new TopicPartition(topic, record.partition()), 0L)
                        && record.headers().lastHeader(REPLAYED) == null
                        && accountOf(record).equals(account)
                        && Broker.header(record.headers(), "graphkeep-origin")
                                .map(origins::add)
                                .orElse(true)) {
                    sending.add(broker.send(again(record)));
                    count.incrementAndGet();
                }
                if (sending.size() > 1000) {
                    Broker.await(sending.remove());
                }
            });
            sending.forEach(Broker::await);
            if (since.isEmpty()) {
                consumer.commitSync(ends.entrySet().stream()
                        .collect(Collectors.toMap(Map.Entry::getKey, end -> new OffsetAndMetadata(end.getValue()))));
            }
            return count.get();
        } catch (KafkaException e) {
            throw new StoreException.Unavailable(
                    "The replay did not finish, and running it again may repeat some messages: " + e.getMessage(), e);
        }
    }

    /** A message that cannot be read belongs to no account, and would only come back. */
    private static String accountOf(ConsumerRecord<byte[], byte[]> record) {
        try {
            return Forwarder.graphOf(Forwarder.read(record)).account();
        } catch (DocumentException e) {
            return "";
        }
    }

    private static ProducerRecord<byte[], byte[]> again(ConsumerRecord<byte[], byte[]> record) {
        ProducerRecord<byte[], byte[]> copy =
                new ProducerRecord<>(Topics.HOPS, null, record.key(), record.value(), Forwarder.sendersHeaders(record));
        record.headers().headers(Forwarder.DELIVERED).forEach(copy.headers()::add);
        copy.headers().add(REPLAYED, new byte[0]);
        return copy;
    }
}
