package dev.graphkeep.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.graphkeep.document.Text;
import dev.graphkeep.routing.Topics;
import java.net.SocketException;
import java.net.SocketTimeoutException;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.jspecify.annotations.Nullable;

/**
 * The Kafka cluster. A client that cannot be made yet is made at its next use, so a server starts whether or not the
 * cluster can be found.
 */
public final class Broker implements AutoCloseable {

    private final ClientSettings settings;
    private final TopicAdmin topics = new TopicAdmin(this);
    private final Object replaying = new Object();
    private @Nullable KafkaProducer<byte[], byte[]> producer;
    private @Nullable Admin admin;

    /** {@code given} is passed to every client, over Graphkeep's defaults. */
    public Broker(Map<String, String> given) {
        settings = new ClientSettings(Map.copyOf(given));
    }

    /**
     * Makes each kind of client, and returns why that fails, unless it is only that the cluster cannot be found just
     * now.
     */
    public Optional<String> settingsProblem() {
        try {
            producer();
            admin();
            consumer(group()).close(CloseOptions.timeout(Duration.ZERO));
            return Optional.empty();
        } catch (KafkaException | IllegalArgumentException e) {
            List<Throwable> causes = Stream.<Throwable>iterate(e, Objects::nonNull, Throwable::getCause)
                    .toList();
            String reason = causes.stream()
                    .map(Throwable::getMessage)
                    .filter(Objects::nonNull)
                    .distinct()
                    .collect(Collectors.joining(": "));
            // Kafka has no exception of its own for a name that does not resolve. A login may need a server too.
            boolean passing = reason.contains("No resolvable bootstrap urls")
                    || causes.stream()
                            .anyMatch(cause -> cause instanceof SocketException
                                    || cause instanceof SocketTimeoutException
                                    || cause instanceof UnknownHostException);
            return passing ? Optional.empty() : Optional.of(Text.oneLine(reason));
        }
    }

    /** A consumer that commits nothing by itself, in a group or with an empty name in none. */
    KafkaConsumer<byte[], byte[]> consumer(String group) {
        return new KafkaConsumer<>(settings.consumer(group), new ByteArrayDeserializer(), new ByteArrayDeserializer());
    }

    /** The engines' consumer group, which {@code graph.kafka.group.id} may name. */
    String group() {
        return settings.group();
    }

    /** What the name of every topic starts with. */
    public String topicPrefix() {
        return settings.topicPrefix();
    }

    /** The real name of one of {@link Topics}. */
    String topic(String name) {
        return topicPrefix() + name;
    }

    Optional<String> storeId() {
        return settings.storeId();
    }

    TopicAdmin topics() {
        return topics;
    }

    /** What is wrong with Graphkeep's own topics and could not be mended. No graph is named. */
    public List<String> topicProblems() {
        return topics.problems();
    }

    /** Runs one replay at a time, so that two requests do not both take the same letters. */
    <T> T inTurn(Supplier<T> replay) {
        synchronized (replaying) {
            return replay.get();
        }
    }

    /** Sends a record, to a topic that is created if it is missing. A failure is in the result. */
    Future<RecordMetadata> send(ProducerRecord<byte[], byte[]> record) {
        try {
            topics.ensureOnce(record.topic());
            return producer().send(record);
        } catch (KafkaException e) {
            return CompletableFuture.failedFuture(e);
        }
    }

    synchronized KafkaProducer<byte[], byte[]> producer() {
        if (producer == null) {
            producer = new KafkaProducer<>(settings.producer(), new ByteArraySerializer(), new ByteArraySerializer());
        }
        return producer;
    }

    synchronized Admin admin() {
        if (admin == null) {
            admin = Admin.create(settings.admin());
        }
        return admin;
    }

    /** Hands over every record from a consumer's position up to the end as it is now. */
    static void readToEnd(
            KafkaConsumer<byte[], byte[]> consumer,
            Map<TopicPartition, Long> ends,
            Consumer<ConsumerRecord<byte[], byte[]>> each) {
        for (int idle = 0;
                ends.entrySet().stream().anyMatch(end -> consumer.position(end.getKey()) < end.getValue()); ) {
            var records = consumer.poll(Duration.ofMillis(200));
            records.forEach(each);
            idle = records.isEmpty() ? idle + 1 : 0;
            if (idle > 50) {
                throw new KafkaException("The broker stopped answering");
            }
        }
    }

    static <T> T await(Future<T> result) {
        try {
            return result.get();
        } catch (ExecutionException e) {
            throw e.getCause() instanceof KafkaException cause ? cause : new KafkaException(e.getCause());
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new KafkaException("Interrupted", e);
        }
    }

    static Optional<String> header(Headers headers, String name) {
        return Optional.ofNullable(headers.lastHeader(name)).map(Header::value).map(bytes -> new String(bytes, UTF_8));
    }

    @Override
    public synchronized void close() {
        if (producer != null) {
            producer.close(Duration.ofSeconds(1));
        }
        if (admin != null) {
            admin.close(Duration.ZERO);
        }
    }

    /** Where a record is: its topic, partition and offset. */
    static String placeOf(ConsumerRecord<byte[], byte[]> record) {
        return record.topic() + "/" + record.partition() + "/" + record.offset();
    }
}
