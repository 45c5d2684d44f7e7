package dev.graphkeep.it;

import static dev.graphkeep.testing.Fixtures.json;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.document.Json;
import dev.graphkeep.testing.Events;
import java.util.UUID;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Tags, filters, blame, search, revert and redaction, over HTTP. */
interface FindingTests extends SharedServer {
    private String withVersions(String... configs) {
        String graph = fresh();
        for (int i = 0; i < configs.length; i++) {
            api().with("x-graph-author-name", "author" + (i + 1))
                    .put(
                            graph,
                            json("{version: %d, edges: [], nodes: [{id: a, template: step, config: %s}]}"
                                    .formatted(i, configs[i])))
                    .is(i == 0 ? 201 : 200);
        }
        return graph;
    }

    @Test
    default void aTagWorksWhereverAVersionIsRead() {
        String graph = withVersions("{x: 1}", "{x: 2}");
        api().put(graph + "/tags/prod", json("{version: head}")).is(201);
        api().put(graph + "/tags/prod", json("{version: 1}")).fails(409, "TAG_EXISTS", "force=true");
        api().put(graph + "/tags/prod?force=true", json("{version: 1, note: Live}"))
                .ok();
        Stream.of("1st", "Active", "head")
                .forEach(name ->
                        api().put(graph + "/tags/" + name, json("{version: 1}")).fails(400, "BAD_SCHEMA", name));
        api().put(graph + "/tags/later", json("{version: 9}")).fails(404, "NOT_FOUND");

        assertThat(api().get(graph + "/tags").ok()).isEqualTo(json("{items: [{name: prod, version: 1, note: Live}]}"));
        assertThat(api().get(graph + "?version=prod").ok().get("version").asInt())
                .isEqualTo(1);
        assertThat(api().get(graph + "/export?version=prod").header("x-graph-version"))
                .isEqualTo("1");
        assertThat(api().get(graph + "/diff?from=head&to=prod")
                        .ok()
                        .at("/changes/0/patch/0/value")
                        .asInt())
                .isEqualTo(1);
        assertThat(api().put(graph + "/active", json("{version: prod}"))
                        .ok()
                        .get("activeVersion")
                        .asInt())
                .isEqualTo(1);
        assertThat(api().post(graph + "/restore", json("{toVersion: prod, version: 2}"))
                        .ok()
                        .at("/nodes/0/config/x")
                        .asInt())
                .isEqualTo(1);
        String fork = fresh();
        api().post(graph + "/fork", json("{version: prod, id: " + idOf(fork) + "}"))
                .is(201);
        assertThat(api().get(fork + "/active").ok().at("/forkedFrom/version").asInt())
                .isEqualTo(1);
        api().delete(graph + "/tags/prod").is(204);
        api().get(graph + "?version=prod").fails(404, "NOT_FOUND", "no tag");
        JsonNode page = api().get(graph + "/versions?all=true&limit=3").ok();
        assertThat(page.get("items").valueStream().map(item -> item.get("type").asText() + item.get("version")))
                .containsExactly("untagged1", "commit3", "active1");
        assertThat(api().get(graph + "/versions?all=true&before="
                                + page.get("next").asText())
                        .ok()
                        .get("items")
                        .findValuesAsText("tag"))
                .containsExactly("prod", "prod");
    }

    @Test
    default void aChangeIsFoundAndReverted() {
        String needle = UUID.randomUUID().toString();
        String graph = withVersions(
                "{x: 1, y: 1}", "{x: " + needle + ", y: 1}", "{x: " + needle + ", y: 2}", "{x: " + needle + ", y: 3}");

        assertThat(api().get("api/search?q=" + needle).ok().at("/items/0/path").asText())
                .isEqualTo("/config/x");
        assertThat(api().get(graph + "/blame?node=a")
                        .ok()
                        .at("/fields/2/author/name")
                        .asText())
                .isEqualTo("author2");
        assertThat(api().get(graph + "/versions?node=a&since=2020-01-01&limit=1")
                        .ok()
                        .get("next")
                        .asInt())
                .isEqualTo(4);
        api().get(graph + "/blame?node=none").fails(404, "NOT_FOUND");
        api().post(graph + "/revert", json("{version: 2}")).ok();
        JsonNode conflicts = api().post(graph + "/revert", json("{version: 3}"))
                .fails(409, "MERGE_CONFLICT")
                .get("conflicts");
        ((ObjectNode) conflicts.get(0)).put("side", "ours");
        assertThat(api().post(graph + "/revert", Json.object().put("version", 3).set("resolutions", conflicts))
                        .ok()
                        .at("/nodes/0/config"))
                .isEqualTo(json("{x: 1, y: 1}"));
    }

    @Test
    default void aRedactionChangesTheTagsAndSendsSubscribersToReadAgain() {
        String secret = "sk-" + UUID.randomUUID();
        String graph = withVersions("{key: " + secret + "}", "{key: " + secret + ", x: 1}");
        String oldTag = api().get(graph + "?version=1").header("ETag");
        String headTag = api().get(graph).header("ETag");
        ObjectNode request = Json.object().put("text", secret);
        try (Events live = api().events(graph + "/events?after=1")) {
            assertThat(live.next().id()).isEqualTo("2");
            api().put(graph + "/tags/v1", json("{version: 1}")).is(201);
            assertThat(api().post(graph + "/redact?dryRun=true", request)
                            .ok()
                            .at("/places/0/path")
                            .asText())
                    .isEqualTo("/config/key");
            api().post(graph + "/redact", request).ok();
            assertThat(live.next().data().path("error").asText()).isEqualTo("HISTORY_CHANGED");
        }
        assertThat(api().with("If-None-Match", oldTag)
                        .get(graph + "?version=1")
                        .ok()
                        .at("/nodes/0/config/key")
                        .asText())
                .isEqualTo("[REDACTED]");
        api().with("If-Match", headTag)
                .patch(graph + "?merge=true", json("{changes: []}"))
                .fails(409, "VERSION_CONFLICT", "before a redaction");
        api().with("If-Match", api().get(graph).header("ETag"))
                .patch(graph, json("{changes: [{op: setVariable, key: k, value: 1}]}"))
                .ok();
        try (Events all = api().events(graph + "/events?after=0");
                Events away = api().events(graph + "/events?after=1")) {
            assertThat(Stream.generate(all::next).limit(3))
                    .allMatch(event -> event.type().equals("commit")
                            && !event.data().toString().contains(secret));
            assertThat(Stream.generate(away::next).limit(2).map(Events.Received::type))
                    .containsExactly("commit", "error");
        }
        assertThat(Stream.of("", "/diff?from=0", "/versions?all=true", "/export?format=react-flow")
                        .map(route -> api().get(graph + route).text()))
                .noneMatch(text -> text.contains(secret));
        assertThat(api().get("api/search?q=" + secret).ok().get("items")).isEmpty();
        assertThat(api().post(graph + "/redact", "\"" + secret + "\"")
                        .fails(400, "BAD_SCHEMA")
                        .toString())
                .doesNotContain(secret);
    }
}
