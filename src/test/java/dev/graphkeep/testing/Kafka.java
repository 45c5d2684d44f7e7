package dev.graphkeep.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.OutputStream;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import kafka.server.KafkaConfig;
import kafka.server.KafkaRaftServer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.apache.kafka.common.utils.Time;
import org.apache.kafka.metadata.storage.Formatter;

/** A real one-node broker in a JVM of its own, which takes messages of up to 100 KB. It can be killed and started again. */
public final class Kafka implements AutoCloseable {
    private final Path folder = Folders.scratch("kafka");
    private final int port = Server.freePort();
    private final int controllerPort = Server.freePort();
    private Process process;

    public Kafka() {
        start();
    }

    /** The broker's process. It ends when the tests' does, which closes its input. */
    public static void main(String[] args) throws Exception {
        Map<String, String> config = new HashMap<>(Map.of(
                "node.id",
                "1",
                "process.roles",
                "broker,controller",
                "log.dirs",
                args[0],
                "controller.listener.names",
                "CONTROLLER",
                "listeners",
                "PLAINTEXT://127.0.0.1:" + args[1] + ",CONTROLLER://127.0.0.1:" + args[2],
                "controller.quorum.voters",
                "1@127.0.0.1:" + args[2]));
        config.putAll(Map.of(
                "offsets.topic.replication.factor",
                "1",
                "offsets.topic.num.partitions",
                "1",
                "group.initial.rebalance.delay.ms",
                "0",
                "message.max.bytes",
                "100000",
                "auto.create.topics.enable",
                "false",
                "log.cleaner.dedupe.buffer.size",
                "4000000",
                "broker.session.timeout.ms",
                "2000",
                "broker.heartbeat.interval.ms",
                "500",
                "log.index.size.max.bytes",
                "100000"));
        new Formatter()
                .setNodeId(1)
                .setClusterId("Z3JhcGhrZWVwLXRlc3RzAA")
                .addDirectory(args[0])
                .setMetadataLogDirectory(args[0])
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
                        folder.resolve("data").toString(),
                        String.valueOf(port),
                        String.valueOf(controllerPort))
                .redirectErrorStream(true)
                .redirectOutput(folder.resolve("broker.log").toFile())::start);
    }

    public String address() {
        return "127.0.0.1:" + port;
    }

    public KafkaProducer<String, String> producer() {
        return new KafkaProducer<>(
                Map.of("bootstrap.servers", address()), new StringSerializer(), new StringSerializer());
    }

    public void send(ProducerRecord<String, String> record) {
        try (KafkaProducer<String, String> producer = producer()) {
            assertThat(producer.send(record)).succeedsWithin(Duration.ofMinutes(1));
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

    @Override
    public void close() {
        process.destroyForcibly().onExit().join();
    }
}
