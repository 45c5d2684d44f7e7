package dev.graphkeep.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.graphkeep.history.GraphKey;
import dev.graphkeep.routing.Topics;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;
import java.util.logging.Logger;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/** Reads {@code graph-updates} from its start. It is for one thread at a time. */
final class UpdatesTopic implements AutoCloseable {
    private static final Logger LOG = Logger.getLogger(UpdatesTopic.class.getName());
    private static final Pattern KEY = Pattern.compile("([^/#]+)/([^/#]+)(#.+)?");

    private final Broker broker;
    private final Consumer<Item> reader;
    private @Nullable KafkaConsumer<byte[], byte[]> consumer;

    /** A record, with its key read. {@code part} is empty except in a part of a large snapshot. */
    record Item(GraphKey graph, String part, ConsumerRecord<byte[], byte[]> record) {}

    UpdatesTopic(Broker broker, Consumer<Item> reader) {
        this.broker = broker;
        this.reader = reader;
    }

    static byte[] key(GraphKey graph, String part) {
        return (graph.account() + "/" + graph.id() + part).getBytes(UTF_8);
    }

    static String part(long counter, int index, int count) {
        return "#" + counter + "#" + index + "/" + count;
    }

    /** Reads all that has been published up to now. */
    void catchUp() {
        KafkaConsumer<byte[], byte[]> open = consumer != null ? consumer : broker.consumer("");
        consumer = open;
        List<TopicPartition> partitions = broker.partitions(open, Topics.UPDATES);
        if (open.assignment().size() != partitions.size()) {
            open.assign(partitions);
        }
        Broker.readToEnd(open, open.endOffsets(partitions), record -> {
            Matcher key = KEY.matcher(record.key() == null ? "" : new String(record.key(), UTF_8));
            if (key.matches() && GraphKey.isName(key.group(1)) && GraphKey.isName(key.group(2))) {
                reader.accept(new Item(
                        new GraphKey(key.group(1), key.group(2)), requireNonNullElse(key.group(3), ""), record));
            } else {
                LOG.warning("Ignoring the update at offset " + record.offset() + ", whose key names no graph");
            }
        });
    }

    @Override
    public void close() {
        if (consumer != null) {
            consumer.close(CloseOptions.timeout(Duration.ZERO));
        }
    }
}
