package dev.graphkeep.kafka;

import static dev.graphkeep.testing.Deployment.awaitRoute;
import static dev.graphkeep.testing.Deployment.eventually;
import static dev.graphkeep.testing.Deployment.header;
import static dev.graphkeep.testing.Deployment.range;
import static dev.graphkeep.testing.Deployment.save;
import static org.assertj.core.api.Assertions.assertThat;

import dev.graphkeep.routing.Topics;
import dev.graphkeep.setup.Graphkeep;
import dev.graphkeep.testing.Deployment;
import dev.graphkeep.testing.Kafka;
import dev.graphkeep.testing.Server;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.kafka.common.acl.AccessControlEntry;
import org.apache.kafka.common.acl.AclBinding;
import org.apache.kafka.common.acl.AclOperation;
import org.apache.kafka.common.acl.AclPermissionType;
import org.apache.kafka.common.resource.PatternType;
import org.apache.kafka.common.resource.ResourcePattern;
import org.apache.kafka.common.resource.ResourceType;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;

/** A principal that may use only the topics and groups under its own prefix. */
@Tag("slow")
@Execution(ExecutionMode.CONCURRENT)
class AclIT {
    private static final int PORT = Server.freePort();
    private static final String LOGIN = "org.apache.kafka.common.security.plain.PlainLoginModule required ";
    private static Kafka kafka;

    @TempDir
    Path root;

    @BeforeAll
    static void start() {
        kafka = Kafka.cluster("acl", 1, node -> """
    authorizer.class.name=org.apache.kafka.metadata.authorizer.StandardAuthorizer
    super.users=User:ANONYMOUS
    listeners=PLAINTEXT://%s,CONTROLLER://127.0.0.1:%d,SASL_PLAINTEXT://127.0.0.1:%d
    sasl.enabled.mechanisms=PLAIN
    listener.security.protocol.map=PLAINTEXT:PLAINTEXT,CONTROLLER:PLAINTEXT,SASL_PLAINTEXT:SASL_PLAINTEXT
    listener.name.sasl_plaintext.plain.sasl.jaas.config=%s user_graphs="secret";
    """.formatted(node.address(), node.controllerPort(), PORT, LOGIN))
                .get(0);
    }

    @AfterAll
    static void stop() {
        kafka.close();
    }

    private static void allow(ResourceType type, String prefix, AclOperation... operations) {
        kafka.admin(admin -> admin.createAcls(Arrays.stream(operations)
                        .map(operation -> new AclBinding(
                                new ResourcePattern(type, prefix, PatternType.PREFIXED),
                                new AccessControlEntry("User:graphs", "*", operation, AclPermissionType.ALLOW)))
                        .toList())
                .all());
    }

    private Graphkeep start(Deployment here, String role) {
        return here.start(
                role,
                root,
                "GRAPH_KAFKA_BOOTSTRAP_SERVERS",
                "127.0.0.1:" + PORT,
                "GRAPH_KAFKA_SECURITY_PROTOCOL",
                "SASL_PLAINTEXT",
                "GRAPH_KAFKA_SASL_MECHANISM",
                "PLAIN",
                "GRAPH_KAFKA_SASL_JAAS_CONFIG",
                LOGIN + "username=\"graphs\" password=\"secret\";");
    }

    @Test
    void theRightsThatTheManualListsAreEnoughForEverything() {
        allow(
                ResourceType.TOPIC,
                "full.",
                AclOperation.READ,
                AclOperation.WRITE,
                AclOperation.CREATE,
                AclOperation.DESCRIBE_CONFIGS,
                AclOperation.ALTER_CONFIGS);
        allow(ResourceType.GROUP, "full.", AclOperation.READ);
        try (Deployment here = new Deployment(kafka, "full.")) {
            kafka.create(here.topic(Topics.UPDATES), Map.of());
            Graphkeep store = start(here, "store");
            Graphkeep engine = start(here, "engine");
            here.hops("g", "in", 0, 2);
            eventually(() -> assertThat(here.arrived("g", Topics.DEAD_LETTERS)).hasSize(2));
            save(store, "g", "", "out");
            awaitRoute(engine, "g", "out");
            assertThat(store.routing().replays().ofDeadLetters("default", Optional.empty()))
                    .isEqualTo(new Replays.Result(2, 0, List.of(), List.of()));
            eventually(() -> assertThat(here.arrived("g", "g-out")).containsExactlyInAnyOrder(0, 1));
            assertThat(kafka.config(here.topic(Topics.UPDATES), "cleanup.policy"))
                    .isEqualTo("compact");
            assertThat(List.of(store, engine))
                    .allSatisfy(
                            each -> assertThat(each.routing().topicProblems()).isEmpty());
        }
    }

    @Test
    void readingAndWritingAloneRouteAndWhatTheyCannotDoIsNamed() {
        allow(ResourceType.TOPIC, "least.graph-", AclOperation.READ, AclOperation.WRITE);
        allow(ResourceType.TOPIC, "least.graph-updates", AclOperation.DESCRIBE_CONFIGS);
        allow(ResourceType.TOPIC, "least.g-", AclOperation.WRITE);
        allow(ResourceType.GROUP, "least.", AclOperation.READ);
        try (Deployment here = new Deployment(kafka, "least.")) {
            Stream.of(Topics.UPDATES, Topics.HOPS, Topics.DEAD_LETTERS, "g-out", "theirs-out")
                    .forEach(name -> kafka.create(here.topic(name), Map.of()));
            Graphkeep server = start(here, "all");
            save(server, "g", "", "out", "missing");
            save(server, "theirs", "", "out");
            here.hops("g", "in", 0, 20);
            here.hops("theirs", "in", 0, 20);
            eventually(
                    () -> assertThat(here.read(Topics.DEAD_LETTERS))
                            .hasSize(40)
                            .extracting(letter -> header(letter, "graphkeep-message"))
                            .allMatch(
                                    message -> message.matches(
                                            ".*(g-missing does not exist, and Graphkeep may not create it|Not authorized to use the topic least.theirs-out).*")));
            assertThat(here.arrived("g", "g-out")).containsExactlyInAnyOrderElementsOf(range(0, 20));
            assertThat(server.routing().engine().orElseThrow().error()).isPresent();
            assertThat(String.join("\n", server.routing().topicProblems()))
                    .contains("least.graph-updates has cleanup.policy=delete", "least.graph-hops cannot be checked");

            kafka.create(here.topic("g-missing"), Map.of());
            Replays.Result replay = server.routing().replays().ofDeadLetters("default", Optional.empty());
            assertThat(replay.replayed()).isEqualTo(40);
            assertThat(replay.warnings()).singleElement().asString().contains("least." + Topics.REPLAYS);
            eventually(() -> assertThat(here.arrived("g", "g-missing")).hasSize(20));
            assertThat(here.arrived("g", "g-out")).hasSize(20);
        }
    }
}
