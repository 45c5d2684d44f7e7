package dev.graphkeep.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.disk.Disk;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;

/** A real Keycloak on loopback, with the example realm and one test user, who is a drafter. */
public final class Keycloak implements AutoCloseable {
    public static final String USER = "test-drafter";
    public static final String PASSWORD = "for-tests-only";

    private final int port = Server.freePort();
    private final Path log = Folders.scratch("keycloak").resolve("log");
    private final Process process;

    /** Starts it, and does not wait. Its access tokens last a few seconds. */
    public Keycloak(String console) throws IOException {
        Path home = Path.of("target/servers/keycloak").toAbsolutePath();
        home = home.resolve(Disk.names(home).get(0));
        ObjectNode realm = (ObjectNode) Fixtures.json(
                Folders.text(Path.of("examples/keycloak-realm.json")).replace("http://localhost:3010/", console));
        realm.put("accessTokenLifespan", 5)
                .put("revokeRefreshToken", true)
                .set(
                        "users",
                        Fixtures.json(
                                "[{username: %s, enabled: true, firstName: Test, lastName: Drafter, email: drafter@example.com, realmRoles: [graph-drafter], credentials: [{type: password, value: %s}]}]"
                                        .formatted(USER, PASSWORD)));
        Folders.delete(home.resolve("data"));
        Folders.write(home.resolve("data/import/graphs-realm.json"), realm.toString());
        ProcessBuilder builder = new ProcessBuilder(
                "sh",
                home.resolve("bin/kc.sh").toString(),
                "start-dev",
                "--import-realm",
                "--http-host=127.0.0.1",
                "--http-port=" + port,
                "--cache=local");
        builder.environment()
                .putAll(Map.of(
                        "JAVA_HOME", System.getProperty("java.home"), "JAVA_OPTS_APPEND", "-XX:TieredStopAtLevel=1"));
        process = builder.redirectErrorStream(true).redirectOutput(log.toFile()).start();
    }

    public String issuer() {
        return "http://127.0.0.1:" + port + "/realms/graphs";
    }

    public void awaitReady() {
        await().atMost(Duration.ofMinutes(3))
                .until(() -> !process.isAlive() || Folders.text(log).contains("Listening on"));
        assertThat(process.isAlive()).as(Folders.text(log)).isTrue();
    }

    @Override
    public void close() {
        process.descendants().forEach(ProcessHandle::destroyForcibly);
        process.destroyForcibly().onExit().join();
    }
}
