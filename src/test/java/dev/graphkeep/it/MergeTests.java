package dev.graphkeep.it;

import static dev.graphkeep.testing.Fixtures.json;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.document.Json;
import dev.graphkeep.testing.Client;
import dev.graphkeep.testing.Fixtures;
import dev.graphkeep.testing.Race;
import org.junit.jupiter.api.Test;

/** Merging stale saves, and branches. */
interface MergeTests extends SharedServer {
    private static String withConfig(int version, String config) {
        return "{version: " + version + ", edges: [], nodes: [{id: a, template: step, config: " + config + "}]}";
    }

    @Test
    default void sixteenClientsOnOneStaleVersionAllSucceed() {
        String graph = created(json(withConfig(0, "{}")));
        Race.of(
                16,
                client -> client % 2 == 0
                        ? api().put(graph + "?merge=true", withConfig(1, "{f" + client + ": 1}"))
                                .ok()
                        : api().patch(
                                        graph + "?merge=true",
                                        "{version: 1, changes: [{op: patchNode, id: a, patch: [{op: add, path: /config/f"
                                                + client + ", value: 1}]}]}")
                                .ok());
        assertThat(api().get(graph).ok().at("/nodes/0/config")).hasSize(16);
    }

    @Test
    default void aConflictWritesNothingAndCanBeSentBackWithASide() {
        String graph = created(json(withConfig(0, "{x: 0}")));
        api().put(graph, withConfig(1, "{x: 1, y: 1}")).ok();
        ObjectNode stale = (ObjectNode) json(withConfig(1, "{x: 2}"));
        JsonNode refusal = api().put(graph + "?merge=true", stale).fails(409, "MERGE_CONFLICT", "/config/x");
        assertThat(refusal.get("current")).isEqualTo(api().get(graph).ok());
        stale.putArray("resolutions").add(((ObjectNode) refusal.at("/conflicts/0")).put("side", "ours"));
        Client.Answer answer = api().put(graph + "?merge=true", stale);
        assertThat(answer.ok().at("/nodes/0/config")).isEqualTo(json("{x: 2, y: 1}"));
        assertThat(answer.header("x-graph-merged")).isEqualTo("true");
    }

    @Test
    default void aNewMentionOfANodeThatTheOtherSideRemovedIsMergedWithAWarning() {
        String graph = created(Fixtures.document(0, "fetch-7f3a9c", "b"));
        api().patch(graph, "{changes: [{op: removeNode, id: fetch-7f3a9c}]}").ok();
        Client.Answer answer = api().patch(graph + "?merge=true", """
   version: 1
   changes:
     - {op: patchNode, id: b, patch: [{op: add, path: /config, value: {input: [fetch-7f3a9c, text], other: fetch-7f3a9c0}}]}
     - {op: setVariable, key: prompt, value: "Use {{#fetch-7f3a9c.text#}}"}
   """);
        answer.ok();
        assertThat(answer.header("x-graph-warning"))
                .contains("fetch-7f3a9c", "\"b\" at \"/config/input/0\"", "variable \"prompt\"")
                .doesNotContain("/other");
    }

    @Test
    default void aTextConflictIsSettledHunkByHunk() {
        String graph = created(json(withConfig(0, "{text: \"1\\n2\\n3\\n4\\n5\"}")));
        api().put(graph, withConfig(1, "{text: \"t\\n2\\nt\\n4\\n5\"}")).ok();
        ObjectNode stale = (ObjectNode) json(withConfig(1, "{text: \"1\\n2\\no\\n4\\no\"}"));
        JsonNode conflicts = api().put(graph + "?merge=true", stale)
                .fails(409, "MERGE_CONFLICT")
                .get("conflicts");
        api().put(graph + "?merge=true", stale.set("resolutions", json("[{id: a, path: config/text, side: ours}]")))
                .fails(409, "MERGE_CONFLICT", "A resolution applies only");
        ((ObjectNode) conflicts.at("/0/hunks/0")).put("side", "ours");
        assertThat(api().put(graph + "?merge=true", stale.set("resolutions", conflicts))
                        .ok()
                        .at("/nodes/0/config/text")
                        .asText())
                .isEqualTo("t\n2\no\n4\no");
    }

    @Test
    default void aCycleOfTwoValidSavesIsAConflictButAnInvalidSaveIsRefused() {
        String graph = created(json("{edges: [], nodes: [{id: p, template: subgraph}, {id: q, template: subgraph}]}"));
        String nest = "{version: 1, changes: [{op: putNode, node: {id: %s, template: subgraph, parentId: %s}}]}";
        api().patch(graph, nest.formatted("p", "q")).ok();
        api().patch(graph + "?merge=true", nest.formatted("q", "q")).fails(400, "INVALID_GRAPH", "cycle");
        ObjectNode stale = (ObjectNode) json(nest.formatted("q", "p"));
        JsonNode conflicts = api().patch(graph + "?merge=true", stale)
                .fails(409, "MERGE_CONFLICT", "cycle")
                .get("conflicts");
        ((ObjectNode) conflicts.get(0)).put("side", "ours");
        api().patch(graph + "?merge=true", stale.set("resolutions", conflicts)).ok();
        assertThat(api().get(graph).ok().findValuesAsText("parentId")).containsExactly("p");
    }

    @Test
    default void aForkIsMergedBackAfterADryRun() {
        String graph = created(json(withConfig(0, "{}")));
        String fork = fresh();
        api().post(graph + "/fork", Json.object().put("id", idOf(fork))).is(201);
        api().post(graph + "/fork", Json.object().put("id", idOf(fork))).fails(409, "VERSION_CONFLICT", "exists");
        api().put(fork, withConfig(1, "{x: 1}")).ok();
        ObjectNode from = Json.object().put("from", idOf(fork));
        assertThat(api().post(graph + "/merge?dryRun=true", from).ok().at("/summary/nodes/changed"))
                .isEqualTo(json("[a]"));
        assertThat(api().post(graph + "/merge", from).ok().get("version").asInt())
                .isEqualTo(2);
        api().post(created(Fixtures.document(0)) + "/merge", from).fails(400, "BAD_SCHEMA", "fork of the other");
    }

    @Test
    default void anEdgeNeverReplacesAnotherThatSpellsTheSameId() {
        String graph = created(Fixtures.document(0, "a", "a-b", "z"));
        String first = "{op: putEdge, edge: {source: a, sourceHandle: b-c, target: z, label: first}}";
        String second = "{op: putEdge, edge: {source: a-b, sourceHandle: c, target: z}}";
        api().patch(graph, "{changes: [" + first + "]}").ok();
        api().patch(graph, "{changes: [" + second + "]}")
                .fails(400, "INVALID_GRAPH", "\"a\" (handle \"b-c\")", "\"a-b\" (handle \"c\")");

        ObjectNode stale = (ObjectNode) json("{version: 1, changes: [" + second + "]}");
        JsonNode conflicts = api().patch(graph + "?merge=true", stale)
                .fails(409, "MERGE_CONFLICT", "same id")
                .get("conflicts");
        assertThat(conflicts).hasSize(1);
        ((ObjectNode) conflicts.get(0)).put("side", "ours");
        api().patch(graph + "?merge=true", stale.set("resolutions", conflicts)).ok();
        assertThat(api().get(graph).ok().get("edges"))
                .isEqualTo(json("[{id: a-b-c__z-, source: a-b, sourceHandle: c, target: z}]"));

        api().patch(graph, api().get(graph + "/diff?from=3&to=2").ok()).ok();
        assertThat(api().get(graph).ok().at("/edges/0/label").asText()).isEqualTo("first");
    }
}
