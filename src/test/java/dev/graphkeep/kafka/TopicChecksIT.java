package dev.graphkeep.kafka;

import static dev.graphkeep.testing.Deployment.awaitRoute;
import static dev.graphkeep.testing.Deployment.eventually;
import static dev.graphkeep.testing.Deployment.range;
import static dev.graphkeep.testing.Deployment.save;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import dev.graphkeep.routing.Topics;
import dev.graphkeep.setup.Graphkeep;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.AlterConfigOp;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.config.ConfigResource;
import org.junit.jupiter.api.Test;

/** Topics are checked, at the start and while running. */
class TopicChecksIT extends OnOneBroker {
    private String updates() {
        return here.topic(Topics.UPDATES);
    }

    private void letExpire() {
        KAFKA.admin(admin -> admin.incrementalAlterConfigs(Map.of(
                        new ConfigResource(ConfigResource.Type.TOPIC, updates()),
                        List.of(new AlterConfigOp(
                                new ConfigEntry("cleanup.policy", "compact,delete"), AlterConfigOp.OpType.SET))))
                .all());
    }

    @Test
    void aPolicyThatLosesGraphsIsMendedAtTheStartAndLater() {
        KAFKA.create(updates(), Map.of());
        KAFKA.create(here.topic(Topics.DEAD_LETTERS), Map.of());
        here.start("all", root);
        eventually(() -> assertThat(KAFKA.config(updates(), "cleanup.policy")).isEqualTo("compact"));
        eventually(() -> assertThat(KAFKA.config(here.topic(Topics.DEAD_LETTERS), "max.message.bytes"))
                .isEqualTo("16777216"));
        letExpire();
        eventually(() -> assertThat(KAFKA.config(updates(), "cleanup.policy")).isEqualTo("compact"));
    }

    @Test
    void aTopicThatWasDeletedIsFilledAgainAndRunningEnginesFollowIt() {
        Graphkeep store = store("data");
        Graphkeep engine = here.engine();
        Stream.of("still", "edited").forEach(id -> save(store, id, "", "old"));
        Stream.of("still", "edited").forEach(id -> awaitRoute(engine, id, "old"));
        KAFKA.delete(updates());
        awaitRoute(here.engine(), "still", "old");
        save(store, "edited", "", "new");
        awaitRoute(engine, "edited", "new");
        eventually(() -> assertThat(engine.routing().topicProblems()).isEmpty());
    }

    @Test
    void anEngineIsNotReadyOnATopicWhoseRecordsExpiredUntilAStoreHasPublishedAgain() {
        Graphkeep store = store("data");
        Graphkeep running = here.engine();
        save(store, "g", "", "out");
        awaitRoute(running, "g", "out");
        here.stop(store);
        here.stop(running);
        KAFKA.delete(updates());
        eventually(() -> assertThatCode(() -> KAFKA.create(updates(), Map.of())).doesNotThrowAnyException());
        KAFKA.send(new ProducerRecord<>(updates(), "default/g", "{}"));
        KAFKA.expire(updates());
        Graphkeep engine = here.engine();
        eventually(() -> assertThat(engine.routing().topicProblems())
                .singleElement()
                .asString()
                .contains(updates(), "lost records"));
        assertThat(engine.routing().isReady()).isFalse();
        here.hops("g", "in", 0, 1);
        store("data");
        eventually(() -> assertThat(here.arrived("g", "g-out")).containsExactly(0));
        eventually(() -> assertThat(engine.routing().topicProblems()).isEmpty());
    }

    @Test
    void anEngineKeepsItsGraphsAndSaysSoWhenTheTopicGoesWithNoStoreRunning() {
        Graphkeep store = store("data");
        Graphkeep engine = here.engine();
        save(store, "g", "", "out");
        awaitRoute(engine, "g", "out");
        here.stop(store);
        KAFKA.delete(updates());
        eventually(() -> assertThat(engine.routing().topicProblems())
                .singleElement()
                .asString()
                .contains("no longer holds 1"));
        here.hops("g", "in", 0, 1);
        eventually(() -> assertThat(here.arrived("g", "g-out")).containsExactly(0));
    }

    @Test
    void hopsFlowAgainAfterTheirTopicIsDeletedAndThoseThatExpiredAreCounted() {
        Graphkeep server = here.start("all", root);
        save(server, "g", "", "out");
        eventually(() ->
                assertThat(server.routing().engine().orElseThrow().isCaughtUp()).isTrue());
        here.hops("g", "in", 0, 40);
        eventually(() -> assertThat(here.arrived("g", "g-out")).hasSize(40));
        KAFKA.delete(here.topic(Topics.HOPS));
        here.hops("g", "in", 40, 140);
        eventually(() -> assertThat(here.arrived("g", "g-out")).containsAll(range(0, 140)));
        here.stop(server);
        here.hops("g", "in", 200, 205);
        KAFKA.expire(here.topic(Topics.HOPS));
        Graphkeep restarted = here.start("all", root);
        eventually(() -> assertThat(restarted.routing().topicProblems())
                .singleElement()
                .asString()
                .contains("5 hops"));
    }

    @Test
    void aLargeGraphWhosePartsWereOverwrittenIsPublishedAgain() {
        Graphkeep store = store("data");
        save(store, "g", "note: " + "x".repeat(300_000), "out");
        eventually(() -> assertThat(here.updates("g")).hasSize(1));
        KAFKA.send(
                new ProducerRecord<>(updates(), here.read(Topics.UPDATES).get(0).key(), "another server's bytes"));
        eventually(() -> assertThat(here.updates("g")).hasSize(2));
        awaitRoute(here.engine(), "g", "out");
    }
}
