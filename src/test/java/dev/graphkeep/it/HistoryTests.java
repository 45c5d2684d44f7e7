package dev.graphkeep.it;

import static dev.graphkeep.testing.Fixtures.json;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.graphkeep.testing.Fixtures;
import java.io.IOException;
import java.net.Socket;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Versions, diffs, restores and drafts. */
interface HistoryTests extends SharedServer {
    @Test
    default void aVersionRecordsItsAuthorMessageAndSummary() throws IOException {
        String graph = created(Fixtures.document(0, "a"));
        String body = "{\"changes\":[{\"op\":\"removeNode\",\"id\":\"a\"}]}";
        try (Socket socket = api().open(
                        "PATCH",
                        graph,
                        "x-graph-author-name: Zoë 日本\r\nx-graph-author-email: z@example.com\r\nx-graph-message: UTF-8''caf%C3%A9\r\nContent-Length: "
                                + body.length() + "\r\n",
                        body)) {
            assertThat(new String(socket.getInputStream().readNBytes(12), UTF_8))
                    .isEqualTo("HTTP/1.1 200");
        }
        JsonNode page = api().get(graph + "/versions?limit=1").ok();
        assertThat(page.at("/items/0/author")).isEqualTo(json("{name: Zoë 日本, email: z@example.com}"));
        assertThat(page.at("/items/0/message").asText()).isEqualTo("café");
        assertThat(page.at("/items/0/summary/nodes/removed")).isEqualTo(json("[a]"));
        assertThat(api().get(graph + "/versions?before=" + page.get("next"))
                        .ok()
                        .findValuesAsText("version"))
                .containsExactly("1");
    }

    @Test
    default void movingALargeNodeIsOneTinyLayoutPatch() {
        String document = "{version: %d, edges: [], nodes: [{id: a, template: step, config: {prompt: "
                + "x".repeat(50_000) + "}, position: {x: %d, y: 0}}]}";
        String graph = created(json(document.formatted(0, 0)));
        api().put(graph, document.formatted(1, 40)).ok();
        JsonNode diff = api().get(graph + "/diff?from=1&to=2").ok();
        assertThat(diff.get("changes"))
                .isEqualTo(json("[{op: patchNode, id: a, patch: [{op: replace, path: /position/x, value: 40}]}]"));
        assertThat(diff.at("/summary/nodes/marks")).isEqualTo(json("{a: [layout]}"));
        assertThat(api().get(graph + "/diff").ok()).isEqualTo(diff);
        api().get(graph + "/diff?from=1&to=3").fails(404, "NOT_FOUND", "version 3");
    }

    @Test
    default void aDiffCanBeSentAsAPatch() {
        String graph = created(Fixtures.example());
        api().put(graph, Fixtures.hardGraph().put("version", 1)).ok();
        api().patch(graph, api().get(graph + "/diff?from=2&to=1").ok()).ok();
        assertThat(api().get(graph + "/diff?from=1&to=3").ok().get("changes")).isEmpty();
    }

    @Test
    default void draftsAndRollbacksMoveOnlyThePointer() {
        String graph = fresh();
        api().put(graph + "?activate=false", Fixtures.document(0, "a")).is(201);
        api().get(graph + "?version=active").fails(404, "NOT_FOUND", "drafts");
        touch(graph);
        api().put(graph + "?activate=false", Fixtures.document(2, "draft")).ok();
        assertThat(api().get(graph + "?version=active").ok().get("version").asInt())
                .isEqualTo(2);
        JsonNode moved = api().put(graph + "/active", "{version: 1}").ok();
        assertThat(List.of(
                        moved.get("version").asInt(), moved.get("activeVersion").asInt()))
                .containsExactly(3, 1);
        api().put(graph, Fixtures.document(3, "draft")).ok();
        assertThat(api().get(graph + "?version=active").ok().get("version").asInt())
                .isEqualTo(1);
        api().put(graph + "/active", "{version: 4}").fails(404, "NOT_FOUND");
    }

    @Test
    default void aRestoreGivesTheOldContentExactlyStateIncluded() {
        String graph = created(Fixtures.document(0, "a"));
        api().patch(
                        graph,
                        "{changes: [{op: patchNode, id: a, patch: [{op: add, path: /state, value: busy}]}, {op: setProperties, attributes: {k: 1}}]}")
                .ok();
        api().post(graph + "/restore", "{toVersion: 1, version: 1}").fails(409, "VERSION_CONFLICT");
        assertThat(api().post(graph + "/restore", "{toVersion: 1, version: 2}")
                        .ok()
                        .get("version")
                        .asInt())
                .isEqualTo(3);
        assertThat(api().get(graph + "/diff?from=1&to=3").ok().get("changes")).isEmpty();
    }
}
