package dev.graphkeep.it;

import static org.assertj.core.api.Assertions.assertThat;

import dev.graphkeep.testing.Fixtures;
import java.util.UUID;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** {@code /api/conversations}, and the routes for routing, importing and restoring. */
interface ConversationTests extends SharedServer {
    @Test
    default void aConversationIsBuiltReadAndEditedAndListedApart() {
        String id = api().post("api/conversations", "{systemPrompt: Be brief, tags: [demo]}")
                .is(201)
                .get("id")
                .asText();
        String root = "api/conversations/" + id;
        assertThat(api().post("api/conversations?reuse=true", "{systemPrompt: Be brief}")
                        .ok()
                        .get("id")
                        .asText())
                .isEqualTo(id);
        String last = api().post(
                        root + "/append",
                        "{parent: " + id
                                + ", messages: [{role: user, content: Hi}, {role: assistant, content: Hello there}]}")
                .ok()
                .get("id")
                .asText();
        String other = api().post(
                        root + "/append-all",
                        "{appends: [{messages: [{role: user, content: Hi}, {role: assistant, content: Hey}]}]}")
                .ok()
                .at("/ids/0")
                .asText();
        assertThat(api().get(root + "/siblings?id=" + last)
                        .ok()
                        .at("/nodes/0/id")
                        .asText())
                .isEqualTo(other);
        api().post(root + "/split", "{id: " + last + ", position: 6}").ok();
        api().post(root + "/edit", "{id: " + last + ", text: world}").ok();
        api().put(root + "/metadata", "{id: " + last + ", metadata: {tags: [good]}}")
                .ok();
        api().put(root + "/bookmarks", "{title: Best, nodeId: " + last + "}").ok();
        assertThat(api().get(root + "/path?to=" + last).ok().findValuesAsText("text"))
                .containsExactly("Hi", "Hello ", "world");
        assertThat(api().get(root + "/node?id=" + last)
                        .ok()
                        .at("/metadata/tags/0")
                        .asText())
                .isEqualTo("good");
        assertThat(api().get(root + "/bookmarks").ok().findValuesAsText("title"))
                .containsExactly("Best");
        api().delete(root + "/node?id=" + other).ok();
        assertThat(api().get(root + "/structure").ok().findValuesAsText("role"))
                .containsExactly("system", "user", "assistant", "assistant");
        api().patch(root, "{systemPrompt: null}").ok();
        assertThat(api().get("api/conversations?tag=demo").ok().at("/items/0"))
                .isEqualTo(api().get(root).ok());
        assertThat(api().get(root).ok().has("systemPrompt")).isFalse();
        assertThat(api().get("api/graphs?limit=9999").text()).doesNotContain(id);
        assertThat(api().get("api/graphs/" + id + "/versions").ok().get("items"))
                .hasSize(9);
        api().post(root + "/append", "{messages: [{role: robot, content: x}]}")
                .fails(400, "BAD_SCHEMA", "/messages/0/role");
        api().delete(root).is(204);
        api().get(root + "/structure").fails(404, "NOT_FOUND");
    }

    @Test
    default void anImportedPipelineRoutesAndImportingItAgainMakesNoVersion() {
        String graph = fresh();
        String pipeline =
                "{graph_id: p, nodes: [{node_id: a, module_id: step}, {node_id: b, module_id: step, kafka_input_topic: bees}], edges: [{edge_id: e, from_node_id: a, to_node_id: b, condition: document.n > 1.5}]}";
        api().post(graph + "/import?format=react-flow", pipeline).fails(400, "BAD_SCHEMA", "looks like pipeline");
        assertThat(Stream.generate(() -> api().post(graph + "/import?format=pipeline", pipeline)
                                .ok()
                                .get("version")
                                .asInt())
                        .limit(2))
                .containsOnly(1);
        assertThat(api().post(graph + "/route", "{node: a, document: {n: 2}}")
                        .ok()
                        .at("/next/0/topic")
                        .asText())
                .isEqualTo("bees");
        assertThat(api().post(graph + "/route", "{node: gone}")
                        .ok()
                        .at("/deadLetter/reason")
                        .asText())
                .isEqualTo("UNKNOWN_NODE");
        assertThat(api().get(graph + "/export?format=pipeline")
                        .ok()
                        .at("/edges/0/edge_id")
                        .asText())
                .isEqualTo("e");
    }

    @Test
    default void aPurgedGraphIsRestoredFromItsTier() {
        String graph = "api/graphs/kept-" + UUID.randomUUID();
        api().put(graph, Fixtures.example()).is(201);
        api().patch(graph, "{changes: [{op: patchNode, id: inbox, patch: [{op: add, path: /state, value: 1}]}]}")
                .ok();
        assertThat(api().post("api/admin/flush", null)
                        .ok()
                        .at("/followers/0/name")
                        .asText())
                .isEqualTo("tier local");
        api().delete(graph + "?version=2&purge=true").is(204);
        api().post("api/admin/restore", "{tier: local, toVersion: 3, graph: " + idOf(graph) + "}")
                .fails(422, "RESTORE_FAILED", "cannot be reached");
        assertThat(api().post("api/admin/restore", "{tier: local, graph: " + idOf(graph) + "}")
                        .ok()
                        .get("stateChanges")
                        .asInt())
                .isEqualTo(1);
        assertThat(api().get(graph).ok().get("version").asInt()).isEqualTo(2);
    }
}
