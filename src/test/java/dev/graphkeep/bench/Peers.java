package dev.graphkeep.bench;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.document.Json;
import dev.graphkeep.document.Syntax;
import dev.graphkeep.testing.Folders;
import dev.graphkeep.testing.Git;
import dev.graphkeep.testing.Server;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.Base64;
import java.util.List;

/** The same durable, version-checked save, as someone would make it without Graphkeep. */
final class Peers {
    private Peers() {}

    /** An etcd of its own, reached through its HTTP gateway. */
    static final class Etcd implements AutoCloseable {
        private final Process process;
        private final Wire wire;

        Etcd(Path folder) throws IOException {
            int port = Server.freePort();
            String client = "http://127.0.0.1:" + port;
            String peer = "http://127.0.0.1:" + Server.freePort();
            Path log = folder.resolve("etcd.log");
            process = new ProcessBuilder(
                            "etcd",
                            "--data-dir=" + folder.resolve("etcd"),
                            "--listen-client-urls=" + client,
                            "--advertise-client-urls=" + client,
                            "--listen-peer-urls=" + peer,
                            "--initial-advertise-peer-urls=" + peer,
                            "--initial-cluster=default=" + peer)
                    .redirectErrorStream(true)
                    .redirectOutput(log.toFile())
                    .start();
            await().atMost(Duration.ofSeconds(30))
                    .until(() -> Folders.text(log).contains("ready to serve client requests"));
            wire = new Wire(port);
        }

        /** Compare-and-swap of one key, which holds the whole graph or the node that changed. */
        Timings.Work swaps(boolean whole) {
            Workload workload = Workload.team();
            String key = Base64.getEncoder().encodeToString((whole ? "graph" : "node").getBytes(UTF_8));
            return () -> {
                ObjectNode txn = Json.object();
                txn.putArray("compare")
                        .addObject()
                        .put("key", key)
                        .put("target", "VERSION")
                        .put("version", workload.saves());
                ObjectNode node = workload.change();
                txn.putArray("success")
                        .addObject()
                        .putObject("requestPut")
                        .put("key", key)
                        .put(
                                "value",
                                Base64.getEncoder().encodeToString(Json.compact(whole ? workload.document() : node)));
                byte[] body = Json.compact(txn);
                return () -> assertThat(new String(wire.call("POST", "/v3/kv/txn", body), UTF_8))
                        .contains("\"succeeded\":true");
            };
        }

        @Override
        public void close() {
            wire.close();
            process.destroy();
            process.onExit().join();
        }
    }

    /** One transaction over JDBC: moves the head if it is as expected, and inserts the graph as jsonb. */
    static Timings.Work postgres(Connection connection) throws SQLException {
        try (Statement statement = connection.createStatement()) {
            statement.execute(
                    "create table head (version bigint); insert into head values (0); create table snapshot (version bigint primary key, graph jsonb)");
        }
        connection.setAutoCommit(false);
        Workload workload = Workload.team();
        return () -> {
            workload.change();
            String graph = new String(Json.compact(workload.document()), UTF_8);
            return () -> {
                try (PreparedStatement move =
                                connection.prepareStatement("update head set version = version + 1 where version = ?");
                        PreparedStatement insert =
                                connection.prepareStatement("insert into snapshot values (?, ?::jsonb)")) {
                    move.setLong(1, workload.saves() - 1);
                    assertThat(move.executeUpdate()).isOne();
                    insert.setLong(1, workload.saves());
                    insert.setString(2, graph);
                    insert.executeUpdate();
                }
                connection.commit();
            };
        };
    }

    /** Writes the changed node's file, and runs {@code git add} and {@code git commit}. */
    static Timings.Work git(Path folder) {
        Git git = new Git(folder);
        git.run("init", "-q");
        git.run("config", "core.fsync", "committed");
        Workload workload = Workload.team();
        for (String kind : List.of("nodes", "edges")) {
            int count = 0;
            for (JsonNode item : workload.document().get(kind)) {
                Folders.write(folder.resolve(kind + "/n" + count++ + ".yaml"), Syntax.YAML.write(item));
            }
        }
        git.commitAll("first");
        return () -> {
            ObjectNode node = workload.change();
            byte[] yaml = Syntax.YAML.write(node);
            return () -> {
                Folders.write(folder.resolve("nodes/" + node.get("id").asText() + ".yaml"), yaml);
                git.commitAll("save");
            };
        };
    }

    /** The floor: one short append, and a sync. */
    static Timings.Work syncs(FileChannel file) {
        return () -> () -> {
            file.write(ByteBuffer.allocate(300));
            file.force(false);
        };
    }
}
