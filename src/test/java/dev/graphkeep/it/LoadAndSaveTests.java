package dev.graphkeep.it;

import static dev.graphkeep.testing.Fixtures.json;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.testing.Client;
import dev.graphkeep.testing.Fixtures;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.stream.IntStream;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.Test;

/** An editor that loads with export and saves with import. */
interface LoadAndSaveTests extends SharedServer {
    private static ObjectNode flow(int x, String more) {
        return (ObjectNode) json("{viewport: {x: " + x
                + ", y: 0, zoom: 1}, edges: [], nodes: [{id: m, type: step, data: {}}, {id: a, type: step, " + more
                + "}]}");
    }

    private String imported() {
        String graph = fresh();
        api().post(graph + "/import", flow(0, "data: {label: A}")).ok();
        return graph;
    }

    @Test
    default void anExportHasTheVersionAndTheTagThatTheNextImportNeeds() {
        String graph = imported();
        Client.Answer loaded = api().get(graph + "/export?format=react-flow");
        assertThat(loaded.ok()).isEqualTo(flow(0, "data: {label: A}"));
        assertThat(loaded.header("x-graph-version")).isEqualTo("1");
        api().with("If-None-Match", loaded.header("ETag"))
                .get(graph + "/export?format=react-flow")
                .is(304);
        Client editor = api().with("If-Match", loaded.header("ETag"));
        ObjectNode edited = flow(0, "data: {label: B}, parentId: lost");
        JsonNode preview = editor.post(graph + "/import?dryRun=true", edited).ok();
        assertThat(preview.at("/summary/nodes/changed")).isEqualTo(json("[a]"));
        assertThat(preview.at("/warnings/0").asText()).contains("lost");
        assertThat(editor.post(graph + "/import", edited).ok().get("version").asInt())
                .isEqualTo(2);
        editor.post(graph + "/import", flow(0, "data: {}")).fails(409, "VERSION_CONFLICT");
    }

    @Test
    default void staleImportsMergeAndTheirConflictsCanBeSettled() {
        String graph = imported();
        String stale = graph + "/import?version=1&merge=true";
        api().post(stale, flow(1, "data: {label: B}")).ok();
        api().post(stale, flow(2, "data: {label: A, more: 1}")).ok();
        ObjectNode third = flow(3, "data: {label: C}");
        JsonNode conflicts = api().post(stale, third)
                .fails(409, "MERGE_CONFLICT", "/data/label")
                .get("conflicts");
        ((ObjectNode) conflicts.get(0)).put("side", "ours");
        api().post(stale, third.set("resolutions", conflicts)).ok();
        assertThat(api().get(graph + "/export?format=react-flow").ok()).isEqualTo(flow(3, "data: {label: C, more: 1}"));
    }

    @Test
    default void panningAndClickingMakeNoVersionWhenNoiseIsSkipped() {
        String graph = imported();
        ObjectNode clicked = flow(5, "data: {label: A}, selected: true, dragging: false, measured: {width: 9}");
        for (String version : List.of("", "&version=1")) {
            assertThat(api().post(graph + "/import?skipNoise=true" + version, clicked)
                            .ok()
                            .get("version")
                            .asInt())
                    .isEqualTo(1);
        }
        assertThat(api().patch(
                                graph + "?skipNoise=true",
                                "{changes: [{op: patchNode, id: a, patch: [{op: add, path: /selected, value: true}]}]}")
                        .ok()
                        .get("version")
                        .asInt())
                .isEqualTo(1);
        ObjectNode moved = flow(5, "data: {label: A}, selected: true, position: {x: 1, y: 1}");
        api().post(graph + "/import?skipNoise=true", moved).fails(409, "VERSION_CONFLICT");
        api().post(graph + "/import?skipNoise=true&version=1", moved).ok();
        assertThat(api().get(graph + "/export?format=react-flow").ok()).isEqualTo(moved);
    }

    @Test
    default void aFileThatWasImportedWithoutItsOrderStillNeedsNoVersion() {
        ObjectNode document = (ObjectNode) api().get(imported()).ok();
        document.get("nodes").forEach(node -> ((ObjectNode) node).remove("graphkeepOrder"));
        String graph = created(document.put("version", 0));
        api().post(graph + "/import", flow(0, "data: {label: A}")).ok();
        assertThat(api().get(graph + "/export?format=react-flow").ok()).isEqualTo(flow(0, "data: {label: A}"));
    }

    @Test
    default void largeAnswersAreGzippedForClientsThatAcceptIt() throws IOException {
        String graph = created(Fixtures.document(
                0, IntStream.range(0, 400).mapToObj(n -> "node" + n).toArray(String[]::new)));
        for (Client client : List.of(api(), api().with("Accept", "application/yaml"))) {
            for (String path :
                    List.of("", "/export", "/export?format=react-flow", "/export?format=pipeline", "/diff")) {
                Client.Answer zipped =
                        client.with("Accept-Encoding", "br, GZIP;q=0.5").get(graph + path);
                assertThat(zipped.header("Content-Encoding")).as(path).isEqualTo("gzip");
                assertThat(zipped.header("Vary")).contains("Accept-Encoding");
                try (InputStream in = new GZIPInputStream(
                        new ByteArrayInputStream(zipped.response().body()))) {
                    assertThat(in.readAllBytes())
                            .isEqualTo(client.get(graph + path).response().body());
                }
            }
        }
        assertThat(api().with("Accept-Encoding", "gzip;q=0, *").get(graph).ok().get("nodes"))
                .hasSize(400);
        assertThat(api().with("Accept-Encoding", "gzip")
                        .get(graph + "/active")
                        .ok()
                        .get("version")
                        .asInt())
                .isEqualTo(1);
    }
}
