package dev.graphkeep.it;

import static dev.graphkeep.testing.Fixtures.json;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.graphkeep.journal.Journal;
import dev.graphkeep.testing.Fixtures;
import dev.graphkeep.testing.Folders;
import dev.graphkeep.testing.OpenApi;
import org.junit.jupiter.api.Test;

/** Health, the admin routes, and the served description of the API. */
interface OperationsTests extends SharedServer {
    @Test
    default void damageAndItsRecoveryShowInHealthAndTheAdminApi() {
        String graph = activated(created(Fixtures.example()));
        Folders.write(folderOf(graph).resolve("nodes/inbox.yaml"), "");
        await().until(() -> api().get("/health/ready").ok().toString().contains("nodes/inbox.yaml: it is empty"));
        assertThat(api().get("api/admin/status").ok().get("damage").has(idOf(graph)))
                .isTrue();
        assertThat(api().post("api/admin/verify?graph=" + idOf(graph), null)
                        .ok()
                        .get("sound")
                        .asBoolean())
                .isFalse();
        Fixtures.assertHolds(api().get(graph).ok(), Fixtures.example());
        touch(graph);
        assertThat(api().get("api/admin/recoveries")
                        .ok()
                        .at("/items/0/quarantined/0")
                        .asText())
                .startsWith("quarantine/nodes/inbox.yaml");
        assertThat(api().get("/health/ready").ok().toString()).contains("Recovered graph " + idOf(graph));
        assertThat(api().post("api/admin/verify?graph=" + idOf(graph), null)
                        .ok()
                        .get("sound")
                        .asBoolean())
                .isTrue();
    }

    @Test
    default void aVersionBehindADamagedLineIsRefusedByName() {
        String graph = created(Fixtures.document(0));
        touch(graph);
        touch(graph);
        Folders.edit(folderOf(graph).resolve(Journal.FILE), "{\"version\":2,", "{\"version\":2, ");
        assertThat(api().get(graph + "?version=2")
                        .fails(422, "VERSION_UNREADABLE")
                        .get("file")
                        .asText())
                .isEqualTo(Journal.FILE);
        assertThat(api().get(graph).ok().get("version").asInt()).isEqualTo(3);
    }

    @Test
    default void theServerDescribesEveryRouteAndSchema() {
        JsonNode served =
                json(api().with("Accept", "application/json").get("/openapi").text());
        assertThat(OpenApi.routes(served).stream().map(route -> route.replaceFirst(" .*?/api/", " /api/")))
                .containsExactlyInAnyOrderElementsOf(OpenApi.routes(OpenApi.DOCUMENT));
        assertThat(served.at("/components/schemas").size())
                .isEqualTo(OpenApi.DOCUMENT.at("/components/schemas").size());
        assertThat(served.at("/components/schemas/Graph/properties/nodes/items/$ref")
                        .asText())
                .endsWith("/Node");
    }

    @Test
    default void healthAndMetricsAreWhereTheServersPutThem() {
        created(Fixtures.document(0));
        assertThat(api().get("/health").ok().findValuesAsText("name"))
                .contains("graphkeep-started", "graphkeep-live", "graphkeep-ready");
        assertThat(api().with("Accept", "text/plain").get("/metrics").text())
                .containsPattern("graphkeep_writes_total\\{.*outcome=\"saved\".*} [1-9]")
                .contains(
                        "graphkeep_save_seconds",
                        "graphkeep_follower_lag_seconds",
                        "graphkeep_damaged_graphs",
                        "deployment=\"graphkeep\"")
                .containsPattern("# HELP graphkeep_writes_total Writes")
                .containsPattern("# HELP graphkeep_save_seconds The time")
                .containsPattern("# HELP graphkeep_damaged_graphs Graphs");
        assertThat(api().get("api/admin/status").ok().toString())
                .contains(DATA.toString(), "\"access\":\"local\"")
                .containsPattern("\"release\":\"\\d+\\.");
    }
}
