package dev.graphkeep.it;

import static dev.graphkeep.testing.Deployment.eventually;
import static dev.graphkeep.testing.Deployment.range;
import static dev.graphkeep.testing.Fixtures.json;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.graphkeep.history.GraphKey;
import dev.graphkeep.routing.Topics;
import dev.graphkeep.service.Base;
import dev.graphkeep.setup.Graphkeep;
import dev.graphkeep.testing.Client;
import dev.graphkeep.testing.Deployment;
import dev.graphkeep.testing.Folders;
import dev.graphkeep.testing.Kafka;
import dev.graphkeep.testing.Server;
import dev.graphkeep.testing.Stores;
import java.nio.file.Path;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/**
 * A store and two engines on a real broker. One engine is the WAR. The store and the other engine run in this process,
 * which lets a test drop the store as a crash would.
 */
class EnginesIT {
    private static final Path DATA = Folders.scratch("engines");

    private static Kafka kafka;
    private static Server war;
    private static Deployment here;
    private static volatile Graphkeep store;

    @BeforeAll
    static void start() {
        kafka = Kafka.alone("kafka");
        war = Server.launch(Map.of(
                "GRAPH_ROLE", "engine", "GRAPH_KAFKA_BOOTSTRAP_SERVERS", kafka.address(), "GRAPH_CLUSTERS", "default"));
        here = new Deployment(kafka, "");
        store = here.start("store", DATA);
        here.engine("GRAPH_CLUSTERS", "default");
        Client client = war.client();
        eventually(() -> client.get("/health/ready").ok());
    }

    @AfterAll
    static void stop() {
        Stream.<Runnable>of(war::close, here::close).parallel().forEach(Runnable::run);
        kafka.close();
    }

    private static Set<Integer> arrived(String id, String... topics) {
        return Set.copyOf(here.arrived(id, topics));
    }

    private static void save(String id, String edgeFields, String... targets) {
        Deployment.save(store, id, edgeFields, targets);
    }

    private static void awaitVersion(String id, long version) {
        eventually(() -> assertThat(war.client()
                        .post("api/graphs/" + id + "/route", "{node: in}")
                        .ok()
                        .get("version")
                        .asLong())
                .isEqualTo(version));
    }

    @Test
    void editsAndARollbackTakeEffectMidStreamAndEveryMessageArrivesOrIsDeadLettered() {
        save("flow", "", "old");
        awaitVersion("flow", 1);
        here.hops("flow", "in", 0, 100);
        save("flow", "", "new");
        here.hops("flow", "in", 100, 200);
        awaitVersion("flow", 2);
        here.hops("flow", "in", 200, 210);
        here.hops("flow", "old", 900, 901);
        eventually(() -> assertThat(arrived("flow", "flow-new", Topics.DEAD_LETTERS))
                .containsAll(range(200, 210))
                .contains(900));
        store.saves().activate(GraphKey.of("flow"), 1, Stores.intent(Base.HEAD));
        awaitVersion("flow", 1);
        here.hops("flow", "in", 210, 220);
        eventually(() -> assertThat(arrived("flow", "flow-old"))
                .containsAll(range(210, 220))
                .doesNotContainAnyElementsOf(range(200, 210)));
        eventually(() ->
                assertThat(arrived("flow", "flow-old", "flow-new")).containsExactlyInAnyOrderElementsOf(range(0, 220)));
        assertThat(here.updates("flow"))
                .extracting(record -> json(record.value()).get("version").asInt())
                .containsExactly(1, 2, 1);
    }

    @Test
    void deadLettersKeepTheirBytesAndReplayThroughTheMendedGraph() {
        Instant start = Instant.now();
        save("mend", "condition: 'document.missing == 1'", "out");
        awaitVersion("mend", 1);
        here.hops("mend", "in", 0, 3);
        kafka.send(new ProducerRecord<>(Topics.HOPS, "junk", "not json"));
        eventually(() -> assertThat(kafka.read(Topics.DEAD_LETTERS).stream()
                        .map(record -> new String(
                                        record.headers()
                                                .lastHeader("graphkeep-reason")
                                                .value(),
                                        UTF_8) + " " + record.value()))
                .contains(
                        "UNREADABLE not json",
                        "CONDITION_ERROR {\"graph\":\"mend\",\"node\":\"in\",\"document\":{\"n\":2}}"));
        eventually(() -> assertThat(arrived("mend", Topics.DEAD_LETTERS)).hasSize(3));
        save("mend", "", "out");
        awaitVersion("mend", 2);
        assertThat(war.client()
                        .with("x-graph-account", "acme")
                        .post("api/admin/replay", null)
                        .ok()
                        .get("replayed")
                        .asInt())
                .isZero();
        assertThat(war.client()
                        .post("api/admin/replay", null)
                        .ok()
                        .get("replayed")
                        .asInt())
                .isGreaterThanOrEqualTo(3);
        eventually(() -> assertThat(arrived("mend", "mend-out")).hasSize(3));
        assertThat(war.client()
                        .post("api/admin/replay", null)
                        .ok()
                        .get("replayed")
                        .asInt())
                .isZero();
        assertThat(war.client()
                        .post("api/admin/replay?source=hops&since=" + start, null)
                        .ok()
                        .get("replayed")
                        .asInt())
                .isEqualTo(3);
    }

    @Test
    void aLargeSnapshotArrivesStaleAndMalformedUpdatesAreIgnoredAndADeleteIsATombstone() {
        save("big", "", "out");
        awaitVersion("big", 1);
        save("big", "note: " + "x".repeat(400_000), "out");
        awaitVersion("big", 2);
        ConsumerRecord<String, String> first = here.updates("big").get(0);
        kafka.send(new ProducerRecord<>(Topics.UPDATES, null, first.key(), first.value(), first.headers()));
        kafka.send(new ProducerRecord<>(Topics.UPDATES, first.key(), "{broken"));
        kafka.send(new ProducerRecord<>(Topics.UPDATES, "names no graph", "{}"));
        here.hops("big", "in", 0, 1);
        eventually(() -> assertThat(kafka.read("big-out"))
                .extracting(record -> json(record.value()).get("version").asInt())
                .containsOnly(2));
        store.saves().delete(GraphKey.of("big"), Stores.intent(Base.HEAD));
        eventually(() -> war.client().post("api/graphs/big/route", "{node: in}").fails(404, "NOT_FOUND"));
        eventually(() -> {
            Map<String, Boolean> live = new HashMap<>();
            kafka.read(Topics.UPDATES).stream()
                    .filter(record -> String.valueOf(record.key()).startsWith("default/big"))
                    .forEach(record -> live.put(record.key(), record.value() != null));
            assertThat(live).hasSizeGreaterThan(4).doesNotContainValue(true);
        });
        war.client().get("api/graphs").fails(503, "STORE_UNAVAILABLE", "GRAPH_ROLE");
    }

    @Test
    void savesGoOnWithoutTheBrokerAndTheTopicEndsAtTheTruthAfterACrash() {
        save("outage", "", "a");
        awaitVersion("outage", 1);
        here.hops("outage", "in", 0, 50);
        kafka.close();
        save("outage", "", "b");
        save("outage", "", "c");
        store.saves().activate(GraphKey.of("outage"), 2, Stores.intent(Base.HEAD));
        eventually(() -> assertThat(store.followers().get(0).status().error()).isNotNull());
        // The old store is dropped with all that it had not published.
        here.abandon(store);
        store = here.start("store", DATA);
        kafka.start();
        awaitVersion("outage", 2);
        here.hops("outage", "in", 50, 60);
        eventually(() -> assertThat(arrived("outage", "outage-a", "outage-b", "outage-c"))
                .containsAll(range(0, 60)));
        eventually(() -> assertThat(here.updates("outage"))
                .last()
                .satisfies(record -> assertThat(
                                json(record.value()).at("/snapshot/version").asInt())
                        .isEqualTo(2)));
    }
}
