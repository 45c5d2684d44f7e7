package dev.graphkeep.it;

import com.fasterxml.jackson.databind.JsonNode;
import dev.graphkeep.document.Json;
import dev.graphkeep.graph.Node;
import dev.graphkeep.testing.Client;
import dev.graphkeep.testing.Flows;
import dev.graphkeep.testing.Folders;
import dev.graphkeep.testing.SshHost;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;

/**
 * One server that most HTTP tests share. The tests are default methods of interfaces that extend this one, so that
 * {@link PayaraIT} and {@link LibertyIT} run the very same ones on one deployment each.
 */
interface SharedServer {
    Path HOME = Path.of("target", "scratch", "shared-server").toAbsolutePath();
    Path DATA = HOME.resolve("data");
    Path TEMPLATES = HOME.resolve("templates");
    String ALLOWED_ORIGIN = "https://editor.example.com";

    /** The repository of the remote {@code origin}, which covers the graphs named {@code synced-*}. */
    AtomicReference<SshHost> GIT_HOST = new AtomicReference<>();

    Client api();

    /** Empties the server's folders, and returns its settings. */
    static Map<String, String> prepare() {
        Folders.delete(HOME);
        Folders.write(TEMPLATES.resolve("example.yaml"), Folders.bytes(Path.of("examples/templates.yaml")));
        Folders.write(TEMPLATES.resolve("step.yaml"), "name: step");
        Folders.write(
                TEMPLATES.resolve("flows.json"),
                Json.array(
                                Stream.of("n8n.json", "node-red.json", "comfyui.json", "comfyui-api.json", "dify.yml")
                                        .flatMap(name -> Flows.imported(Flows.edited(name)).nodes().values().stream())
                                        .filter(node -> !node.isSubgraph())
                                        .map(Node::template)
                                        .distinct()
                                        .toList(),
                                template -> Json.object().put("name", template))
                        .toString());
        SshHost host = Folders.io(() -> new SshHost(HOME.resolve("remote")));
        GIT_HOST.set(host);
        Map<String, String> settings = new HashMap<>();
        Map.of(
                        "url",
                        host.url(),
                        "sshKey",
                        host.key(),
                        "knownHosts",
                        host.knownHosts(),
                        "direction",
                        "both",
                        "graphs",
                        "synced-*",
                        "everyMs",
                        0)
                .forEach((key, value) -> settings.put("graph.remotes.origin." + key, value.toString()));
        settings.putAll(Map.of(
                "graph.remotes.away.url",
                HOME.resolve("missing.git").toString(),
                "graph.remotes.away.direction",
                "pull",
                "graph.remotes.away.graphs",
                "away-*",
                "graph.remotes.away.everyMs",
                "0"));
        settings.putAll(Map.of(
                "GRAPH_DATA_PATH",
                DATA.toString(),
                "GRAPH_TEMPLATES_PATH",
                TEMPLATES.toString(),
                "GRAPH_ALLOWED_ORIGINS",
                ALLOWED_ORIGIN,
                "graph.tiers.local.path",
                HOME.resolve("tier").toString(),
                "graph.tiers.local.graphs",
                "kept-*",
                "GRAPH_HEARTBEAT_MS",
                "1000",
                "GRAPH_STALL_TIMEOUT_MS",
                "4000"));
        return settings;
    }

    /**
     * The same for a server that shares the machine with the slow tests, where a wait for a lock measures their load.
     */
    static Map<String, String> preparePatient() {
        Map<String, String> settings = new HashMap<>(prepare());
        settings.put("GRAPH_LOCK_TIMEOUT_MS", "20000");
        return settings;
    }

    /** The address of a graph that does not exist yet. */
    default String fresh() {
        return "api/graphs/g" + UUID.randomUUID();
    }

    /** The address of a new graph, at version 1. */
    default String created(JsonNode document) {
        String graph = fresh();
        api().put(graph, document).is(201);
        return graph;
    }

    default String idOf(String graph) {
        return graph.substring(graph.lastIndexOf('/') + 1);
    }

    default Path folderOf(String graph) {
        return DATA.resolve("datasets").resolve(idOf(graph));
    }

    /** Puts a graph behind {@code /api/graph}. */
    default String activated(String graph) {
        api().put("api/admin/active-dataset", Json.object().put("id", idOf(graph)))
                .ok();
        return graph;
    }

    /** Makes one more version. */
    default long touch(String graph) {
        return api().patch(graph, "{changes: [{op: setVariable, key: k, value: v" + UUID.randomUUID() + "}]}")
                .ok()
                .get("version")
                .asLong();
    }
}
