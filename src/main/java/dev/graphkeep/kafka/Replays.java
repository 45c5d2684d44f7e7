package dev.graphkeep.kafka;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.document.Json;
import dev.graphkeep.routing.Topics;
import dev.graphkeep.store.StoreException;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;

/** Puts an account's old messages back on {@code graph-hops}, where the current graph routes them. */
public record Replays(Broker broker) {
    /** A message that was passed over, as {@code topic/partition/offset}, and why. */
    public record Skipped(String record, String reason) {}

    /** How many messages were sent and passed over. {@code skipped} has the first hundred of the latter. */
    public record Result(long replayed, long skippedCount, List<Skipped> skipped, List<String> warnings) {
        public ObjectNode toJson() {
            return Json.object()
                    .put("replayed", replayed)
                    .put("skippedCount", skippedCount)
                    .<ObjectNode>set(
                            "skipped",
                            Json.array(
                                    skipped,
                                    each -> Json.object()
                                            .put("record", each.record())
                                            .put("reason", each.reason())))
                    .set("warnings", Json.texts(warnings));
        }
    }

    /** Replays the dead letters since a time, or else those that no earlier replay without a time took. */
    public Result ofDeadLetters(String account, Optional<Instant> since) {
        return replay(Topics.DEAD_LETTERS, account, since);
    }

    /** Replays the hops since a time, leaving out those that were themselves replays. */
    public Result ofHops(String account, Instant since) {
        return replay(Topics.HOPS, account, Optional.of(since));
    }

    /** As {@link #ofDeadLetters}, and returns how many were sent. */
    public long deadLetters(String account, Optional<Instant> since) {
        return ofDeadLetters(account, since).replayed();
    }

    /** As {@link #ofHops}, and returns how many were sent. */
    public long hops(String account, Instant since) {
        return ofHops(account, since).replayed();
    }

    private Result replay(String topic, String account, Optional<Instant> since) {
        String group = broker.group() + "-replay." + account;
        return broker.inTurn(() -> {
            try (KafkaConsumer<byte[], byte[]> reader = broker.consumer("");
                    KafkaConsumer<byte[], byte[]> member = broker.consumer(group)) {
                TopicAdmin.Found found = broker.topics().ensure(broker.topic(topic));
                Optional<ReplayPlace> place = since.isPresent()
                        ? Optional.empty()
                        : Optional.of(new ReplayPlace(broker, member, group, found));
                reader.assign(found.partitions());
                Map<TopicPartition, Long> ends = reader.endOffsets(found.partitions());
                Map<TopicPartition, Long> firsts = reader.beginningOffsets(found.partitions());
                place.ifPresent(kept -> firsts.forEach(
                        (partition, first) -> reader.seek(partition, Math.max(first, kept.offset(partition)))));
                since.ifPresent(time -> seek(reader, time, ends));
                ReplayRun run = new ReplayRun(broker, account, place);
                Broker.readToEnd(reader, ends, record -> {
                    if (record.offset()
                            < ends.getOrDefault(new TopicPartition(record.topic(), record.partition()), 0L)) {
                        run.take(record);
                    }
                });
                return run.finish();
            } catch (KafkaException e) {
                throw new StoreException.Unavailable(
                        "The replay did not finish, and running it again may repeat some messages: " + e.getMessage(),
                        e);
            }
        });
    }

    private static void seek(KafkaConsumer<byte[], byte[]> reader, Instant time, Map<TopicPartition, Long> ends) {
        reader.offsetsForTimes(ends.keySet().stream()
                        .collect(Collectors.toMap(each -> each, each -> Math.max(0, time.toEpochMilli()))))
                .forEach((partition, found) ->
                        reader.seek(partition, found == null ? ends.getOrDefault(partition, 0L) : found.offset()));
    }
}
