package dev.graphkeep.it;

import static dev.graphkeep.testing.Fixtures.json;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.graphkeep.testing.Client;
import dev.graphkeep.testing.Events;
import dev.graphkeep.testing.Fixtures;
import dev.graphkeep.testing.Race;
import java.util.UUID;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Writes that are sent again with their {@code Idempotency-Key}. */
interface RetryTests extends SharedServer {
    private Client keyed() {
        return api().with("Idempotency-Key", UUID.randomUUID().toString());
    }

    /**
     * Sends a write, lets something else happen, and checks that the repeat has the same answer and adds no version.
     */
    private JsonNode assertRepeats(String graph, Function<Client, Client.Answer> write, Runnable between) {
        Client client = keyed();
        Client.Answer first = write.apply(client);
        assertThat(first.status()).as(first.text()).isLessThan(300);
        between.run();
        String before = api().get(graph + "/versions").text()
                + api().get(graph + "/active").text();
        Client.Answer again = write.apply(client);
        assertThat(again.status() + again.text()).isEqualTo(first.status() + first.text());
        Stream.of("ETag", "x-graph-merged", "x-graph-warning")
                .forEach(name -> assertThat(again.header(name)).isEqualTo(first.header(name)));
        assertThat(api().get(graph + "/versions").text()
                        + api().get(graph + "/active").text())
                .isEqualTo(before);
        return first.is(first.status());
    }

    @Test
    default void everyWriteToAGraphGetsItsFirstAnswerAgain() {
        String graph = fresh();
        String fork = fresh();
        Runnable touch = () -> touch(graph);
        assertRepeats(graph, client -> client.put(graph, Fixtures.document(0, "a", "gone")), touch);
        assertRepeats(graph, client -> client.patch(graph, "{changes: [{op: removeNode, id: gone}]}"), touch);
        assertRepeats(
                graph,
                client -> client.patch(
                        graph + "?merge=true", "{version: 1, changes: [{op: setVariable, key: v, value: gone}]}"),
                touch);
        assertRepeats(graph, client -> client.with("If-Match", "*").post(graph + "/restore", "{toVersion: 1}"), touch);
        assertRepeats(graph, client -> client.put(graph + "/active", "{version: 1}"), touch);
        assertRepeats(
                graph,
                client -> client.with("If-Match", "*").post(graph + "/import", Fixtures.document(0, "b")),
                touch);
        assertRepeats(fork, client -> client.post(graph + "/fork", "{id: " + idOf(fork) + "}"), () -> touch(fork));
        assertRepeats(graph, client -> client.post(graph + "/merge", "{from: " + idOf(fork) + "}"), () -> touch(fork));
        assertRepeats(
                activated(graph),
                client -> client.with("If-Match", "*")
                        .post("api/graph", Fixtures.document(0, "c").without("version")),
                touch);
        assertRepeats(
                graph,
                client -> client.with("If-Match", "*").delete(graph),
                () -> api().put(graph, Fixtures.document(0)).is(201));
    }

    @Test
    default void aWriteThatChangedNothingChangesNothingLaterAndIsNoEvent() {
        String graph = created(Fixtures.document(0));
        String set = "{changes: [{op: setVariable, key: k, value: same}]}";
        api().patch(graph, set).ok();
        try (Events events = api().events(graph + "/events")) {
            assertRepeats(graph, client -> client.patch(graph, set), () -> touch(graph));
            assertRepeats(graph, client -> client.put(graph + "/active", "{version: 3}"), () -> touch(graph));
            assertThat(events.ids(2)).containsExactly("3", "4");
        }
    }

    @Test
    default void repeatsThatRaceAppendOnce() {
        String graph = created(json("{edges: [], nodes: [{id: a, template: step, list: []}]}"));
        Client client = keyed();
        assertThat(Race.of(
                        8,
                        n -> client.patch(
                                        graph,
                                        "{changes: [{op: patchNode, id: a, patch: [{op: add, path: /list/-, value: x}]}]}")
                                .ok()
                                .get("version")
                                .asInt()))
                .containsOnly(2);
        assertThat(api().get(graph).ok().at("/nodes/0/list")).hasSize(1);
    }

    @Test
    default void aKeyIsRefusedForAnotherRequestButNotUsedUpByAFailureOrADryRun() {
        String graph = created(Fixtures.document(0));
        Client client = keyed();
        client.put(graph, Fixtures.document(7, "a")).fails(409, "VERSION_CONFLICT");
        client.put(graph + "?dryRun=true", Fixtures.document(1, "b")).ok();
        client.put(graph, Fixtures.document(1, "a")).ok();
        client.put(graph, Fixtures.document(2, "b")).fails(422, "IDEMPOTENCY_KEY_REUSED", "version 2");
        client.put(graph + "?activate=false", Fixtures.document(1, "a")).fails(422, "IDEMPOTENCY_KEY_REUSED");
        client.delete(graph + "?version=2").fails(422, "IDEMPOTENCY_KEY_REUSED");
        api().with("Idempotency-Key", "x".repeat(256))
                .put(graph, Fixtures.document(2, "b"))
                .fails(400, "BAD_SCHEMA", "Idempotency-Key");
        assertThat(api().get(graph).ok().get("version").asInt()).isEqualTo(2);
    }

    @Test
    default void aConversationIsMadeAppendedToAndDeletedOnce() {
        String prompt = "{systemPrompt: p" + UUID.randomUUID() + "}";
        String id = assertRepeats(fresh(), client -> client.post("api/conversations?reuse=true", prompt), () -> {})
                .get("id")
                .asText();
        String root = "api/conversations/" + id;
        String message = "{parent: " + id + ", messages: [{role: user, content: %s}]}";
        assertRepeats(
                "api/graphs/" + id,
                client -> client.post(root + "/append", message.formatted("one")),
                () -> api().post(root + "/append", message.formatted("two")).ok());
        assertRepeats("api/graphs/" + id, client -> client.delete(root), () -> {});
    }
}
