package dev.graphkeep.it;

import static dev.graphkeep.testing.Fixtures.json;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.testing.Client;
import dev.graphkeep.testing.Events;
import dev.graphkeep.testing.Fixtures;
import dev.graphkeep.testing.Race;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.UUID;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Reading and writing graphs by id. */
interface GraphsTests extends SharedServer {
    @Test
    default void unchangedContentMakesNoVersion() {
        String graph = created(json("{nodes: [{id: a, template: step, config: {x: 1, y: 2}}], edges: []}"));
        JsonNode answer = api().with("Prefer", "return=minimal")
                .put(graph, "{version: '1', edges: [], nodes: [{config: {y: 2.0, x: 1}, template: step, id: a}]}")
                .ok();
        assertThat(answer.fieldNames()).toIterable().containsExactly("version", "updatedAt");
        assertThat(answer.get("version").asInt()).isEqualTo(1);
        api().put(graph, Fixtures.document(0)).fails(409, "VERSION_CONFLICT", "new graph");
    }

    @Test
    default void anEntityTagServesItsOwnGraphOnly() {
        String graph = created(Fixtures.document(0, "a"));
        String other = created(Fixtures.document(0, "a"));
        String tag = api().get(graph).header("ETag");
        assertThat(api().with("If-None-Match", tag).get(graph).status()).isEqualTo(304);
        api().with("If-None-Match", tag).get(other).ok();
        api().with("If-Match", tag)
                .put(other, "{nodes: [], edges: []}")
                .fails(409, "VERSION_CONFLICT", "another graph");
        touch(other);
        Client.Answer saved = api().with("If-Match", tag).put(graph, "{nodes: [], edges: []}");
        assertThat(saved.header("ETag"))
                .isEqualTo(api().get(graph).header("ETag"))
                .isNotEqualTo(tag);
        api().with("If-Match", tag).patch(graph, "{changes: []}").fails(409, "VERSION_CONFLICT");
    }

    @Test
    default void aPatchWhoseLastChangeFailsChangesAndEmitsNothing() {
        String graph = created(Fixtures.document(0, "a"));
        try (Events events = api().events(graph + "/events")) {
            api().patch(graph, "{changes: [{op: removeNode, id: a}, {op: removeEdge, id: nope}]}")
                    .fails(400, "INVALID_GRAPH", "/changes/1");
            assertThat(touch(graph)).isEqualTo(2);
            assertThat(events.next().data().get("changes").findValuesAsText("op"))
                    .containsExactly("setVariable");
        }
        api().patch(fresh(), "{changes: []}").fails(404, "NOT_FOUND");
    }

    @Test
    default void concurrentPatchesWithoutAVersionAllLand() {
        String graph = created(Fixtures.document(0));
        assertThat(Race.of(16, writer -> touch(graph)))
                .containsExactlyInAnyOrderElementsOf(
                        LongStream.rangeClosed(2, 17).boxed().toList());
    }

    @Test
    default void aNodeOrASubgraphCanBeReadAlone() {
        String graph = created(Fixtures.example());
        assertThat(api().get(graph + "?node=triage").ok().at("/config/title").asText())
                .isEqualTo("Triage");
        JsonNode part = api().get(graph + "?subgraph=specialists").ok();
        assertThat(part.get("nodes").findValuesAsText("id")).containsExactly("billing", "specialists", "technical");
        api().put(graph, part).fails(400, "BAD_SCHEMA", "subgraph");
        api().get(graph + "?subgraph=triage").fails(404, "NOT_FOUND");
        api().get(created(Fixtures.document(0, "a/b; é")) + "?node=a%2Fb%3B+%C3%A9")
                .ok();
    }

    @Test
    default void listsArePagedAndFilteredByCluster() {
        String cluster = UUID.randomUUID().toString();
        List<String> ids = Stream.generate(
                        () -> idOf(created(Fixtures.document(0, "a").put("clusterId", cluster))))
                .limit(3)
                .sorted()
                .toList();
        JsonNode first = api().get("api/graphs?limit=2&clusterId=" + cluster).ok();
        JsonNode second = api().get("api/graphs?limit=2&clusterId=" + cluster + "&cursor="
                        + first.get("next").asText())
                .ok();
        assertThat(first.findValuesAsText("id")).isEqualTo(ids.subList(0, 2));
        assertThat(second.findValuesAsText("id")).isEqualTo(ids.subList(2, 3));
        assertThat(second.get("next").isNull()).isTrue();
        api().get("api/graphs?limit=ten").fails(400, "BAD_SCHEMA", "limit");
    }

    @Test
    default void aDeletedGraphIsHiddenUntilRestoredAndItsNumbersNeverRestart() {
        String graph = created(Fixtures.document(0, "a"));
        api().delete(graph).fails(409, "VERSION_CONFLICT");
        api().delete(graph + "?version=1").is(204);
        api().get(graph).fails(404, "NOT_FOUND");
        assertThat(api().get("api/graphs?limit=9999").ok().findValuesAsText("id"))
                .doesNotContain(idOf(graph));
        assertThat(api().get("api/graphs?deleted=true").ok().findValuesAsText("id"))
                .contains(idOf(graph));
        assertThat(api().post(graph + "/restore", "{toVersion: 1, version: 1}")
                        .ok()
                        .at("/nodes/0/id")
                        .asText())
                .isEqualTo("a");
        api().delete(graph + "?version=2").is(204);
        assertThat(api().put(graph, Fixtures.document(0, "b"))
                        .is(201)
                        .get("version")
                        .asInt())
                .isEqualTo(3);
        api().delete(graph + "?version=3&purge=true").is(204);
        api().get(graph + "/versions").fails(404, "NOT_FOUND");
        assertThat(folderOf(graph)).doesNotExist();
    }

    @Test
    default void badIdsAndRoutesGetAnErrorBody() {
        String graph = created(Fixtures.document(0));
        Stream.of("api/graphs/.hidden", "api/graphs/a%20b", graph + ";x", "api/graphs/" + "x".repeat(129))
                .forEach(path -> api().get(path).fails(400, "BAD_SCHEMA"));
        api().put("api/graphs/" + idOf(graph).toUpperCase(Locale.ROOT), Fixtures.document(0))
                .fails(400, "BAD_SCHEMA", "case");
        Stream.of("api/nope", "nope.html").forEach(path -> api().get(path).fails(404, "NOT_FOUND"));
        api().delete("api/templates").fails(405, "METHOD_NOT_ALLOWED");
    }

    @Test
    default void anyFieldOfAGraphCanBeComparedAndSwapped() {
        String graph = created(
                json(
                        "{nodes: [{id: a/b, template: step, state: 1}], edges: [{source: a/b, target: a/b, n: 1e5}], variables: [{key: v, value: {x: 1}}, {key: w, value: 1}]}"));
        String swap = """
   changes:
     - op: patchGraph
       patch:
         - {op: absent, path: /nodes/c}
         - {op: add, path: /nodes/c, value: {id: c, template: step}}
         - {op: remove, path: /nodes/a~1b/state}
         - {op: absent, path: /edges/a~1b-__a~1b-/label}
         - {op: add, path: /edges/a~1b-__a~1b-/label, value: L}
         - {op: test, path: /variables/v/x, value: 1}
         - {op: replace, path: /variables/v/x, value: 2}
         - {op: add, path: /attributes/k, value: 1}
         - {op: replace, path: /name, value: N}
   """;
        api().patch(graph, swap).ok();
        api().patch(graph, swap).fails(400, "INVALID_GRAPH", "/nodes/c");
        assertThat(((ObjectNode) api().get(graph).ok()).without("updatedAt").toString())
                .isEqualTo(json("""
   {name: N, version: 2, attributes: {k: 1}, nodes: [{id: a/b, template: step}, {id: c, template: step}],
    edges: [{id: a/b-__a/b-, source: a/b, target: a/b, n: 1e5, label: L}], variables: [{key: v, value: {x: 2}}, {key: w, value: 1}]}
   """).toString());
        Map.of(
                        "{op: remove, path: /nodes/a~1b}",
                        "does not exist",
                        "{op: remove, path: /nodes}",
                        "one node",
                        "{op: add, path: /typo, value: 1}",
                        "one node",
                        "{op: remove, path: /name}",
                        "name",
                        "{op: replace, path: /nodes/c/id, value: d}",
                        "id",
                        "{op: replace, path: /edges/a~1b-__a~1b-/target, value: c}",
                        "id")
                .forEach((operation, cause) -> api().patch(
                                graph, "{changes: [{op: patchGraph, patch: [" + operation + "]}]}")
                        .fails(400, "INVALID_GRAPH", cause));
    }
}
