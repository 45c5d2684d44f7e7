package dev.graphkeep.it;

import static dev.graphkeep.testing.Fixtures.json;
import static dev.graphkeep.testing.Flows.edited;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.document.Json;
import dev.graphkeep.testing.Client;
import dev.graphkeep.testing.Flows;
import dev.graphkeep.testing.Folders;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** The files of n8n, Node-RED, ComfyUI and Dify, over HTTP. */
interface ToolFileTests extends SharedServer {
    @Test
    default void eachToolsFileIsRecognisedAndComesBack() {
        Map.of(
                        "n8n.json",
                        "n8n",
                        "node-red.json",
                        "node-red",
                        "comfyui.json",
                        "comfyui",
                        "comfyui-api.json",
                        "comfyui",
                        "dify.yml",
                        "dify")
                .forEach((name, format) -> {
                    String graph = fresh();
                    Client sender =
                            api().with("Content-Type", name.endsWith(".yml") ? "application/yaml" : "application/json");
                    sender.post(graph + "/import", Folders.bytes(Flows.example(name)))
                            .ok();

                    assertThat(sender.post(graph + "/import", Folders.bytes(Flows.example(name)))
                                    .ok()
                                    .get("version")
                                    .asInt())
                            .isEqualTo(1);
                    assertThat(api().get(graph).ok().get("edges")).isNotEmpty();
                    assertThat(api().get(graph + "/export?format=" + format)
                                    .ok()
                                    .toString())
                            .isEqualTo(edited(name).toString());
                });
    }

    @Test
    default void onlyAComfyUiFileMayHoldNaN() {
        String graph = fresh();
        String prompt = "{\"1\":{\"inputs\":{},\"class_type\":\"step\",\"is_changed\":[NaN]}}";
        api().with("Idempotency-Key", "nan")
                .post(graph + "/import", prompt.getBytes(UTF_8))
                .ok();

        assertThat(api().get(graph + "/export?format=comfyui").text()).isEqualTo(prompt);
        api().post(fresh() + "/import", "{\"nodes\":[{\"id\":\"a\",\"data\":NaN}],\"edges\":[]}".getBytes(UTF_8))
                .fails(400, "BAD_SCHEMA", "NaN");
    }

    @Test
    default void aStaleN8nImportFollowsARenameThatWasMadeByPatch() {
        String graph = fresh();
        api().post(graph + "/import", edited("n8n.json")).ok();
        api().patch(
                        graph,
                        json("{changes: [{op: patchNode, id: a1, patch: [{op: replace, path: /name, value: Hook}]}]}"))
                .ok();
        api().patch(graph, json("{changes: [{op: putEdge, edge: {source: a1, sourceHandle: out, target: a3}}]}"))
                .fails(400, "INVALID_GRAPH", "main:0");
        JsonNode stale = edited("n8n.json", "/nodes/2/parameters/a==$('Webhook').id");
        api().post(graph + "/import?version=1&merge=true", stale).ok();

        assertThat(api().get(graph + "/export?format=n8n").ok())
                .isEqualTo(json(stale.toString().replace("Webhook", "Hook")));
    }

    @Test
    default void aNodeRedConflictIsSettledWithTheListAsFlows() {
        String graph = fresh();
        String stale = graph + "/import?version=1&merge=true";
        api().post(graph + "/import", edited("node-red.json")).ok();
        api().post(stale, edited("node-red.json", "/4/url=/a", "/7/active=true"))
                .ok();
        JsonNode ours = edited("node-red.json", "/4/url=/b");
        JsonNode conflicts = api().post(stale, ours)
                .fails(409, "MERGE_CONFLICT", "/config/url")
                .get("conflicts");
        ((ObjectNode) conflicts.get(0)).put("side", "ours");
        api().post(stale, Json.object().<ObjectNode>set("flows", ours).set("resolutions", conflicts))
                .ok();

        assertThat(api().get(graph + "/export?format=node-red").ok()).isEqualTo(edited(ours, "/7/active=true"));
    }
}
