package dev.graphkeep.it;

import static dev.graphkeep.testing.Deployment.eventually;
import static dev.graphkeep.testing.Deployment.range;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.routing.Topics;
import dev.graphkeep.testing.Client;
import dev.graphkeep.testing.Deployment;
import dev.graphkeep.testing.Kafka;
import dev.graphkeep.testing.Server;
import dev.graphkeep.testing.Stores;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The store and the engine are each the WAR in a server of its own. */
@Tag("slow")
class KilledStoreIT {
    @Test
    void theEngineRoutesOnAndEndsAtTheLastSaveOnceTheStoreIsBack(@TempDir Path root) {
        try (Kafka kafka = Kafka.alone("killed-store");
                Deployment workers = new Deployment(kafka, "live.")) {
            Function<String, Server> launch = role -> Server.launch(Map.of(
                    "GRAPH_ROLE",
                    role,
                    "GRAPH_DATA_PATH",
                    root.toString(),
                    "GRAPH_KAFKA_BOOTSTRAP_SERVERS",
                    kafka.address(),
                    "GRAPH_KAFKA_TOPIC_PREFIX",
                    "live."));
            try (Server engine = launch.apply("engine");
                    Server store = launch.apply("store")) {
                long answered = killWhileSaving(store, engine.client(), workers);
                workers.hops("g", "in", 200, 300);
                eventually(() ->
                        assertThat(workers.arrived("g", "g-out")).containsExactlyInAnyOrderElementsOf(range(0, 300)));
                try (Server again = launch.apply("store")) {
                    long saved = again.client()
                            .get("api/graphs/g")
                            .ok()
                            .get("version")
                            .asLong();
                    assertThat(saved).isBetween(answered, answered + 1);
                    eventually(() -> assertThat(routedVersion(engine.client())).isEqualTo(saved));
                    assertThat(again.client().get("health/ready").text())
                            .contains("kafka")
                            .doesNotContain("failing", "topics");
                    assertThat(engine.client().get("api/admin/status").ok().get("topicProblems"))
                            .isEmpty();
                    assertThat(workers.read(Topics.DEAD_LETTERS)).isEmpty();
                }
            }
        }
    }

    private static long routedVersion(Client engine) {
        return engine.post("api/graphs/g/route", "{node: in}")
                .ok()
                .get("version")
                .asLong();
    }

    /** Returns the last version that was answered. Each is large enough to be published in parts. */
    private static long killWhileSaving(Server store, Client engine, Deployment workers) {
        Client client = store.client();
        AtomicLong answered = new AtomicLong();
        CompletableFuture<Void> saving = CompletableFuture.runAsync(
                () -> {
                    while (true) {
                        ObjectNode document = Deployment.document(
                                        "g", "note: v" + answered + "x".repeat(200_000), "out")
                                .put("version", answered.get());
                        answered.set(client.put("api/graphs/g", document)
                                .is(answered.get() == 0 ? 201 : 200)
                                .get("version")
                                .asLong());
                    }
                },
                Stores.ON_NEW_THREADS);
        eventually(() -> assertThat(routedVersion(engine)).isGreaterThan(5));
        workers.hops("g", "in", 0, 200);
        store.kill();
        assertThatThrownBy(saving::join).hasCauseInstanceOf(IOException.class);
        return answered.get();
    }
}
