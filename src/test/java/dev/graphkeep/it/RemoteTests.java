package dev.graphkeep.it;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.document.Json;
import dev.graphkeep.testing.Client;
import dev.graphkeep.testing.Fixtures;
import dev.graphkeep.testing.Folders;
import dev.graphkeep.testing.Git;
import org.junit.jupiter.api.Test;

/** Git sync over HTTP, with a repository behind SSH. */
interface RemoteTests extends SharedServer {
    String SYNC = "api/admin/remotes/origin/sync";

    @Test
    default void aSyncIsPreviewedHeldBackAndSettled() {
        String graph = "api/graphs/synced-desk";
        api().put(graph, Fixtures.example()).is(201);
        assertThat(api().send("POST", SYNC + "?dryRun=true", null).ok().at("/pushed/0/changes"))
                .isNotEmpty();
        assertThat(api().send("POST", SYNC, null).ok().at("/pushed/0/graph").asText())
                .isEqualTo("synced-desk");
        Git person = new Git(HOME.resolve("clone"));
        person.run("clone", "-q", GIT_HOST.get().repository().folder().toString(), ".");
        Folders.edit(person.folder().resolve("synced-desk/variables.yaml"), "value: eu", "value: us");
        person.commitAll("Move");
        person.run("push", "-q");
        api().patch(graph, "{changes: [{op: setVariable, key: region, value: asia}]}")
                .ok();

        JsonNode conflict = api().post(SYNC, "{}").ok().at("/held/0/conflicts/0");

        assertThat(api().get("api/admin/status").ok().get("remotes").findValues("conflicts"))
                .containsExactly(Json.array().add(conflict));
        assertThat(api().get("/health/ready").text()).contains("1 held back: synced-desk");
        assertThat(api().with("Accept", "text/plain").get("/metrics").text())
                .containsPattern("graphkeep_remote_held_graphs\\{[^}]*remote=\"origin\"[^}]*} 1");
        api().post(SYNC, "{resolutions: [{id: region, side: mine}]}").fails(400, "BAD_SCHEMA", "/resolutions/0");

        JsonNode settled = api().post(
                        SYNC,
                        Json.object()
                                .set("resolutions", Json.array().add(((ObjectNode) conflict).put("side", "theirs"))))
                .ok();

        assertThat(settled.get("held")).isEmpty();
        assertThat(settled.at("/pulled/0/author/name").asText()).isEqualTo("Person");
        assertThat(api().get(graph).ok().at("/variables/0/value").asText()).isEqualTo("us");
    }

    @Test
    default void aRemoteThatIsAwayUnknownOrAnotherAccountsSaysSo() {
        api().post("api/admin/remotes/away/sync", "{}").fails(503, "REMOTE_UNAVAILABLE", "missing.git");
        assertThat(api().get("api/admin/remotes").ok().at("/items/0/error").asText())
                .contains("no repository there");
        api().post("api/admin/remotes/nowhere/sync", "{}").fails(404, "NOT_FOUND", "nowhere");
        api().post(SYNC + "?dryrun=true", "{}").fails(400, "BAD_SCHEMA", "dryRun");

        Client acme = api().with("x-graph-account", "acme");
        acme.post(SYNC, "{}").fails(404, "NOT_FOUND");
        assertThat(acme.get("api/admin/remotes").ok().get("items")).isEmpty();
    }
}
