package dev.graphkeep.it;

import static dev.graphkeep.testing.Fixtures.json;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.document.Json;
import dev.graphkeep.testing.Client;
import dev.graphkeep.testing.Events;
import dev.graphkeep.testing.Fixtures;
import dev.graphkeep.testing.Folders;
import dev.graphkeep.testing.Race;
import java.io.IOException;
import java.net.Socket;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The event stream. */
interface FeedTests extends SharedServer {
    private static List<String> versions(int from, int to) {
        return IntStream.rangeClosed(from, to).mapToObj(String::valueOf).toList();
    }

    private void awaitSubscribers(int count) {
        await().atMost(Duration.ofSeconds(60))
                .untilAsserted(() -> assertThat(api().get("api/admin/status")
                                .ok()
                                .get("subscribers")
                                .asInt())
                        .isEqualTo(count));
    }

    @Test
    default void nothingIsLostOrRepeatedBetweenCatchingUpAndGoingLive() {
        String graph = created(Fixtures.document(0));
        Race.of(5, runner -> {
            for (int i = 0; i < 20; i++) {
                touch(graph);
            }
            try (Events events = api().events(graph + "/events?after=0")) {
                return assertThat(events.ids(101)).isEqualTo(versions(1, 101));
            }
        });
    }

    @Test
    default void activationsAndDeletionsAreInTheStreamAndResumeExactly() {
        String graph = created(Fixtures.document(0));
        touch(graph);
        try (Events live = api().events(graph + "/events")) {
            api().put(graph + "/active", "{version: 1}").ok();
            api().delete(graph + "?version=2").is(204);
            Events.Received active = live.next();
            assertThat(List.of(
                            active.id(),
                            active.type(),
                            active.data().get("activeVersion").asText()))
                    .containsExactly("2.1", "active", "1");
            assertThat(live.next().type()).isEqualTo("deleted");
            try (Events resumed = api().with("Last-Event-ID", "2.1").events(graph + "/events?after=0")) {
                api().post(graph + "/restore", "{toVersion: 1}").ok();
                assertThat(resumed.ids(2)).containsExactly("2.2", "3");
            }
            assertThat(live.next().id()).isEqualTo("3");
            api().delete(graph + "?version=3&purge=true").is(204);
            assertThat(live.next().data().get("purged").asBoolean()).isTrue();
        }
    }

    @Test
    default void aStreamThatCannotStartIsAnOrdinaryError() {
        api().get(fresh() + "/events").fails(404, "NOT_FOUND");
        api().get(created(Fixtures.document(0)) + "/events?after=7").fails(404, "NOT_FOUND", "has not reached 7");
        api().get(fresh() + "/events?after=x").fails(400, "BAD_SCHEMA");
    }

    @Test
    default void aQuietStreamCarriesHeartbeatsAndAHandEditReachesIt() {
        String graph = created(Fixtures.example());
        try (Events events = api().events(graph + "/events")) {
            assertThat(Stream.generate(events::line).limit(3)).endsWith(": heartbeat");
            Folders.edit(folderOf(graph).resolve("nodes/inbox.yaml"), "Inbox", "Mail");
            JsonNode event = events.next().data();
            assertThat(event.at("/author/name").asText()).isEqualTo("external edit");
            assertThat(event.at("/changes/0/patch/0/value").asText()).isEqualTo("Mail");
        }
    }

    @Test
    default void fiveHundredSubscribersAllHearEverythingWhileOthersVanish() throws IOException {
        String graph = created(Fixtures.document(0));
        List<Events> streams = Stream.generate(() -> api().events(graph + "/events"))
                .limit(500)
                .toList();
        List<Socket> vanishing = Stream.generate(() -> api().open("GET", graph + "/events", "", ""))
                .limit(100)
                .toList();
        awaitSubscribers(600);
        for (int i = 0; i < vanishing.size(); i++) {
            vanishing.get(i).setSoLinger(true, 0);
            vanishing.get(i).close();
            if (i % 10 == 0) {
                touch(graph);
            }
        }
        streams.forEach(events -> assertThat(events.ids(10)).isEqualTo(versions(2, 11)));
        streams.forEach(Events::close);
        awaitSubscribers(0);
    }

    @Test
    default void aStalledSubscriberIsDroppedAndHoldsUpNoOne() throws IOException {
        String graph = created(Fixtures.document(0));
        awaitSubscribers(0);
        try (Socket stalled = api().open("GET", graph + "/events", "", "");
                Events healthy = api().events(graph + "/events")) {
            awaitSubscribers(2);
            for (int i = 2; i < 14; i++) {
                ObjectNode change =
                        Json.object().put("op", "setVariable").put("key", "k").put("value", i + "x".repeat(1 << 20));
                api().patch(graph, Json.object().set("changes", Json.array().add(change)))
                        .ok();
                assertThat(healthy.next().id()).isEqualTo(String.valueOf(i));
            }
            awaitSubscribers(1);
            assertThat(new String(stalled.getInputStream().readNBytes(12), UTF_8))
                    .isEqualTo("HTTP/1.1 200");
        }
    }

    @Test
    default void presenceReachesOnlyThoseWhoAskAndIsNeverStored() {
        String graph = created(Fixtures.document(0));
        Client ada = api().with("x-graph-author-name", "Ada");
        ada.put(graph + "/presence/tab1", "{selected: [secret-selection]}").ok();
        try (Events asking = api().events(graph + "/events?presence=true");
                Events plain = api().events(graph + "/events")) {
            Events.Received first = asking.next();
            assertThat(first.type() + first.id()).isEqualTo("presence");
            assertThat(first.data())
                    .isEqualTo(
                            json(
                                    "{items: [{session: tab1, author: {name: Ada, email: ''}, state: {selected: [secret-selection]}}]}"))
                    .isEqualTo(api().get(graph + "/presence").ok());
            ada.delete(graph + "/presence/tab1").is(204);
            assertThat(asking.next().data().get("items")).isEmpty();
            touch(graph);
            assertThat(List.of(asking.next().id(), plain.next().id())).containsExactly("2", "2");
        }
        assertThat(Folders.text(folderOf(graph).resolve("journal.ndjson"))).doesNotContain("secret-selection");
        ada.put(graph + "/presence/tab1", "{text: " + "x".repeat(5000) + "}").fails(413, "TOO_LARGE", "4096");
        ada.put(fresh() + "/presence/tab1", "{}").fails(404, "NOT_FOUND");
    }
}
