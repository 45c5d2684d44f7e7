package dev.graphkeep.it;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.microsoft.playwright.Page;
import com.microsoft.playwright.options.AriaRole;
import dev.graphkeep.journal.Journal;
import dev.graphkeep.testing.Browser;
import dev.graphkeep.testing.Client;
import dev.graphkeep.testing.Events;
import dev.graphkeep.testing.Fixtures;
import dev.graphkeep.testing.Folders;
import dev.graphkeep.testing.Keycloak;
import dev.graphkeep.testing.Nginx;
import dev.graphkeep.testing.PayaraServer;
import dev.graphkeep.testing.Programs;
import dev.graphkeep.testing.Server;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/**
 * The recipes of {@code docs/company.md}: two deployments on one Payara Server, of which {@code graphs} takes
 * Keycloak's
 * tokens, behind nginx.
 */
@Tag("payara-server")
class CompanyIT {
    private static final Path DATA = Folders.scratch("company-data").toAbsolutePath();
    private static final int PROXY = Server.freePort();

    private static Keycloak keycloak;
    private static PayaraServer server;
    private static Nginx nginx;
    private static Client graphs;
    private static Client trial;

    @BeforeAll
    static void start() throws IOException {
        keycloak = new Keycloak(proxied("graphs").base().toString());
        server = new PayaraServer("company", Map.of());
        server.set(
                "domain",
                Map.of(
                        "graph.deployments.graphs.data.path",
                                DATA.resolve("graphs").toString(),
                        "graph.deployments.graphs.auth", "oidc",
                        "graph.deployments.graphs.oidc.issuer", keycloak.issuer(),
                        "graph.deployments.graphs.oidc.audience", "graphkeep",
                        "graph.deployments.graphs.oidc.client.id", "graphkeep-console",
                        "graph.deployments.graphs.roles.claim", "realm_access.roles",
                        "graph.deployments.trial.data.path",
                                DATA.resolve("trial").toString()));
        graphs = server.deploy("graphs");
        trial = server.deploy("trial");
        nginx = new Nginx(
                PROXY,
                Folders.text(Path.of("examples/nginx.conf")).replace("8080", String.valueOf(server.port()))
                        + "location /trial/ { proxy_pass http://127.0.0.1:" + server.port() + "; }");
        keycloak.awaitReady();
    }

    @AfterAll
    static void stop() throws Exception {
        for (AutoCloseable each : Arrays.asList(nginx, server, keycloak)) {
            if (each != null) {
                each.close();
            }
        }
    }

    private static Client proxied(String name) {
        return new Client(URI.create("http://127.0.0.1:" + PROXY + "/" + name + "/"));
    }

    private static String metrics() {
        return trial.with("Accept", "text/plain").get("/metrics").text();
    }

    @Test
    void theConsoleSignsInComesBackToItsPageRenewsAndSignsOut() {
        try (Browser browser = new Browser()) {
            browser.expectStatus(401);
            Page page = browser.open(proxied("graphs"), "#/conversations");
            page.locator("#username").fill(Keycloak.USER);
            page.locator("#password").fill(Keycloak.PASSWORD);
            browser.press("Sign In");
            browser.sees("Test Drafter");
            assertThat(page.url()).isEqualTo(proxied("graphs").base() + "#/conversations");

            Client first = proxied("graphs")
                    .with("Authorization", "Bearer " + page.evaluate("JSON.parse(sessionStorage.session).access"));
            page.evaluate("window.samePage = true");
            await().pollInSameThread()
                    .atMost(Duration.ofSeconds(30))
                    .until(() -> first.get("api/me").status() == 401);
            page.getByRole(
                            AriaRole.LINK,
                            new Page.GetByRoleOptions().setName("Graphs").setExact(true))
                    .click();
            browser.press("Load the example");
            browser.sees("● up to date");
            assertThat(page.evaluate("window.samePage")).isEqualTo(true);
            assertThat(Folders.text(DATA.resolve("graphs/datasets")
                            .resolve(page.url().replaceFirst(".*/", ""))
                            .resolve(Journal.FILE)))
                    .contains("Test Drafter", "drafter@example.com", "\"active\":0");
            browser.photograph("signed-in");
            proxied("graphs")
                    .with("Authorization", "Bearer " + page.evaluate("JSON.parse(sessionStorage.session).id"))
                    .get("api/me")
                    .fails(401, "UNAUTHENTICATED", "no access token");

            browser.press("Sign out");
            browser.sees("You are signed out.");
            browser.press("Sign in");
            page.locator("#password").waitFor();
        }
    }

    @Test
    void theServerListensOnLoopbackAlone() {
        assertThat(server.listeningOn()).hasSize(2).allMatch(address -> address.contains("0100007F:"));
    }

    @Test
    void aBareProxyPassDoesNotPassForALocalCaller() {
        trial.get("api/graphs").ok();
        proxied("trial").get("api/graphs").fails(403, "FORBIDDEN", "proxy");
    }

    @Test
    void twoDeploymentsAreToldApartInHealthMetricsAndTheLog() {
        assertThat(trial.get("/health/ready").ok().findValuesAsText("name"))
                .containsExactlyInAnyOrder("graphkeep-ready:graphs", "graphkeep-ready:trial");
        assertThat(metrics())
                .containsPattern("graphkeep_subscribers\\{.*deployment=\"graphs\"")
                .containsPattern("graphkeep_subscribers\\{.*deployment=\"trial\"");
        assertThat(server.log())
                .containsPattern("Started Graphkeep \\d\\S+ as graphs: store fs at "
                        + Pattern.quote(DATA.resolve("graphs").toString()) + ", access oidc");
    }

    @Test
    void redeploysKeepTheSettingsAndLeaveNothingOfTheOldApplication() {
        trial.put("api/graphs/kept", Fixtures.document(0)).is(201);

        for (String name : List.of("graphs", "trial", "trial")) {
            server.asadmin("redeploy", "--name", name, "--contextroot", name, PayaraServer.war());
        }

        graphs.get("api/graphs").fails(401, "UNAUTHENTICATED");
        try (Events events = trial.events("api/graphs/kept/events")) {
            trial.put("api/graphs/kept", Fixtures.document(1, "a")).ok();
            assertThat(events.next().id()).isEqualTo("2");
            assertThat(metrics()).containsPattern("graphkeep_subscribers\\{.*deployment=\"trial\".* 1");
        }
        String jcmd = Path.of(System.getProperty("java.home"), "bin", "jcmd").toString();
        await().atMost(Duration.ofSeconds(60))
                .untilAsserted(() -> assertThat(Programs.run(jcmd, String.valueOf(server.pid()), "GC.class_histogram")
                                .lines()
                                .filter(line -> line.endsWith(" dev.graphkeep.service.Activity$Outcome")))
                        .hasSize(2));
    }

    @Test
    void settingsThatARedeployDropsStopItByName() {
        server.set(
                "domain",
                Map.of(
                        "graph.deployments.third.data.path",
                        DATA.resolve("trial").toString()));
        Client third = server.deploy("third");
        server.set("application --sourceName third", Map.of("graph.max.nodes", "1"));
        server.asadmin("disable", "third");
        server.asadmin("enable", "third");
        third.put("api/graphs/g", Fixtures.document(0, "a", "b")).fails(413, "TOO_LARGE");

        server.refusal("redeploy", "--name", "third", PayaraServer.war());

        assertThat(server.log())
                .contains(
                        "deployments trial and third share the store",
                        "Payara will drop graph.max.nodes at the next redeploy",
                        "Graphkeep cannot start: graph.max.nodes had been set for the application itself",
                        "Set graph.deployments.third.max.nodes with --source domain");
    }
}
