package dev.graphkeep.testing;

import java.io.OutputStream;
import java.io.StringReader;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import kafka.server.KafkaConfig;
import kafka.server.KafkaRaftServer;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.apache.kafka.common.utils.Time;
import org.apache.kafka.metadata.storage.Formatter;

/**
 * A real broker in a JVM of its own, which takes messages of up to 100 KB and creates no topic by itself. It can be
 * killed and started again.
 */
public final class Kafka implements AutoCloseable {
    private static final String DEFAULTS = """
   process.roles=broker,controller
   controller.listener.names=CONTROLLER
   group.initial.rebalance.delay.ms=0
   offsets.topic.num.partitions=1
   message.max.bytes=100000
   auto.create.topics.enable=false
   log.cleaner.dedupe.buffer.size=4000000
   log.index.size.max.bytes=100000
   broker.session.timeout.ms=2000
   broker.heartbeat.interval.ms=500
   """;

    private final Path folder;
    private final int port = Server.freePort();
    private final int controllerPort = Server.freePort();
    private Process process;

    private Kafka(String name) {
        folder = Folders.scratch(name);
    }

    /** Starts a cluster of one node. */
    public static Kafka alone(String name) {
        return cluster(name, 1, nodes -> "").get(0);
    }

    /** Starts a cluster, with more lines for each node's properties. */
    public static List<Kafka> cluster(String name, int size, Function<Kafka, String> more) {
        List<Kafka> nodes = IntStream.range(0, size)
                .mapToObj(id -> new Kafka(name + "-" + id))
                .toList();
        String voters = nodes.stream()
                .map(node -> nodes.indexOf(node) + "@127.0.0.1:" + node.controllerPort)
                .collect(Collectors.joining(","));
        for (Kafka node : nodes) {
            Folders.write(
                    node.folder.resolve("server.properties"),
                    DEFAULTS
                            + """
     node.id=%d
     log.dirs=%s
     listeners=PLAINTEXT://%s,CONTROLLER://127.0.0.1:%d
     controller.quorum.voters=%s
     offsets.topic.replication.factor=%d
     """.formatted(
                                            nodes.indexOf(node),
                                            node.folder.resolve("data"),
                                            node.address(),
                                            node.controllerPort,
                                            voters,
                                            size)
                            + more.apply(node));
            node.start();
        }
        return nodes;
    }

    /** The broker's process. It ends when the tests' does, which closes its input. */
    public static void main(String[] args) throws Exception {
        Properties config = new Properties();
        config.load(new StringReader(Folders.text(Path.of(args[0]))));
        new Formatter()
                .setNodeId(Integer.parseInt(config.getProperty("node.id")))
                .setClusterId("Z3JhcGhrZWVwLXRlc3RzAA")
                .addDirectory(config.getProperty("log.dirs"))
                .setMetadataLogDirectory(config.getProperty("log.dirs"))
                .setControllerListenerName("CONTROLLER")
                .setIgnoreFormatted(true)
                .run();
        new KafkaRaftServer(new KafkaConfig(config), Time.SYSTEM).startup();
        System.in.transferTo(OutputStream.nullOutputStream());
        Runtime.getRuntime().halt(0);
    }

    public void start() {
        process = Folders.io(new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-Xmx400m",
                        "-XX:TieredStopAtLevel=1",
                        "-cp",
                        System.getProperty("java.class.path"),
                        Kafka.class.getName(),
                        folder.resolve("server.properties").toString())
                .redirectErrorStream(true)
                .redirectOutput(folder.resolve("broker.log").toFile())::start);
    }

    public String address() {
        return "127.0.0.1:" + port;
    }

    public int controllerPort() {
        return controllerPort;
    }

    /** What to ask of Kafka's admin client. */
    public interface Request<T> {
        Future<T> of(Admin admin);
    }

    public <T> T admin(Request<T> request) {
        try (Admin admin = Admin.create(Map.of("bootstrap.servers", address()))) {
            return result(request.of(admin));
        }
    }

    private static <T> T result(Future<T> future) {
        try {
            return future.get(2, TimeUnit.MINUTES);
        } catch (ExecutionException | InterruptedException | java.util.concurrent.TimeoutException e) {
            throw new AssertionError(e);
        }
    }

    public void create(String topic, Map<String, String> config) {
        admin(admin -> admin.createTopics(
                        List.of(new NewTopic(topic, Optional.of(1), Optional.empty()).configs(config)))
                .all());
    }

    public void delete(String topic) {
        admin(admin -> admin.deleteTopics(List.of(topic)).all());
    }

    public String config(String topic, String name) {
        ConfigResource resource = new ConfigResource(ConfigResource.Type.TOPIC, topic);
        return admin(admin -> admin.describeConfigs(List.of(resource)).all())
                .get(resource)
                .get(name)
                .value();
    }

    /** Drops all that a topic holds, as retention does. */
    public void expire(String topic) {
        int partitions = admin(admin -> admin.describeTopics(List.of(topic)).allTopicNames())
                .get(topic)
                .partitions()
                .size();
        admin(admin -> admin.deleteRecords(IntStream.range(0, partitions)
                        .boxed()
                        .collect(Collectors.toMap(
                                n -> new TopicPartition(topic, n), n -> RecordsToDelete.beforeOffset(-1))))
                .all());
    }

    public void send(ProducerRecord<String, String> record) {
        send(List.of(record), "none");
    }

    public void send(List<ProducerRecord<String, String>> records, String compression) {
        try (KafkaProducer<String, String> producer = new KafkaProducer<>(
                Map.of("bootstrap.servers", address(), "compression.type", compression, "max.request.size", 32 << 20),
                new StringSerializer(),
                new StringSerializer())) {
            records.stream().map(producer::send).toList().forEach(Kafka::result);
        }
    }

    /** All that a topic holds now. */
    public List<ConsumerRecord<String, String>> read(String topic) {
        try (KafkaConsumer<String, String> consumer = new KafkaConsumer<>(
                Map.of("bootstrap.servers", address(), "auto.offset.reset", "earliest", "fetch.max.wait.ms", "20"),
                new StringDeserializer(),
                new StringDeserializer())) {
            consumer.assign(consumer.partitionsFor(topic).stream()
                    .map(each -> new TopicPartition(topic, each.partition()))
                    .toList());
            Map<TopicPartition, Long> ends = consumer.endOffsets(consumer.assignment());
            List<ConsumerRecord<String, String>> records = new ArrayList<>();
            while (ends.entrySet().stream().anyMatch(end -> consumer.position(end.getKey()) < end.getValue())) {
                consumer.poll(Duration.ofMillis(100)).forEach(records::add);
            }
            return records;
        }
    }

    /** Ends the broker as {@code kill -9} does. */
    @Override
    public void close() {
        process.destroyForcibly().onExit().join();
    }
}
