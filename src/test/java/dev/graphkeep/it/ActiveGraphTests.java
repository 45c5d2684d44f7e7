package dev.graphkeep.it;

import static dev.graphkeep.testing.Fixtures.json;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.graphkeep.document.Syntax;
import dev.graphkeep.testing.Client;
import dev.graphkeep.testing.Fixtures;
import dev.graphkeep.testing.Folders;
import dev.graphkeep.testing.Race;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;

/** {@code /api/graph} and {@code /api/templates}. */
interface ActiveGraphTests extends SharedServer {
    @Test
    default void theActiveGraphStartsEmptyAndEveryPostMakesAVersion() {
        String graph = activated(fresh());
        JsonNode empty = api().get("api/graph").ok();
        assertThat(empty.get("version").asInt()).isZero();
        assertThat(empty.get("nodes")).isEmpty();
        JsonNode saved = api().post("api/graph", Fixtures.example()).ok();
        Fixtures.assertHolds(saved, Fixtures.example());
        assertThat(api().get(graph).ok()).isEqualTo(saved);
        assertThat(api().post("api/graph", saved).ok().get("version").asInt()).isEqualTo(2);
        assertThat(DATA.resolve("active-dataset.txt")).hasContent(idOf(graph));
    }

    @Test
    default void yamlGoesInAndComesOutExactly() {
        activated(fresh());
        Client yaml =
                api().with("Content-Type", "application/yaml").with("Accept", "application/json;q=0.5, text/yaml");
        Client.Answer answer = yaml.post("api/graph", Syntax.YAML.write(Fixtures.hardGraph()));
        assertThat(answer.header("Content-Type")).startsWith("application/yaml");
        Fixtures.assertHolds(answer.ok(), Fixtures.hardGraph());
        Fixtures.assertHolds(api().get("api/graph").ok(), Fixtures.hardGraph());
    }

    @Test
    default void ofSixteenWritersOneWinsAndTheRestGetTheCurrentGraph() {
        activated(created(Fixtures.document(0)));
        List<Client.Answer> answers =
                Race.of(16, writer -> api().post("api/graph", Fixtures.document(1, "n" + writer)));
        JsonNode current = api().get("api/graph").ok();
        assertThat(answers).filteredOn(answer -> answer.status() == 200).hasSize(1);
        answers.stream()
                .filter(answer -> answer.status() != 200)
                .forEach(answer -> assertThat(
                                answer.fails(409, "VERSION_CONFLICT").get("current"))
                        .isEqualTo(current));
    }

    @Test
    default void aWrongEdgeIdGivesTheExactError() {
        activated(fresh());
        api().post("api/graph", "{nodes: [], edges: [{id: e1, source: a, sourceHandle: out, target: b}]}")
                .fails(400, "Edge id mismatch: expected a-out__b- got e1");
    }

    @Test
    default void anInvalidGraphListsEveryProblem() {
        activated(fresh());
        JsonNode refusal = api().post(
                        "api/graph",
                        "{nodes: [{id: a, template: nope}, {id: a, template: step}, {id: b, template: agent}], edges: [{source: a, target: gone}]}")
                .fails(400, "INVALID_GRAPH");
        assertThat(refusal.get("problems").findValuesAsText("path"))
                .containsExactlyInAnyOrder("/id", "/template", "/config", "/target");
    }

    @Test
    default void unknownConfigKeysAreStrippedWithASafeWarning() {
        activated(fresh());
        Client.Answer answer = api().post(
                        "api/graph",
                        "{edges: [], nodes: [{id: a, template: agent, config: {prompt: p, \"tÿpo\\r\\nX: 1\": 1}}]}");
        assertThat(answer.ok().at("/nodes/0/config")).isEqualTo(json("{prompt: p}"));
        assertThat(answer.header("x-graph-warning")).contains("/config/t%C3%BFpo%0D%0AX");
    }

    @Test
    default void aHeldLockGivesLockTimeoutAndReadsGoOn() {
        Path lock = folderOf(activated(created(Fixtures.document(0)))).resolve(".graph.lock");
        api().post("api/admin/flush", null).ok();
        Folders.write(lock, "4242 " + Instant.now());
        api().post("api/graph", Fixtures.document(1, "a")).fails(409, "LOCK_TIMEOUT", ".graph.lock");
        assertThat(api().get("api/graph").ok().get("version").asInt()).isEqualTo(1);
        Folders.delete(lock);
        api().post("api/graph", Fixtures.document(1, "a")).ok();
    }

    @Test
    default void aWriteThatCannotBeMadeGivesPersistFailed() {
        Folders.write(folderOf(activated(fresh())), "a file where the folder belongs");
        api().post("api/graph", Fixtures.document(0, "a")).fails(500, "PERSIST_FAILED", "Nothing was saved");
        assertThat(api().get("api/graph").ok().get("version").asInt()).isZero();
    }

    @Test
    default void theRegistryIsServedAndReloaded() {
        Folders.write(TEMPLATES.resolve("late.yml"), "name: late");
        await().until(() ->
                api().get("api/templates").ok().findValuesAsText("name").containsAll(List.of("agent", "late")));
        Folders.write(TEMPLATES.resolve("late.yml"), "name: [");
        await().until(() -> api().get("api/admin/status")
                .ok()
                .path("templateProblem")
                .asText()
                .contains("late.yml"));
        api().put(fresh(), "{nodes: [{id: a, template: late}], edges: []}").is(201);
        Folders.delete(TEMPLATES.resolve("late.yml"));
    }
}
