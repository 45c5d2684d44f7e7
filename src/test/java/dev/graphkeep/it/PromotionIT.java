package dev.graphkeep.it;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import dev.graphkeep.testing.Client;
import dev.graphkeep.testing.Fixtures;
import dev.graphkeep.testing.Folders;
import dev.graphkeep.testing.Git;
import dev.graphkeep.testing.GitHost;
import dev.graphkeep.testing.OpenSsh;
import dev.graphkeep.testing.Postgres;
import dev.graphkeep.testing.Server;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * The story of {@code docs/git-sync.md} on real servers: development over HTTPS, and production on PostgreSQL over SSH.
 */
@Tag("slow")
class PromotionIT {
    private static final String DESK = "api/graphs/desk";
    private static final String SYNC = "api/admin/remotes/team/sync";

    @TempDir
    Path root;

    @Test
    void aPromptIsReviewedInGitAndReachesProductionBesideItsVariablesAndAHotfix() throws IOException {
        try (GitHost host = new GitHost(root, true);
                OpenSsh ssh = new OpenSsh(root.resolve("ssh"))) {
            Git person = new Git(root.resolve("clone"));
            person.run("clone", "-q", host.repository().folder().toString(), ".");
            Folders.write(person.folder().resolve("README.md"), "Our graphs");
            person.commitAll("Start");
            person.run("push", "-q", "origin", "HEAD:main");
            Map<String, String> development = settings(
                    Map.of("GRAPH_DATA_PATH", root.resolve("dev").toString()),
                    Map.of(
                            "URL",
                            host.url(),
                            "TOKEN",
                            GitHost.TOKEN,
                            "CA_FILE",
                            host.certificate(),
                            "BRANCH",
                            "dev",
                            "DIRECTION",
                            "push"));
            Map<String, String> production = settings(
                    Map.of(
                            "GRAPH_STORE",
                            "postgres",
                            "GRAPH_DB_URL",
                            Postgres.create().url()),
                    Map.of(
                            "URL",
                            ssh.urlOf(host.repository().folder()),
                            "SSH_KEY",
                            ssh.newKey("ed25519", ""),
                            "KNOWN_HOSTS",
                            ssh.knownHosts("ed25519"),
                            "DIRECTION",
                            "pull"));

            try (Server prodServer = Server.launch(production)) {
                pushUntilKilled(development, host);
                Client prod = prodServer.client();
                person.run("pull", "-q", "--no-rebase", "--no-ff", "origin", "dev");
                person.run("push", "-q", "origin", "HEAD:main");
                prod.post(SYNC, "{}").ok();
                prod.patch(DESK, "{changes: [{op: setVariable, key: env.url, value: prod.example.com}]}")
                        .ok();
                prod.put(DESK, edited(prod, "Never promise a refund.", "Never promise a refund or a date."))
                        .ok();

                try (Server devServer = Server.launch(development)) {
                    Client dev = devServer
                            .client()
                            .with("x-graph-author-name", "Ada")
                            .with("x-graph-message", "Call it the help desk");
                    dev.put(DESK, edited(dev, "Support desk", "Help desk")).ok();
                    assertThat(dev.post(SYNC, "{}").ok().get("pushed")).hasSize(1);
                    assertThat(devServer.output()).doesNotContain(GitHost.TOKEN);
                }
                Folders.edit(
                        person.folder().resolve("graphs/desk/nodes/triage.yaml"),
                        "Read the ticket.",
                        "Read the whole ticket.");
                person.commitAll("Read all of it");
                person.run("pull", "-q", "--no-rebase", "origin", "dev");
                person.run("push", "-q", "origin", "HEAD:main");

                JsonNode pulled = prod.post(SYNC, "{}").ok().get("pulled");

                assertThat(pulled.findValuesAsText("message"))
                        .containsExactly("Read all of it", "Call it the help desk");
                assertThat(prod.get(DESK + "?version=active").text()).doesNotContain("whole ticket");
                prod.put(DESK + "/active", "{version: " + pulled.at("/1/version") + "}")
                        .ok();
                assertThat(prod.get(DESK + "?version=active").text())
                        .contains("Help desk", "Read the whole ticket.", "or a date", "prod.example.com")
                        .doesNotContain("dev.example.com");

                assertThat(host.repository()
                                .run("log", "--reverse", "--format=%s", "dev")
                                .lines())
                        .containsExactly("Start", "Add desk", "Call it the help desk");
            }
        }
    }

    /** The server dies when the repository has its commit, and has not said so yet. */
    private static void pushUntilKilled(Map<String, String> settings, GitHost host) {
        try (Server server = Server.launch(settings)) {
            Client dev = server.client();
            dev.put(DESK, Fixtures.example()).is(201);
            dev.patch(DESK, "{changes: [{op: setVariable, key: env.url, value: dev.example.com}]}")
                    .ok();
            host.watch(moment -> {
                if (moment == GitHost.Moment.AFTER_PUSH) {
                    server.kill();
                }
            });
            assertThatThrownBy(() -> dev.post(SYNC, "{}")).hasRootCauseInstanceOf(IOException.class);
            host.watch(moment -> {});
        }
    }

    private static JsonNode edited(Client api, String from, String to) {
        return Fixtures.json(api.get(DESK).text().replace(from, to));
    }

    private static Map<String, String> settings(Map<String, String> store, Map<String, Object> remote) {
        Map<String, String> settings = new HashMap<>(store);
        Stream.of(remote, Map.<String, Object>of("FOLDER", "graphs", "LOCAL_VARIABLES", "env.*", "EVERY_MS", 0))
                .forEach(some ->
                        some.forEach((key, value) -> settings.put("GRAPH_REMOTES_TEAM_" + key, value.toString())));
        return settings;
    }
}
