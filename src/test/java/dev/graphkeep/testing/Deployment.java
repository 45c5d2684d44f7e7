package dev.graphkeep.testing;

import static dev.graphkeep.testing.Fixtures.json;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.document.Json;
import dev.graphkeep.document.Syntax;
import dev.graphkeep.graph.GraphDocument;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.history.HistoryException;
import dev.graphkeep.routing.Decision;
import dev.graphkeep.routing.Hop;
import dev.graphkeep.routing.Topics;
import dev.graphkeep.service.Base;
import dev.graphkeep.setup.Graphkeep;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.awaitility.core.ThrowingRunnable;

/** Stores and engines in this process, on a real broker and under one topic prefix, with the workers' side of it. */
public final class Deployment implements AutoCloseable {
    private final Kafka kafka;
    private final String prefix;
    private final List<Graphkeep> running = new CopyOnWriteArrayList<>();
    private final ScheduledExecutorService ticker = Executors.newSingleThreadScheduledExecutor();

    public Deployment(Kafka kafka, String prefix) {
        this.kafka = kafka;
        this.prefix = prefix;
        assertThat(ticker.scheduleWithFixedDelay(
                                () -> running.forEach(Graphkeep::maintain), 0, 100, TimeUnit.MILLISECONDS)
                        .isDone())
                .isFalse();
    }

    public static void eventually(ThrowingRunnable check) {
        await().atMost(Duration.ofMinutes(2))
                .pollInterval(Duration.ofMillis(500))
                .dontCatchUncaughtExceptions()
                .ignoreExceptions()
                .untilAsserted(check);
    }

    /** Starts a Graphkeep with a role, and pairs of further settings. */
    public Graphkeep start(String role, Path data, String... more) {
        Stream<String> common = Stream.of(
                "GRAPH_ROLE",
                role,
                "GRAPH_DATA_PATH",
                data.toString(),
                "GRAPH_KAFKA_BOOTSTRAP_SERVERS",
                kafka.address(),
                "GRAPH_KAFKA_TOPIC_PREFIX",
                prefix);
        Graphkeep graphkeep = new Graphkeep(
                Stores.settings(Stream.concat(common, Arrays.stream(more)).toArray(String[]::new)),
                Stores.ON_NEW_THREADS);
        graphkeep.start();
        running.add(graphkeep);
        return graphkeep;
    }

    public Graphkeep engine(String... more) {
        return start("engine", Path.of("target"), more);
    }

    public void stop(Graphkeep graphkeep) {
        running.remove(graphkeep);
        graphkeep.close();
    }

    /** Stops driving a Graphkeep, which keeps what it has not published. */
    public void abandon(Graphkeep graphkeep) {
        running.remove(graphkeep);
    }

    /** The real name of a topic. */
    public String topic(String name) {
        return prefix + name;
    }

    /** A graph in which {@code in} leads to each of the other nodes, whose topics are named for the graph. */
    public static ObjectNode document(String id, String edgeFields, String... targets) {
        ObjectNode document = Fixtures.document(
                0, Stream.concat(Stream.of("in"), Arrays.stream(targets)).toArray(String[]::new));
        document.get("nodes")
                .forEach(node -> ((ObjectNode) node)
                        .put("kafkaTopic", id + "-" + node.get("id").asText()));
        return document.set(
                "edges",
                Json.array(
                        List.of(targets), target -> json("{source: in, target: " + target + ", " + edgeFields + "}")));
    }

    public static void save(Graphkeep store, String id, String edgeFields, String... targets) {
        store.saves()
                .put(GraphKey.of(id), GraphDocument.read(document(id, edgeFields, targets)), Stores.intent(Base.HEAD));
    }

    public static Decision route(Graphkeep engine, String id) {
        return engine.routing().route(GraphKey.of(id), new Hop("in", Json.object(), Json.object(), 0));
    }

    /** Waits until an engine routes a graph to one node. */
    public static void awaitRoute(Graphkeep engine, String id, String target) {
        eventually(() -> assertThat(route(engine, id).next())
                .extracting(Decision.Next::node)
                .containsExactly(target));
    }

    public static void awaitGone(Graphkeep engine, String id) {
        eventually(() -> assertThatThrownBy(() -> route(engine, id)).isInstanceOf(HistoryException.NotFound.class));
    }

    /** The error of a store's publisher, once it has nothing left to do. */
    public static Optional<String> publisherError(Graphkeep store) {
        store.flush();
        return Optional.ofNullable(store.followers().get(0).status().error());
    }

    public static String hop(String id, String node, int number) {
        return "{\"graph\":\"%s\",\"node\":\"%s\",\"document\":{\"n\":%d}}".formatted(id, node, number);
    }

    public void hops(String id, String node, int from, int to) {
        kafka.send(
                IntStream.range(from, to)
                        .mapToObj(n -> new ProducerRecord<>(topic(Topics.HOPS), id + n, hop(id, node, n)))
                        .toList(),
                "none");
    }

    /** The numbers of a graph's hops in some topics, with any repeats. */
    public List<Integer> arrived(String id, String... topics) {
        return Arrays.stream(topics)
                .flatMap(name -> read(name).stream())
                .filter(record -> String.valueOf(record.value()).contains("\"graph\":\"" + id + "\""))
                .map(record -> Syntax.JSON
                        .read(record.value().getBytes(UTF_8))
                        .at("/document/n")
                        .asInt())
                .toList();
    }

    public List<ConsumerRecord<String, String>> read(String name) {
        return kafka.read(topic(name));
    }

    public List<ConsumerRecord<String, String>> updates(String id) {
        return read(Topics.UPDATES).stream()
                .filter(record -> ("default/" + id).equals(record.key()))
                .toList();
    }

    public static String header(ConsumerRecord<String, String> record, String name) {
        return new String(record.headers().lastHeader(name).value(), UTF_8);
    }

    public static List<Integer> range(int from, int to) {
        return IntStream.range(from, to).boxed().toList();
    }

    @Override
    public void close() {
        ticker.shutdownNow();
        running.forEach(this::stop);
    }
}
