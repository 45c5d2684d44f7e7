package dev.graphkeep.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.graphkeep.history.GraphKey;
import dev.graphkeep.routing.Topics;
import java.time.Duration;
import java.util.function.Consumer;
import java.util.logging.Logger;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.KafkaException;
import org.jspecify.annotations.Nullable;

/**
 * Reads {@code graph-updates} from its start, and again if it is replaced or drops records. It is for one thread at a
 * time.
 */
final class UpdatesTopic implements AutoCloseable {
    /** The header that names the store that published a record. */
    static final String STORE = "store";

    /**
     * The header that holds {@link #dropped} as the publisher knew it, and so shows that it has made up for the loss.
     */
    static final String DROPPED = "graphkeep-dropped";

    /** Marks a tombstone that is only there to make readers take the next record, whose activation is lower. */
    static final String REWIND = "graphkeep-rewind";

    private static final Logger LOG = Logger.getLogger(UpdatesTopic.class.getName());
    private static final Pattern KEY = Pattern.compile("([^/#]+)/([^/#]+)(#.+)?");

    private final Broker broker;
    private final String name;
    private final Consumer<Item> reader;
    private final Runnable restart;
    private @Nullable KafkaConsumer<byte[], byte[]> consumer;
    private TopicAdmin.@Nullable Found found;
    private long nextCheck = System.nanoTime();
    private long dropped;
    private long madeUpFor;

    /** A record, with its key read. {@code part} is empty except in a part of a large snapshot. */
    record Item(GraphKey graph, String part, ConsumerRecord<byte[], byte[]> record) {}

    /** {@code restart} is told whenever the reading starts from the beginning. */
    UpdatesTopic(Broker broker, Consumer<Item> reader, Runnable restart) {
        this.broker = broker;
        this.name = broker.topic(Topics.UPDATES);
        this.reader = reader;
        this.restart = restart;
    }

    static byte[] key(GraphKey graph, String part) {
        return (graph.account() + "/" + graph.id() + part).getBytes(UTF_8);
    }

    String name() {
        return name;
    }

    int partitions() {
        return requireNonNull(found).partitions().size();
    }

    /** The sum of the partitions' start offsets. Compaction leaves it at 0; retention and deleting records raise it. */
    long dropped() {
        return dropped;
    }

    /** Whether records were dropped, and no store has published since. */
    boolean hasUnmendedLoss() {
        return madeUpFor < dropped;
    }

    /** Reads all that has been published up to now. */
    void catchUp() {
        try {
            KafkaConsumer<byte[], byte[]> open =
                    consumer == null || System.nanoTime() - nextCheck >= 0 ? check() : consumer;
            Broker.readToEnd(open, open.endOffsets(open.assignment()), this::take);
        } catch (KafkaException e) {
            nextCheck = System.nanoTime();
            throw e;
        }
    }

    private KafkaConsumer<byte[], byte[]> check() {
        TopicAdmin.Found now = broker.topics().check(name);
        if (!now.equals(found)) {
            close();
        }
        KafkaConsumer<byte[], byte[]> open = consumer != null ? consumer : broker.consumer("");
        consumer = open;
        long start = open.beginningOffsets(now.partitions()).values().stream()
                .mapToLong(Long::longValue)
                .sum();
        if (!now.equals(found) || start != dropped || open.assignment().isEmpty()) {
            open.assign(now.partitions());
            open.seekToBeginning(now.partitions());
            found = now;
            dropped = start;
            madeUpFor = 0;
            restart.run();
        }
        nextCheck = System.nanoTime() + TopicAdmin.CHECK_EVERY.toNanos();
        return open;
    }

    private void take(ConsumerRecord<byte[], byte[]> record) {
        Broker.header(record.headers(), DROPPED)
                .filter(text -> text.matches("\\d{1,18}"))
                .ifPresent(text -> madeUpFor = Math.max(madeUpFor, Long.parseLong(text)));
        Matcher key = KEY.matcher(record.key() == null ? "" : new String(record.key(), UTF_8));
        if (key.matches() && GraphKey.isName(key.group(1)) && GraphKey.isName(key.group(2))) {
            reader.accept(
                    new Item(new GraphKey(key.group(1), key.group(2)), requireNonNullElse(key.group(3), ""), record));
        } else {
            LOG.warning("Ignoring the update at offset " + record.offset() + ", whose key names no graph");
        }
    }

    @Override
    public void close() {
        KafkaConsumer<byte[], byte[]> open = consumer;
        consumer = null;
        if (open != null) {
            open.close(CloseOptions.timeout(Duration.ZERO));
        }
    }
}
