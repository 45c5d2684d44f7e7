package dev.graphkeep.kafka;

import static java.util.Objects.requireNonNull;

import dev.graphkeep.routing.Topics;
import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.ConsumerRebalanceListener;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.errors.ApiException;
import org.apache.kafka.common.errors.RetriableException;
import org.jspecify.annotations.Nullable;

/** Reads {@code graph-hops} in a consumer group, and notices when the topic is replaced or has dropped unread hops. */
final class HopsTopic implements AutoCloseable, ConsumerRebalanceListener {
    private static final Duration LOSS_SHOWN_FOR = Duration.ofHours(1);

    private final Broker broker;
    private final String group;
    private final String topic;

    /** How far this engine has got, which is further than the group knows after a commit has failed. */
    private final Map<TopicPartition, Long> finished = new HashMap<>();

    private @Nullable KafkaConsumer<byte[], byte[]> consumer;
    private @Nullable Uuid id;
    private long nextCheck = System.nanoTime();
    private boolean uncommitted;
    private long lost;
    private long lostAt;

    HopsTopic(Broker broker, String group) {
        this.broker = broker;
        this.group = group;
        this.topic = broker.topic(Topics.HOPS);
    }

    /** Checks this topic and the dead letters', if that is due. */
    void check() {
        if (System.nanoTime() - nextCheck < 0) {
            return;
        }
        Uuid now = broker.topics().check(topic).id();
        if (!now.equals(id)) {
            close();
            finished.clear();
            id = now;
        }
        lost = System.nanoTime() - lostAt > LOSS_SHOWN_FOR.toNanos() ? 0 : lost;
        noteLoss();
        String letters = broker.topic(Topics.DEAD_LETTERS);
        try {
            broker.topics().check(letters);
            broker.topics().note(letters + " access", Optional.empty());
        } catch (RetriableException e) {
            throw e;
        } catch (ApiException e) {
            broker.topics().note(letters + " access", Optional.of(letters + " cannot be used: " + e.getMessage()));
        }
        nextCheck = System.nanoTime() + TopicAdmin.CHECK_EVERY.toNanos();
    }

    /** The next hops that this engine has not finished already. */
    List<ConsumerRecord<byte[], byte[]>> poll() {
        if (consumer == null) {
            consumer = broker.consumer(group);
            consumer.subscribe(List.of(topic), this);
        }
        ConsumerRecords<byte[], byte[]> polled = consumer.poll(Duration.ofMillis(200));
        uncommitted |= !polled.isEmpty();
        return polled.partitions().stream()
                .flatMap(partition -> polled.records(partition).stream()
                        .filter(record -> record.offset() >= finished.getOrDefault(partition, 0L)))
                .toList();
    }

    /** Commits all that has been polled. */
    void commit(List<ConsumerRecord<byte[], byte[]>> done) {
        done.forEach(record -> finished.put(new TopicPartition(topic, record.partition()), record.offset() + 1));
        if (uncommitted) {
            uncommitted = false;
            requireNonNull(consumer).commitSync();
        }
    }

    @Override
    public void onPartitionsAssigned(Collection<TopicPartition> partitions) {
        KafkaConsumer<byte[], byte[]> open = requireNonNull(consumer);
        Map<TopicPartition, OffsetAndMetadata> committed = open.committed(Set.copyOf(partitions));
        open.beginningOffsets(partitions).forEach((partition, start) -> {
            OffsetAndMetadata next = committed.get(partition);
            if (next != null && Math.max(next.offset(), finished.getOrDefault(partition, 0L)) < start) {
                lost += start - next.offset();
                lostAt = System.nanoTime();
                finished.put(partition, start);
            }
        });
        noteLoss();
    }

    @Override
    public void onPartitionsRevoked(Collection<TopicPartition> partitions) {
        // Each batch is committed before the next poll, so there is nothing to hand over.
    }

    private void noteLoss() {
        broker.topics()
                .note(
                        topic + " loss",
                        Optional.of(topic + " dropped " + lost
                                        + " hops before an engine read them; raise its retention")
                                .filter(text -> lost > 0));
    }

    /** The next poll starts again from the committed offsets. */
    @Override
    public void close() {
        KafkaConsumer<byte[], byte[]> open = consumer;
        consumer = null;
        nextCheck = System.nanoTime();
        if (open != null) {
            open.close(CloseOptions.timeout(Duration.ofSeconds(1)));
        }
    }
}
