package dev.graphkeep.it;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.graphkeep.testing.Client;
import dev.graphkeep.testing.Fixtures;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** {@code GRAPH_AUTH=local}. */
interface AccessTests extends SharedServer {
    @Test
    default void onlyDirectLocalCallersAreServed() {
        for (String path : List.of("", "api/graph", "api/admin/status", fresh() + "/events")) {
            api().with("Host", "graphs.example.com").get(path).fails(403, "FORBIDDEN", "GRAPH_AUTH", "Host");
            api().with("X-Forwarded-For", "127.0.0.1").get(path).fails(403, "FORBIDDEN", "GRAPH_AUTH", "proxy");
            api().with("Origin", "https://example.com").get(path).fails(403, "FORBIDDEN", "GRAPH_ALLOWED_ORIGINS");
        }
        api().with("Origin", "null").put(fresh(), Fixtures.document(0)).fails(403, "FORBIDDEN");
        api().with("Origin", "http://" + api().base().getAuthority())
                .put(fresh(), Fixtures.document(0))
                .is(201);
    }

    @Test
    default void anAllowedOriginGetsItsPreflightAndItsHeaders() {
        Client editor = api().with("Origin", ALLOWED_ORIGIN);
        assertThat(editor.send("OPTIONS", fresh(), null).header("Access-Control-Allow-Methods"))
                .contains("PATCH");
        assertThat(editor.get("api/templates").header("Access-Control-Allow-Origin"))
                .isEqualTo(ALLOWED_ORIGIN);
    }

    @Test
    default void anAllowedOriginCanReadEveryRefusal() {
        Client editor = api().with("Origin", ALLOWED_ORIGIN);
        assertThat(List.of(
                        editor.with("X-Forwarded-For", "127.0.0.1").get("api/graphs"),
                        editor.get("api/nothing"),
                        editor.get("nothing"),
                        editor.get("api/graphs/a;b"),
                        editor.get(fresh() + "/events"),
                        editor.put("api/templates", "{}"),
                        editor.put(fresh(), "[]")))
                .allSatisfy(answer -> assertThat(answer.response().headers().allValues("Access-Control-Allow-Origin"))
                        .containsExactly(ALLOWED_ORIGIN));
        assertThat(editor.send("OPTIONS", fresh(), null).header("Access-Control-Allow-Headers"))
                .contains("Idempotency-Key");
        assertThat(editor.get("api/graphs").header("Access-Control-Expose-Headers"))
                .contains("x-graph-version", "Retry-After");
    }

    @Test
    default void optionsNamesARoutesMethods() {
        Map.of(
                        fresh(),
                        "DELETE GET HEAD OPTIONS PATCH PUT",
                        fresh() + "/import",
                        "OPTIONS POST",
                        fresh() + "/events",
                        "GET OPTIONS")
                .forEach((path, methods) -> {
                    Client.Answer answer = api().send("OPTIONS", path, null);
                    assertThat(answer.status()).isEqualTo(204);
                    assertThat(answer.header("Allow").split(", ?")).containsExactlyInAnyOrder(methods.split(" "));
                });
        api().send("OPTIONS", "api/nothing", null).fails(404, "NOT_FOUND");
    }

    @Test
    default void aHeaderPicksTheAccountAndNothingCrosses() {
        String graph = created(Fixtures.document(0, "mine").put("clusterId", "shared name"));
        Client acme = api().with("x-graph-account", "acme").with("Authorization", "Bearer ignored-without-jwt");
        Stream.of("", "/versions", "/events")
                .forEach(route -> acme.get(graph + route).fails(404, "NOT_FOUND"));
        acme.put(graph, Fixtures.document(0, "theirs").put("clusterId", "shared name"))
                .is(201);
        acme.put(graph + "?activate=false", Fixtures.document(1, "draft").put("clusterId", "elsewhere"))
                .ok();
        assertThat(acme.get("api/active-graphs?clusterId=shared+name").ok().findValuesAsText("id"))
                .containsExactly(idOf(graph), "theirs");
        acme.put("api/admin/active-dataset", "{id: acmes}").ok();
        assertThat(api().get("api/admin/active-dataset").ok().get("id").asText())
                .isNotEqualTo("acmes");
        assertThat(DATA.resolve("accounts/acme/datasets").resolve(idOf(graph))).exists();
        api().with("x-graph-account", "../x").get("api/graphs").fails(400, "BAD_SCHEMA", "account");
    }

    @Test
    default void aRequestAsNginxPassesItOnByDefaultIsRefused() throws IOException {
        try (Socket socket =
                new Socket(InetAddress.getLoopbackAddress(), api().base().getPort())) {
            socket.getOutputStream()
                    .write(("GET " + api().base().getPath() + "api/graphs HTTP/1.0\r\nHost: "
                                    + api().base().getAuthority() + "\r\nConnection: close\r\n\r\n")
                            .getBytes(UTF_8));

            assertThat(new String(socket.getInputStream().readAllBytes(), UTF_8))
                    .contains(" 403 ", "HTTP/1.0, as a proxy");
        }
    }
}
