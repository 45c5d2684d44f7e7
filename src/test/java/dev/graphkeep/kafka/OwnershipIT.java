package dev.graphkeep.kafka;

import static dev.graphkeep.testing.Deployment.awaitRoute;
import static dev.graphkeep.testing.Deployment.eventually;
import static dev.graphkeep.testing.Deployment.header;
import static dev.graphkeep.testing.Deployment.publisherError;
import static dev.graphkeep.testing.Deployment.route;
import static dev.graphkeep.testing.Deployment.save;
import static dev.graphkeep.testing.Stores.KEY;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.graphkeep.routing.Decision;
import dev.graphkeep.service.Base;
import dev.graphkeep.setup.Graphkeep;
import dev.graphkeep.store.GraphStore;
import dev.graphkeep.testing.Cli;
import dev.graphkeep.testing.Deployment;
import dev.graphkeep.testing.Folders;
import dev.graphkeep.testing.Stores;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.Test;

/** A store owns what it published, and nothing else. */
class OwnershipIT extends OnOneBroker {
    private Graphkeep published(String folder, String id, String target) {
        Graphkeep store = store(folder);
        save(store, id, "", target);
        eventually(() -> assertThat(here.updates(id)).isNotEmpty());
        return store;
    }

    private static void awaitClash(Graphkeep store, String... words) {
        eventually(() -> assertThat(publisherError(store)).get().asString().contains(words));
    }

    @Test
    void anEmptyStoreLeavesTheGraphsOfAnotherAloneAndSaysSo() {
        String owner = published("live", "g", "live").store().identity();
        Graphkeep empty = store("empty");
        awaitClash(empty, "another store", owner, "GRAPH_KAFKA_TOPIC_PREFIX");
        save(empty, "g", "", "intruder");
        empty.flush();
        empty.saves().delete(KEY, Stores.intent(Base.HEAD));
        awaitClash(empty, owner);
        assertThat(here.updates("g"))
                .singleElement()
                .extracting(ConsumerRecord::value)
                .asString()
                .contains("g-live");
    }

    @Test
    void aStoreThatIsGivenTheIdOfALostOneTakesItsPlace() {
        Graphkeep lost = published("lost", "g", "old");
        String id = lost.store().identity();
        here.stop(lost);
        Graphkeep heir = store("heir", "GRAPH_KAFKA_STORE_ID", id);
        save(heir, "g", "", "new");
        awaitRoute(here.engine(), "g", "new");
        eventually(() -> assertThat(publisherError(heir)).isEmpty());
    }

    @Test
    void aGraphThatWasPurgedWhileNothingPublishedIsRemoved() {
        here.stop(published("data", "g", "out"));
        try (GraphStore offline = Stores.fs(root.resolve("data"))) {
            offline.purge(KEY, Stores.head(offline), Stores.patiently());
        }
        store("data");
        eventually(() -> assertThat(here.updates("g"))
                .last()
                .extracting(ConsumerRecord::value)
                .isNull());
    }

    @Test
    void aCopyInAnotherBackEndCarriesOn() {
        here.stop(published("data", "g", "old"));
        assertThat(Cli.run(
                                Stores.source(),
                                "copy",
                                "--from",
                                "fs:" + root.resolve("data"),
                                "--to",
                                "git:" + root.resolve("git"))
                        .out())
                .contains("g");
        Graphkeep moved = store("git", "GRAPH_STORE", "git");
        save(moved, "g", "", "new");
        awaitRoute(here.engine(), "g", "new");
        eventually(() -> assertThat(publisherError(moved)).isEmpty());
    }

    @Test
    void twoClonesOfOneFolderStopFightingAndOneSaysWhy() {
        here.stop(published("one", "g", "old"));
        Folders.copy(root.resolve("one"), root.resolve("two"));
        List<Graphkeep> clones = List.of(store("one"), store("two"));
        save(clones.get(0), "g", "", "first");
        save(clones.get(1), "g", "", "second");
        eventually(() -> assertThat(clones.stream().flatMap(clone -> publisherError(clone).stream()))
                .singleElement()
                .asString()
                .contains("a copy"));
        int settled = here.updates("g").size();
        await().during(Duration.ofSeconds(8))
                .atMost(Duration.ofMinutes(1))
                .until(() -> here.updates("g").size() == settled);
    }

    @Test
    void recordsThatNameNoStoreAreClaimedOnlyByTheStoreThatHasTheirEntry() {
        here.stop(published("live", "g", "old"));
        ConsumerRecord<String, String> marked = here.updates("g").get(0);
        KAFKA.send(new ProducerRecord<>(
                marked.topic(),
                null,
                marked.key(),
                marked.value(),
                Stream.of("activation", "activatedAt", "version")
                        .map(marked.headers()::lastHeader)
                        .toList()));
        Graphkeep other = store("other");
        save(other, "g", "", "intruder");
        awaitClash(other, "another store");
        assertThat(here.updates("g")).hasSize(2);
        Graphkeep engine = here.engine();
        awaitRoute(engine, "g", "old");
        Graphkeep live = store("live");
        eventually(() -> assertThat(here.updates("g"))
                .hasSize(3)
                .last()
                .satisfies(record -> assertThat(header(record, "store"))
                        .isEqualTo(live.store().identity())));
        save(live, "g", "", "new");
        awaitRoute(engine, "g", "new");
    }

    @Test
    void aPrefixKeepsTwoDeploymentsOfOneGraphApart() {
        try (Deployment staging = new Deployment(KAFKA, "staging.")) {
            Map<Deployment, Integer> numbers = Map.of(here, 1, staging, 2);
            numbers.forEach((each, number) -> {
                Graphkeep server = each.start("all", root.resolve("data" + number));
                save(server, "g", "", "out");
                assertThat(route(server, "g").next())
                        .extracting(Decision.Next::topic)
                        .containsExactly(each.topic("g-out"));
                each.hops("g", "in", number, number + 1);
            });
            numbers.forEach((each, number) ->
                    eventually(() -> assertThat(each.arrived("g", "g-out")).containsExactly(number)));
        }
    }
}
