package dev.graphkeep.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.document.DocumentException;
import dev.graphkeep.document.Json;
import dev.graphkeep.document.Syntax;
import dev.graphkeep.routing.Topics;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.PolicyViolationException;
import org.jspecify.annotations.Nullable;

/**
 * How far an account's dead letters have been replayed. Kafka forgets an idle group's offsets after a week, so the
 * place
 * is a record of a compacted topic. It is the group's offsets too, for servers that may not use that topic.
 */
final class ReplayPlace {
    private final Broker broker;
    private final KafkaConsumer<byte[], byte[]> group;
    private final TopicAdmin.Found letters;
    private final String topic;
    private final byte[] key;
    private final Map<TopicPartition, Long> offsets = new HashMap<>();
    private final Set<String> warnings = new LinkedHashSet<>();
    private boolean useTopic = true;
    private boolean useGroup = true;

    /** Reads the place. {@code group} is a consumer in the group called {@code name}. */
    ReplayPlace(Broker broker, KafkaConsumer<byte[], byte[]> group, String name, TopicAdmin.Found letters) {
        this.broker = broker;
        this.group = group;
        this.letters = letters;
        this.topic = broker.topic(Topics.REPLAYS);
        this.key = name.getBytes(UTF_8);
        onTopic(this::readTopic);
        onGroup(() -> group.committed(Set.copyOf(letters.partitions())).forEach((partition, committed) -> {
            if (committed != null) {
                offsets.merge(partition, committed.offset(), Math::max);
            }
        }));
    }

    private void readTopic() {
        try (KafkaConsumer<byte[], byte[]> consumer = broker.consumer("")) {
            consumer.assign(broker.topics().check(topic).partitions());
            consumer.seekToBeginning(consumer.assignment());
            Broker.readToEnd(consumer, consumer.endOffsets(consumer.assignment()), record -> {
                if (Arrays.equals(record.key(), key)) {
                    take(record.value());
                }
            });
        }
    }

    private void take(byte @Nullable [] value) {
        try {
            JsonNode place = Syntax.JSON.read(requireNonNullElse(value, new byte[0]));
            if (place.path("topicId").asText().equals(letters.id().toString())) {
                letters.partitions()
                        .forEach(each -> offsets.merge(
                                each,
                                place.path("offsets")
                                        .path(String.valueOf(each.partition()))
                                        .asLong(),
                                Math::max));
            }
        } catch (DocumentException e) {
            warnings.add("A record of " + topic + " cannot be read, and was ignored");
        }
    }

    /** The offset of the first letter in a partition that has not been replayed. */
    long offset(TopicPartition partition) {
        return offsets.getOrDefault(partition, 0L);
    }

    void advance(Map<TopicPartition, Long> reached) {
        reached.forEach((partition, offset) -> offsets.merge(partition, offset, Math::max));
        ObjectNode place = Json.object().put("topicId", letters.id().toString());
        offsets.forEach((partition, offset) ->
                place.withObjectProperty("offsets").put(String.valueOf(partition.partition()), offset));
        onTopic(() -> Broker.await(broker.send(new ProducerRecord<>(topic, key, Json.compact(place)))));
        onGroup(() -> group.commitSync(offsets.entrySet().stream()
                .collect(Collectors.toMap(Map.Entry::getKey, each -> new OffsetAndMetadata(each.getValue())))));
    }

    private void onTopic(Runnable work) {
        try {
            if (useTopic) {
                work.run();
            }
        } catch (AuthorizationException | PolicyViolationException e) {
            useTopic = false;
            warnings.add("Graphkeep may not use the topic " + topic
                    + ", so this replay's place is forgotten after Kafka's offsets.retention.minutes");
            if (!useGroup) {
                throw e;
            }
        }
    }

    private void onGroup(Runnable work) {
        try {
            if (useGroup) {
                work.run();
            }
        } catch (AuthorizationException e) {
            useGroup = false;
            if (!useTopic) {
                throw e;
            }
        }
    }

    List<String> warnings() {
        return List.copyOf(warnings);
    }
}
