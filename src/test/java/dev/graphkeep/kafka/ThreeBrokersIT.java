package dev.graphkeep.kafka;

import static dev.graphkeep.testing.Deployment.awaitRoute;
import static dev.graphkeep.testing.Deployment.eventually;
import static dev.graphkeep.testing.Deployment.range;
import static dev.graphkeep.testing.Deployment.route;
import static dev.graphkeep.testing.Deployment.save;
import static org.assertj.core.api.Assertions.assertThat;

import dev.graphkeep.routing.Topics;
import dev.graphkeep.setup.Graphkeep;
import dev.graphkeep.testing.Deployment;
import dev.graphkeep.testing.Kafka;
import java.nio.file.Path;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.apache.kafka.clients.admin.NewTopic;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The cluster keeps Kafka's default of one replica, so topics survive only if Graphkeep asks for more. */
@Tag("slow")
class ThreeBrokersIT {
    @Test
    void aBrokerThatIsKilledUnderLoadLosesNoHopAndNoSave(@TempDir Path root) {
        List<Kafka> nodes = Kafka.cluster("three", 3, node -> "");
        try {
            eventually(() -> assertThat(nodes.get(0)
                            .<Collection<org.apache.kafka.common.Node>>admin(
                                    admin -> admin.describeCluster().nodes()))
                    .hasSize(3));
            nodes.get(0)
                    .admin(admin -> admin.createTopics(List.of(
                                    new NewTopic("lonely-out", Map.of(0, List.of(2))),
                                    new NewTopic(Topics.UPDATES, Map.of(0, List.of(2, 0, 1)))))
                            .all());
            try (Deployment here = new Deployment(nodes.get(0), "")) {
                killTheThirdUnderLoad(nodes, here, root);
            }
        } finally {
            nodes.forEach(Kafka::close);
        }
    }

    private static void killTheThirdUnderLoad(List<Kafka> nodes, Deployment here, Path root) {
        String[] servers = {
            "GRAPH_KAFKA_BOOTSTRAP_SERVERS", nodes.stream().map(Kafka::address).collect(Collectors.joining(","))
        };
        Graphkeep store = here.start("store", root, servers);
        Graphkeep engine = here.engine(servers);
        save(store, "lonely", "", "out");
        save(store, "g", "", "out");
        awaitRoute(engine, "g", "out");
        here.hops("g", "in", 0, 100);
        eventually(() -> assertThat(here.arrived("g", "g-out")).hasSize(100));
        for (int round = 1; round < 20; round++) {
            save(store, "g", "round: " + round, "out");
            here.hops("g", "in", round * 100, round * 100 + 100);
            if (round == 8) {
                nodes.get(2).close();
            }
        }
        eventually(() -> assertThat(Set.copyOf(here.arrived("g", "g-out"))).hasSize(2000));
        eventually(() -> assertThat(route(engine, "g").version()).isEqualTo(20));
        assertThat(here.read(Topics.DEAD_LETTERS)).isEmpty();

        // This topic's only replica is on the dead broker, so sends to it just time out.
        here.hops("lonely", "in", 0, 50);
        here.hops("g", "in", 2000, 2050);
        eventually(() -> assertThat(here.arrived("lonely", Topics.DEAD_LETTERS))
                .containsExactlyInAnyOrderElementsOf(range(0, 50)));
        eventually(() -> assertThat(here.arrived("g", "g-out"))
                .filteredOn(n -> n >= 2000)
                .containsExactlyInAnyOrderElementsOf(range(2000, 2050)));
        assertThat(engine.routing().engine().orElseThrow().error())
                .get()
                .asString()
                .contains("lonely-out");
    }
}
