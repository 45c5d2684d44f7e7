package dev.graphkeep.it;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.document.Json;
import dev.graphkeep.graph.Graph;
import dev.graphkeep.graph.GraphDocument;
import dev.graphkeep.journal.Journal;
import dev.graphkeep.testing.Client;
import dev.graphkeep.testing.Events;
import dev.graphkeep.testing.Fixtures;
import dev.graphkeep.testing.Folders;
import dev.graphkeep.testing.Race;
import dev.graphkeep.testing.Server;
import dev.graphkeep.testing.Shared;
import java.io.IOException;
import java.net.HttpURLConnection;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** {@code graphkeep serve} from start to stop, and what outlives a restart. */
class ServeIT {
    @TempDir
    Path data;

    private Server launch() {
        return Server.launch(Map.of("GRAPH_DATA_PATH", data.toString()));
    }

    @Test
    void savesTagsAndCursorsOutliveAKillAndAStopSyncsTheFiles(@TempDir Path tier) {
        String tag;
        try (Server server = launch()) {
            Client api = server.client();
            assertThat(server.output())
                    .contains("ready at http://localhost:" + api.base().getPort(), "Data: " + data);
            api.post("api/graph", Fixtures.example()).ok();
            tag = api.post("api/graph", Fixtures.hardGraph().put("version", 1)).header("ETag");
            server.kill();
        }
        // This tier is first written during the stop, by classes that nothing has loaded until then.
        try (Server server = Server.launch(Map.of(
                        "GRAPH_DATA_PATH",
                        data.toString(),
                        "GRAPH_TIERS_LATE_PATH",
                        tier.toString(),
                        "GRAPH_TIERS_LATE_DEBOUNCEMS",
                        "3600000"));
                Events events = server.client().with("Last-Event-ID", "1").events("api/graphs/main/events")) {
            Fixtures.assertHolds(server.client().get("api/graph").ok(), Fixtures.hardGraph());
            server.client()
                    .with("If-Match", tag)
                    .post("api/graph", "{nodes: [], edges: []}")
                    .ok();
            assertThat(events.ids(2)).containsExactly("2", "3");
            assertThat(statusesWhileStopping(server)).isSubsetOf(200, 201, 503);
            assertThat(data.resolve("datasets/main/snapshots/3")).exists();
            assertThat(tier.resolve("graphs/default/main").resolve(Journal.FILE))
                    .content()
                    .contains("\"version\":3");
            assertThat(server.output()).doesNotContain("Exception", "quiesce");
        }
    }

    /** Stops a server while writers keep trying, and returns what they were answered. */
    private static Set<Integer> statusesWhileStopping(Server server) {
        URI base = server.client().base();
        Set<Integer> statuses = ConcurrentHashMap.newKeySet();
        AtomicBoolean stopped = new AtomicBoolean();
        Race.of(4, writer -> {
            if (writer == 0) {
                await().until(() -> !statuses.isEmpty());
                server.close();
                stopped.set(true);
            }
            while (!stopped.get()) {
                try {
                    HttpURLConnection connection =
                            (HttpURLConnection) base.resolve("api/graphs/w" + writer + "?merge=true")
                                    .toURL()
                                    .openConnection();
                    connection.setRequestMethod("PUT");
                    connection.setRequestProperty("Content-Type", "application/json");
                    connection.setDoOutput(true);
                    connection.getOutputStream().write(Json.compact(Fixtures.document(0)));
                    statuses.add(connection.getResponseCode());
                } catch (IOException e) {
                    LockSupport.parkNanos(1_000_000);
                }
            }
            return writer;
        });
        return statuses;
    }

    @Test
    void realEditorSavesAndGraphsReadBackAfterARestart() throws IOException {
        List<ObjectNode> saves = Shared.editorSaves();
        List<Graph> expected = new ArrayList<>(List.of(Graph.empty("main")));
        try (Server server = launch()) {
            Client api = server.client().with("Prefer", "return=minimal");
            for (ObjectNode save : saves) {
                assertThat(api.post("api/graph", save.put("version", expected.size() - 1))
                                .ok()
                                .get("version")
                                .asInt())
                        .isEqualTo(expected.size());
                expected.add(GraphDocument.read(save).over(expected.get(expected.size() - 1)));
            }
            api.put("api/graphs/team", Shared.document("team-graph.json")).is(201);
            api.put("api/graphs/awkward", Shared.document("awkward-graph.json")).is(201);
        }
        Stream.of(Journal.FILE, "snapshots")
                .forEach(name -> Folders.delete(data.resolve("datasets/awkward").resolve(name)));
        try (Server server = Server.launch(Map.of(
                "GRAPH_DATA_PATH",
                data.toString(),
                "GRAPH_TEMPLATES_PATH",
                Shared.file("team-templates.yaml").toString()))) {
            Client api = server.client();
            assertThat(saves).hasSize(385);
            for (int version = 1; version <= saves.size(); version++) {
                assertThat(GraphDocument.readStored(
                                api.get("api/graphs/main?version=" + version).ok(), ""))
                        .isEqualTo(expected.get(version));
            }
            Fixtures.assertHolds(api.get("api/graphs/team").ok(), Shared.document("team-graph.json"));
            Fixtures.assertHolds(api.get("api/graphs/awkward").ok(), Shared.document("awkward-graph.json"));
            api.put("api/graphs/checked", Shared.document("team-graph.json")).is(201);
            assertThat(Folders.contents(data.resolve("datasets/team/nodes"))).hasSize(30);
        }
    }

    @Test
    void aTakenPortOrABadSettingIsSaidPlainly() throws IOException {
        try (ServerSocket taken = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            assertThat(new Server(Map.of(), taken.getLocalPort(), "/").refusal())
                    .contains("Port " + taken.getLocalPort() + " is already in use");
        }
        assertThat(Server.launch(Map.of("GRAPH_STORE", "mongo")).refusal())
                .startsWith("graphkeep: GRAPH_STORE must be");
    }

    @Test
    void theFilesystemStoreDoesNotStartOnAGitTree() {
        Folders.write(data.resolve("graph.meta.json"), "{\"version\": 1}");
        Folders.write(data.resolve(".git/HEAD"), "ref: refs/heads/main\n");
        try (Server server = launch()) {
            assertThat(server.refusal()).contains("bin/graphkeep migrate-fs --source");
        }
    }
}
