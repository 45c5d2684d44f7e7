package dev.graphkeep.remote;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.awaitility.Awaitility.await;

import com.sun.net.httpserver.HttpServer;
import dev.graphkeep.remote.git.RemoteException;
import dev.graphkeep.setup.SettingException;
import dev.graphkeep.testing.Folders;
import dev.graphkeep.testing.GitHost;
import dev.graphkeep.testing.Logged;
import dev.graphkeep.testing.SshHost;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TransportsTest extends WithRepository {
    private final Logged logged = new Logged("");

    @AfterEach
    void stopListening() {
        logged.close();
    }

    private void assertFails(Site site, String words, String secret) {
        Throwable failure = catchThrowable(site::sync);
        assertThat(failure)
                .isInstanceOf(RemoteException.class)
                .hasMessageContaining(words)
                .hasNoCause();
        assertThat(failure.getMessage()
                        + site.remote("origin").status().toJson()
                        + logged.messages()
                        + site.graphkeep.settings())
                .contains("Remote origin is failing")
                .doesNotContain(secret);
    }

    @Test
    void httpsNeedsTheTokenAndATrustedCertificate() throws IOException {
        try (GitHost host = new GitHost(root, true)) {
            String ca = host.certificate().toString();
            assertFails(
                    site("dev", "push", "url", host.url(), "token", GitHost.TOKEN), "Secure connection", GitHost.TOKEN);
            assertFails(
                    site("dev", "push", "url", host.url(), "caFile", ca, "token", "wrong-token"),
                    "not authorized",
                    "wrong-token");
            assertFails(
                    site("dev", "push", "url", host.url().replace("//", "//me:wrong-token@"), "caFile", ca),
                    "not authorized",
                    "wrong-token");
            assertFails(
                    site("dev", "push", "url", host.url().replace("//", "//wrong-token@"), "caFile", ca),
                    "not authorized",
                    "wrong-token");
            assertFails(
                    site("dev", "push", "url", host.url() + "x", "caFile", ca, "token", GitHost.TOKEN),
                    "no repository there",
                    GitHost.TOKEN);

            Site dev = pushed("both", "url", host.url(), "caFile", ca, "token", GitHost.TOKEN);
            editTriage("bo", "small", "large");
            dev.sync();
            assertThat(dev.setting("model")).isEqualTo("large");
        }
    }

    @Test
    void aHooksRefusalIsPassedOnWithoutTheToken() throws IOException {
        try (GitHost host = new GitHost(root, false)) {
            Path hook = bare.folder().resolve("hooks/pre-receive");
            Folders.write(hook, "#!/bin/sh\necho 'main is protected, " + GitHost.TOKEN + "'\nexit 1\n");
            assertThat(hook.toFile().setExecutable(true)).isTrue();
            Site dev = site("dev", "push", "url", host.url(), "token", GitHost.TOKEN)
                    .create("desk");

            assertFails(dev, "main is protected", GitHost.TOKEN);

            Folders.delete(hook);
            dev.sync();
            assertThat(log()).containsExactly("ada: Start desk");
            assertThat(dev.remote("origin").status().error()).isNull();
        }
    }

    @Test
    void aRedirectToAnotherServerDoesNotGetTheToken() throws IOException {
        HttpServer front = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        try (GitHost host = new GitHost(root, false)) {
            front.createContext("/", exchange -> {
                exchange.getResponseHeaders()
                        .add(
                                "Location",
                                host.url() + "/info/refs?"
                                        + exchange.getRequestURI().getQuery());
                exchange.sendResponseHeaders(302, -1);
                exchange.close();
            });
            front.start();

            assertFails(
                    site(
                            "dev",
                            "pull",
                            "url",
                            "http://127.0.0.1:" + front.getAddress().getPort() + "/graphs.git",
                            "token",
                            GitHost.TOKEN),
                    "not authorized",
                    GitHost.TOKEN);
        } finally {
            front.stop(0);
        }
    }

    @Test
    void sshNeedsTheKeyAndAKnownHost() throws IOException {
        try (SshHost host = new SshHost(root);
                SshHost another = new SshHost(root.resolve("another"))) {
            String known = host.knownHosts().toString();
            String key = host.key().toString();
            assertFails(
                    site(
                            "dev",
                            "push",
                            "url",
                            host.url(),
                            "sshKey",
                            another.key().toString(),
                            "knownHosts",
                            known),
                    "Cannot log in",
                    "PRIVATE");
            assertFails(
                    site(
                            "dev",
                            "push",
                            "url",
                            host.url(),
                            "sshKey",
                            key,
                            "knownHosts",
                            another.knownHosts().toString()),
                    "knownHosts",
                    "PRIVATE");
            assertThat(Folders.text(another.knownHosts())).hasLineCount(1);

            Site dev = pushed("both", "url", host.url(), "sshKey", key, "knownHosts", known);
            editTriage("bo", "small", "large");
            dev.sync();
            assertThat(dev.setting("model")).isEqualTo("large");
        }
    }

    @Test
    void aRemoteThatHangsHoldsUpNoSaveAndIsCaughtUpWithUnasked() throws IOException, InterruptedException {
        try (GitHost host = new GitHost(root, false)) {
            Site dev = pushed("push", "url", host.url(), "token", GitHost.TOKEN, "everyMs", "1");
            CountDownLatch hanging = new CountDownLatch(1);
            CompletableFuture<Boolean> released = new CompletableFuture<>();
            host.watch(moment -> {
                hanging.countDown();
                released.join();
                throw new IllegalStateException("The connection is cut");
            });
            dev.graphkeep.maintain();
            hanging.await();

            dev.set("temperature", 1);
            dev.set("temperature", 2);
            released.complete(true);
            await().until(() -> dev.remote("origin").status().error() != null);
            host.watch(moment -> {});

            await().untilAsserted(() -> {
                dev.graphkeep.maintain();
                assertThat(log())
                        .containsExactly("ada: Start desk", "ada: Set temperature to 1", "ada: Set temperature to 2");
            });
        }
    }

    @Test
    void aPushThatAnotherOvertakesIsMadeAgainOnTopOfIt() throws IOException {
        try (GitHost host = new GitHost(root, false)) {
            Site dev = pushed("both", "url", host.url(), "token", GitHost.TOKEN);
            dev.set("temperature", 1);
            host.watch(moment -> {
                if (moment == GitHost.Moment.BEFORE_PUSH && log().size() == 1) {
                    editTriage("bo", "Be brief.", "Be exact.");
                }
            });

            assertThat(dev.sync().get("pushed")).hasSize(1);

            assertThat(log()).containsExactly("ada: Start desk", "bo: Now Be exact.", "ada: Set temperature to 1");
            assertThat(stored(TRIAGE)).contains("Be exact.");
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            url=http://example.com/g.git token=hunter2        | must be https
            url=https://me:hun/hunter2@example.com/g.git      | graph.remotes.origin.url must
            url=https://example.com/g.git?token=hunter2       | no query
            url=ftp://me:hunter2@example.com/g.git            | must be an https:// or ssh:// address
            url=ssh://me:hunter2@example.com/g.git            | signs in with a key
            url=git@example.com:team/g.git                    | sshKey must be
            url=git@example.com:team/g.git sshKey=hunter2     | sshKey must be the path of a file
            url=git@example.com:team/g.git sshKey=pom.xml     | knownHosts must be
            token=hunter2                                     | token is for an https url
            folder=a/../b                                     | a path within the repository
            branch=a..b                                       | a name that Git allows
            direction=                                        | one of push, pull, both
            every=5                                           | is no setting; a remote has url,
            """)
    void aBadSettingIsNamedWithoutItsSecret(String settings, String words) {
        assertThatThrownBy(() -> site("dev", "push", settings.split("(?<!\\?token)=| ", -1)))
                .isInstanceOf(SettingException.class)
                .hasMessageContaining(words)
                .hasMessageNotContaining("hunter2");
    }
}
