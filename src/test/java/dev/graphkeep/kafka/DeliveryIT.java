package dev.graphkeep.kafka;

import static dev.graphkeep.testing.Deployment.eventually;
import static dev.graphkeep.testing.Deployment.header;
import static dev.graphkeep.testing.Deployment.hop;
import static dev.graphkeep.testing.Deployment.save;
import static org.assertj.core.api.Assertions.assertThat;

import dev.graphkeep.routing.Topics;
import dev.graphkeep.setup.Graphkeep;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** No one message stalls an engine, or has others sent again. */
class DeliveryIT extends OnOneBroker {
    private Graphkeep server;

    private Optional<String> error() {
        return server.routing().engine().orElseThrow().error();
    }

    private void start(String... settings) {
        server = here.start("all", root, settings);
        save(server, "bad", "", "out", "other");
        save(server, "good", "", "out");
        eventually(() ->
                assertThat(server.routing().engine().orElseThrow().isCaughtUp()).isTrue());
    }

    private ProducerRecord<String, String> keyless(String value) {
        return new ProducerRecord<>(here.topic(Topics.HOPS), 0, null, value);
    }

    private void sendBadBetweenGood(String bad) {
        KAFKA.send(List.of(keyless(hop("good", "in", 1)), keyless(bad), keyless(hop("good", "in", 2))), "gzip");
    }

    private ConsumerRecord<String, String> awaitLetterAndTheRest() {
        eventually(() -> assertThat(here.read(Topics.DEAD_LETTERS)).hasSize(1));
        KAFKA.send(keyless(hop("good", "in", 3)));
        eventually(() -> assertThat(here.arrived("good", "good-out")).contains(3));
        assertThat(here.arrived("good", "good-out")).containsExactly(1, 2, 3);
        return here.read(Topics.DEAD_LETTERS).get(0);
    }

    private static String large(String id, int number) {
        return hop(id, "in", number).replace("}}", ",\"text\":\"" + "x".repeat(1_400_000) + "\"}}");
    }

    @ParameterizedTest
    @ValueSource(strings = {"classic", "consumer"})
    void aHopWithNoKeyForACompactedTopicIsADeadLetterAndTheEngineFailsUntilDeliveryWorks(String protocol) {
        KAFKA.create(here.topic("bad-out"), Map.of("cleanup.policy", "compact"));
        start("graph.kafka.group.protocol", protocol);
        sendBadBetweenGood(hop("bad", "in", 0));
        ConsumerRecord<String, String> letter = awaitLetterAndTheRest();
        assertThat(header(letter, "graphkeep-reason")).isEqualTo("UNDELIVERABLE");
        assertThat(header(letter, "graphkeep-message")).contains("bad-out", "key");
        assertThat(here.arrived("bad", "bad-other")).containsExactly(0);
        assertThat(error()).get().asString().contains("bad-out");
        here.hops("bad", "in", 5, 6);
        eventually(() -> assertThat(error()).isEmpty());
    }

    @Test
    void aHopAlongAnotherEdgeDoesNotHideAFailingOneButANewVersionMay() {
        KAFKA.create(here.topic("bad-out"), Map.of("cleanup.policy", "compact"));
        start();
        save(server, "bad", "condition: document.n == 0", "out");
        sendBadBetweenGood(hop("bad", "in", 0));
        KAFKA.send(keyless(hop("bad", "in", 1)));
        awaitLetterAndTheRest();
        assertThat(error()).get().asString().contains("bad-out");
        save(server, "bad", "", "other");
        KAFKA.send(keyless(hop("bad", "in", 0)));
        eventually(() -> assertThat(error()).isEmpty());
    }

    @Test
    void aNodesTopicThatWasDeletedIsMadeAgain() {
        start();
        here.hops("bad", "in", 0, 1);
        eventually(() -> assertThat(here.arrived("bad", "bad-out")).containsExactly(0));
        KAFKA.delete(here.topic("bad-out"));
        sendBadBetweenGood(hop("bad", "in", 7));
        eventually(() -> assertThat(here.arrived("bad", "bad-out")).containsExactly(7));
        assertThat(here.arrived("good", "good-out")).containsExactly(1, 2);
        eventually(() -> assertThat(error()).isEmpty());
    }

    @Test
    void aDeadLetterGetsIntoATopicThatSomeoneCompacted() {
        KAFKA.create(here.topic(Topics.DEAD_LETTERS), Map.of("cleanup.policy", "compact"));
        start();
        sendBadBetweenGood(hop("bad", "nowhere", 0));
        assertThat(awaitLetterAndTheRest().value()).isEqualTo(hop("bad", "nowhere", 0));
        assertThat(server.routing().topicProblems())
                .singleElement()
                .asString()
                .contains(Topics.DEAD_LETTERS, "cleanup.policy");
    }

    @Test
    void aHopTooLargeEvenForADeadLetterLeavesOneThatSaysWhereItIs() {
        start("graph.kafka.max.request.size", "500000");
        sendBadBetweenGood(large("bad", 0));
        ConsumerRecord<String, String> letter = awaitLetterAndTheRest();
        assertThat(header(letter, "graphkeep-origin")).isEqualTo(here.topic(Topics.HOPS) + "/0/1");
        assertThat(letter.value()).isEqualTo("{\"account\":\"default\",\"graph\":\"bad\"}");
        assertThat(replay().skipped()).singleElement().asString().contains(here.topic(Topics.HOPS) + "/0/1");
    }

    private Replays.Result replay() {
        return server.routing().replays().ofDeadLetters("default", Optional.empty());
    }

    @Test
    void aReplayPassesOverWhatItCannotSendAndKeepsItsPlaceWhenOffsetsExpire() {
        start();
        KAFKA.send(
                List.of(keyless(hop("late", "in", 1)), keyless(large("late", 2)), keyless(hop("late", "in", 3))),
                "gzip");
        eventually(() -> assertThat(here.read(Topics.DEAD_LETTERS)).hasSize(3));
        save(server, "late", "", "out");
        Replays.Result first = replay();
        assertThat(first.replayed()).isEqualTo(2);
        assertThat(first.skipped()).singleElement().satisfies(skipped -> {
            assertThat(skipped.record()).isEqualTo(here.topic(Topics.DEAD_LETTERS) + "/0/1");
            assertThat(skipped.reason()).contains("larger");
        });
        KAFKA.admin(admin -> admin.deleteConsumerGroups(List.of(here.topic("graphkeep-engines-replay.default")))
                .all());
        assertThat(replay()).isEqualTo(new Replays.Result(0, 0, List.of(), List.of()));
        eventually(() -> assertThat(here.arrived("late", "late-out")).containsExactlyInAnyOrder(1, 3));
    }

    @Test
    void aReplayStartsOverInATopicThatWasMadeAgainAndGoesOnFromAConsumerOffset() {
        start();
        here.hops("late", "in", 0, 2);
        eventually(() -> assertThat(here.read(Topics.DEAD_LETTERS)).hasSize(2));
        KAFKA.admin(admin -> admin.alterConsumerGroupOffsets(
                        here.topic("graphkeep-engines-replay.default"),
                        Map.of(new TopicPartition(here.topic(Topics.DEAD_LETTERS), 0), new OffsetAndMetadata(1)))
                .all());
        save(server, "late", "", "out");
        assertThat(replay().replayed()).isEqualTo(1);
        KAFKA.delete(here.topic(Topics.DEAD_LETTERS));
        here.hops("later", "in", 0, 3);
        eventually(() -> assertThat(here.read(Topics.DEAD_LETTERS)).hasSize(3));
        assertThat(replay().replayed()).isEqualTo(3);
    }
}
