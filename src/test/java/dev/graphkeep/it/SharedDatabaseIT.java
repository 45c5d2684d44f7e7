package dev.graphkeep.it;

import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.microsoft.playwright.Page;
import dev.graphkeep.http.Role;
import dev.graphkeep.testing.Browser;
import dev.graphkeep.testing.Client;
import dev.graphkeep.testing.Events;
import dev.graphkeep.testing.Fixtures;
import dev.graphkeep.testing.Folders;
import dev.graphkeep.testing.Issuer;
import dev.graphkeep.testing.OpenApi;
import dev.graphkeep.testing.Postgres;
import dev.graphkeep.testing.Race;
import dev.graphkeep.testing.Relay;
import dev.graphkeep.testing.Server;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Two servers on one PostgreSQL: one by JDBC URL under {@code GRAPH_AUTH=jwt}, and one by the server's own data source
 * under {@code oidc}.
 */
class SharedDatabaseIT {
    private static final Issuer ISSUER = new Issuer();

    private static Relay relay;
    private static Postgres database;
    private static List<Server> servers;

    @BeforeAll
    static void start() {
        Path folder = Folders.scratch("shared-database");
        relay = new Relay(Postgres.port());
        database = Postgres.create();
        Map<String, String> byUrl = new HashMap<>(ISSUER.settings(folder));
        byUrl.put("GRAPH_STORE", "postgres");
        byUrl.put("GRAPH_ALLOWED_ORIGINS", SharedServer.ALLOWED_ORIGIN);
        Map<String, String> byName = new HashMap<>(ISSUER.oidcSettings());
        byName.putAll(Map.of(
                "GRAPH_STORE",
                "postgres",
                "GRAPH_ALLOWED_ORIGINS",
                SharedServer.ALLOWED_ORIGIN,
                "GRAPH_ROLE_MAP",
                "editors=graph-drafter",
                "GRAPH_AUTHH",
                "none"));
        byUrl.put("GRAPH_DB_URL", database.urlThrough(relay.port()));
        byName.put("GRAPH_DB_JNDI", "jdbc/graphkeep");
        byName.putAll(Map.of(
                "GRAPHKEEP_JDBC_URL",
                database.urlThrough(relay.port()).replaceFirst("\\?.*", ""),
                "GRAPHKEEP_JDBC_USER",
                "postgres",
                "GRAPHKEEP_JDBC_PASSWORD",
                "unused"));
        Path driver = Path.of(URI.create(org.postgresql.Driver.class
                .getProtectionDomain()
                .getCodeSource()
                .getLocation()
                .toString()));
        Folders.write(
                folder.resolve("commands.txt"),
                "add-library " + driver
                        + "\ncreate-jdbc-connection-pool --datasourceclassname org.postgresql.ds.PGSimpleDataSource --restype javax.sql.DataSource"
                        + " --isconnectvalidatereq true --validationmethod custom-validation --validationclassname org.glassfish.api.jdbc.validation.PostgresConnectionValidation"
                        + " --property serverName=127.0.0.1:portNumber=" + relay.port() + ":databaseName="
                        + database.name() + ":user=postgres:password=unused graphs\n"
                        + "create-jdbc-resource --connectionpoolid graphs jdbc/graphkeep\n");
        byName.put("GRAPHKEEP_DRIVER_DIR", driver.getParent().toString());
        servers = List.of(
                Server.launch(byUrl),
                new Server(
                        byName,
                        Server.freePort(),
                        "/",
                        "--server-config",
                        Server.isLiberty()
                                ? "openliberty-config/graphkeep-datasource.xml"
                                : folder.resolve("commands.txt").toString()));
        servers.forEach(Server::client);
    }

    @AfterAll
    static void stop() throws IOException {
        servers.parallelStream().forEach(Server::close);
        relay.close();
        ISSUER.close();
    }

    private static Client bearing(int server, String token) {
        return servers.get(server).client().with("Authorization", "Bearer " + token);
    }

    private static Client as(int server, String account, Role role) {
        return bearing(server, ISSUER.token(account, role.group(), 3600));
    }

    @Test
    void twoServersLoseNoUpdateAndEachSeesTheOthersAtOnce() {
        List<Client> clients = List.of(as(0, "pair", Role.WRITER), as(1, "pair", Role.WRITER));
        Fixtures.assertHolds(
                clients.get(1).put("api/graphs/g", Fixtures.hardGraph()).is(201),
                clients.get(0).get("api/graphs/g").ok());
        try (Events first = clients.get(0).events("api/graphs/g/events");
                Events second = clients.get(1).events("api/graphs/g/events")) {
            Race.of(16, writer -> {
                long version = clients.get(writer % 2)
                        .patch("api/graphs/g", "{changes: [{op: setVariable, key: k" + writer + ", value: 1}]}")
                        .ok()
                        .get("version")
                        .asLong();
                return assertThat(clients.get(1 - writer % 2)
                                .get("api/graphs/g")
                                .ok()
                                .get("version")
                                .asLong())
                        .isGreaterThanOrEqualTo(version);
            });
            assertThat(first.ids(16))
                    .isEqualTo(second.ids(16))
                    .isEqualTo(IntStream.rangeClosed(2, 17)
                            .mapToObj(String::valueOf)
                            .toList());
        }
        assertThat(clients.get(0).get("api/graphs/g").ok().get("variables")).hasSize(16);
    }

    @Test
    void anOutageGives503AndPassesByItself() {
        Client writer = as(0, "outage", Role.WRITER);
        writer.put("api/graphs/g", Fixtures.document(0)).is(201);
        try (Events events = as(1, "outage", Role.READER).events("api/graphs/g/events")) {
            relay.goDown();
            for (int server = 0; server < 2; server++) {
                as(server, "outage", Role.WRITER)
                        .put("api/graphs/g", Fixtures.document(1, "a"))
                        .fails(503, "STORE_UNAVAILABLE");
                assertThat(servers.get(server)
                                .client()
                                .get("/health/ready")
                                .is(503)
                                .toString())
                        .contains("database");
            }
            relay.comeBack();
            servers.forEach(server -> await().atMost(Duration.ofSeconds(30))
                    .until(() -> server.client().get("/health/ready").status() == 200));
            writer.put("api/graphs/g", Fixtures.document(1, "a")).ok();
            assertThat(events.next().id()).isEqualTo("2");
        } finally {
            relay.comeBack();
        }
    }

    @Test
    void theAuthorAndTheAccountAreTheTokensWhateverTheHeadersSay() {
        as(0, "one", Role.WRITER)
                .with("x-graph-author-name", "Someone else")
                .with("x-graph-account", "two")
                .put("api/graphs/g", Fixtures.document(0))
                .is(201);
        assertThat(as(0, "one", Role.READER)
                        .get("api/graphs/g/versions")
                        .ok()
                        .at("/items/0/author/name")
                        .asText())
                .isEqualTo("subject-one");
        as(0, "two", Role.ADMIN).get("api/graphs/g").fails(404, "NOT_FOUND");
        as(0, "one", Role.WRITER).delete("api/graphs/g?version=1&purge=true").fails(403, "FORBIDDEN", "graph-admin");
        as(0, "../one", Role.READER).get("api/graphs").fails(403, "FORBIDDEN", "tenant");
    }

    @Test
    void aStreamEndsWhenItsTokenDoes() {
        as(0, "brief", Role.WRITER).put("api/graphs/g", Fixtures.document(0)).is(201);
        try (Events events =
                bearing(0, ISSUER.token("brief", "graph-reader", 3)).events("api/graphs/g/events")) {
            assertThat(Stream.generate(events::line)
                            .limit(10)
                            .takeWhile(Objects::nonNull)
                            .count())
                    .isLessThan(10);
        }
    }

    /** The least role for a route, written down apart from the code. */
    private static Role leastRoleFor(String method, String path) {
        if (path.contains("admin") || path.endsWith("/redact")) {
            return Role.ADMIN;
        }
        if (method.equals("GET") || path.matches(".*/(route|convert)") || path.contains("/presence")) {
            return Role.READER;
        }
        return method.equals("DELETE") || path.matches(".*(conversations|/tags/|/active$).*")
                ? Role.WRITER
                : Role.DRAFTER;
    }

    @ParameterizedTest(name = "{0}")
    @CsvSource({"jwt,0", "oidc,1"})
    void everyRouteRefusesWhoeverItIsNotFor(String mode, int server) {
        String owner = "owner-" + mode;
        as(server, owner, Role.WRITER)
                .put("api/graphs/secret", Fixtures.document(0, "classified"))
                .is(201);
        Map<String, Client> unauthenticated =
                new HashMap<>(Map.of("Bearer", servers.get(server).client()));
        ISSUER.badTokens().forEach((words, token) -> {
            if (mode.equals("oidc") || !words.startsWith("only oidc")) {
                unauthenticated.put(words.replace("only oidc: ", ""), bearing(server, token));
            }
        });
        for (Client client : unauthenticated.values()) {
            assertThat(client.with("Origin", SharedServer.ALLOWED_ORIGIN)
                            .get("api/graphs")
                            .response()
                            .headers()
                            .allValues("Access-Control-Allow-Origin"))
                    .containsExactly(SharedServer.ALLOWED_ORIGIN);
        }
        Client roleless = bearing(server, ISSUER.token(owner, "unrelated", 3600));
        Map<Role, Client> owners = new EnumMap<>(Role.class);
        Map<Role, Client> strangers = new EnumMap<>(Role.class);
        for (Role role : Role.values()) {
            owners.put(role, as(server, owner, role));
            strangers.put(role, as(server, "stranger-" + mode, role));
        }
        for (String route : OpenApi.routes(OpenApi.DOCUMENT)) {
            String method = route.substring(0, route.indexOf(' '));
            String path = route.substring(route.indexOf('/') + 1).replaceAll("\\{\\w+}", "secret");
            Object body = method.equals("GET") || method.equals("DELETE") ? null : "{}";
            unauthenticated.forEach((words, client) -> client.send(method, path, body)
                    .fails(401, "UNAUTHENTICATED", mode.equals("oidc") ? words : "token"));
            roleless.send(method, path, body).fails(403, "FORBIDDEN", "graph-");
            Role least = leastRoleFor(method, path);
            for (Role role : Role.values()) {
                if (role.compareTo(least) < 0) {
                    owners.get(role).send(method, path, body).fails(403, "FORBIDDEN", least.group());
                } else {
                    Client.Answer stranger = strangers.get(role).send(method, path, body);
                    assertThat(stranger.text()).as(route).doesNotContain("classified", "owner");
                    assertThat(stranger.status())
                            .as(route)
                            .isIn(
                                    path.contains("secret")
                                            ? List.of(body == null ? 404 : 400, 404)
                                            : List.of(200, 201, 400, 404));
                }
            }
        }
        assertThat(owners.get(Role.READER)
                        .get("api/graphs/secret")
                        .ok()
                        .get("version")
                        .asInt())
                .isEqualTo(1);
    }

    @Test
    void aDrafterSavesAWriterPublishesAndTheTrailOutlivesThePurge() {
        Client drafter = bearing(
                1,
                ISSUER.sign(
                        "{typ: at+jwt}",
                        ISSUER.claims(
                                "{tenant: approval, groups: [editors], name: Dee Díaz, email: dee@example.com}")));
        Client admin = as(1, "approval", Role.ADMIN);
        admin.put("api/graphs/g", Fixtures.document(0, "live")).is(201);

        assertThat(drafter.get("api/me").ok().get("roles"))
                .extracting(JsonNode::asText)
                .containsExactly("graph-reader", "graph-drafter");
        drafter.put("api/graphs/g?activate=true", Fixtures.document(1, "idea")).fails(403, "FORBIDDEN", "graph-writer");
        assertThat(drafter.put("api/graphs/g", Fixtures.document(1, "idea")).header("x-graph-warning"))
                .contains("draft");
        drafter.post("api/graphs/g/import?version=2", Fixtures.document(2, "imported"))
                .ok();
        admin.put("api/admin/active-dataset", "{id: g}").ok();
        assertThat(admin.get("api/graph?version=active").ok().findValuesAsText("id"))
                .containsExactly("live");
        drafter.post("api/graphs/g/fork", "{id: trial}").is(201);
        assertThat(admin.get("api/active-graphs").ok().findValuesAsText("id")).containsExactly("g", "live");
        assertThat(admin.get("api/graphs/g/versions")
                        .ok()
                        .at("/items/0/author/name")
                        .asText())
                .isEqualTo("Dee Díaz");

        as(0, "approval", Role.WRITER)
                .put("api/graphs/g/active", "{version: 2}")
                .ok();
        assertThat(admin.delete("api/graphs/g?version=3&purge=true").status()).isEqualTo(204);

        JsonNode trail =
                admin.get("api/admin/audit?graph=g&author=subject-approval").ok();
        assertThat(trail.findValuesAsText("action")).containsExactly("purged", "activated", "switched");
        assertThat(admin.get("api/admin/audit?action=activated&limit=1")
                        .ok()
                        .at("/items/0/previous")
                        .asInt())
                .isEqualTo(1);
        assertThat(admin.get("api/admin/audit?until=2020-01-01").ok().get("items"))
                .isEmpty();
        assertThat(admin.get("api/admin/audit?actor=nobody").ok().get("items")).isEmpty();
        assertThat(admin.get("api/admin/audit?since=2999-01-01").ok().get("items"))
                .isEmpty();
        admin.get("api/admin/audit?action=purge").fails(400, "BAD_SCHEMA", "purged");
    }

    @Test
    void theStartWarnsOfAnUnknownSettingAndOfTokensForAnyAudience() {
        assertThat(servers.get(0).output()).containsOnlyOnce("MP_JWT_VERIFY_AUDIENCES is not set");
        assertThat(servers.get(1).output())
                .containsOnlyOnce("is no setting")
                .contains("GRAPH_AUTHH", "nearest is GRAPH_AUTH");
    }

    /** A save is kept waiting in the database for a known time. Only the lower bound depends on a clock. */
    @Test
    void theTimersShowASaveOfKnownLengthInSeconds() {
        Client writer = as(1, "timed", Role.WRITER);
        writer.put("api/graphs/g", Fixtures.document(0)).is(201);
        database.sql(
                "create function slow() returns trigger language plpgsql as $$ begin perform pg_sleep(1.5); return new; end $$;"
                        + "create trigger slow before update on graph_heads for each row when (new.account_id = 'timed') execute function slow()");
        Map<String, Double> before = timer();
        long start = System.nanoTime();
        writer.put("api/graphs/g", Fixtures.document(1, "a")).ok();
        double took = (System.nanoTime() - start) / 1e9;

        Map<String, Double> after = timer();

        assertThat(after.get("_count") - before.get("_count")).isEqualTo(1);
        assertThat(after.get("_sum") - before.get("_sum")).isBetween(1.5, took);
        assertThat(after.get("_max")).isBetween(1.5, after.get("_sum"));
        assertThat(after)
                .hasSizeGreaterThan(5)
                .allSatisfy((part, value) -> assertThat(value)
                        .as(part)
                        .isLessThanOrEqualTo(after.get(part.equals("_count") ? part : "_sum")));
    }

    /** The parts of the save timer, such as {@code _sum} and {@code 0.5}. */
    private static Map<String, Double> timer() {
        return Pattern.compile("(?m)^graphkeep_save_seconds(\\w*)\\{.*?(?:quantile=\"([\\d.]+)\".*)?} (\\S+)$")
                .matcher(servers.get(1)
                        .client()
                        .with("Accept", "text/plain")
                        .get("/metrics")
                        .text())
                .results()
                .collect(Collectors.toMap(
                        line -> requireNonNullElse(line.group(2), line.group(1)),
                        line -> Double.valueOf(line.group(3))));
    }

    @Test
    void theConsoleAsksForATokenOffersWhatItsRoleMayDoAndSaysWhenItExpires() {
        as(0, "console", Role.WRITER).put("api/graphs/g", Fixtures.example()).is(201);
        try (Browser browser = new Browser()) {
            browser.expectStatus(401);
            Page page = browser.open(servers.get(0).client(), "#/graphs/g");
            page.getByLabel("Token").first().fill(ISSUER.token("console", "graph-reader", 3600));
            browser.press("Use");
            browser.sees("● up to date");
            assertThat(browser.buttons()).contains("Export").doesNotContain("Add node", "Publish");
            assertThat(page.getByText("Operations").isVisible()).isFalse();

            page.evaluate(
                    "token => { sessionStorage.token = token; location.reload(); }",
                    ISSUER.token("console", "graph-drafter", 3600));
            browser.sees("Add node");
            assertThat(browser.buttons()).doesNotContain("Publish");

            page.evaluate("token => void (sessionStorage.token = token)", ISSUER.token("console", "graph-drafter", -5));
            page.getByLabel("region").fill("us");
            browser.sees("signed out");
            browser.press("Enter a token");
            page.getByLabel("Token").first().fill(ISSUER.token("console", "graph-drafter", 3600));
            browser.press("Use");
            await().pollInSameThread()
                    .atMost(Duration.ofSeconds(30))
                    .until(() -> as(0, "console", Role.READER)
                            .get("api/graphs/g")
                            .text()
                            .contains("\"us\""));
        }
    }

    @Test
    void aRetryOnTheOtherServerGetsTheFirstAnswer() {
        List<JsonNode> answers = Race.of(
                4,
                n -> as(n % 2, "retries", Role.WRITER)
                        .with("Idempotency-Key", "once")
                        .put("api/graphs/g", Fixtures.document(0, "a"))
                        .is(201));
        assertThat(answers)
                .containsOnly(as(0, "retries", Role.READER).get("api/graphs/g").ok());
    }

    @Test
    void presenceReachesTheOtherServerAndBelongsToItsToken() {
        as(0, "present", Role.WRITER).put("api/graphs/g", Fixtures.document(0)).is(201);
        try (Events events = as(0, "present", Role.READER).events("api/graphs/g/events?presence=true")) {
            assertThat(events.next().data().get("items")).isEmpty();
            as(1, "present", Role.READER)
                    .put("api/graphs/g/presence/s", "{selected: [a]}")
                    .ok();
            assertThat(events.next().data().at("/items/0/state/selected/0").asText())
                    .isEqualTo("a");
        }
    }
}
