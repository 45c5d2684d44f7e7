package dev.graphkeep.testing;

import static dev.graphkeep.testing.Fixtures.json;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.graphkeep.document.Json;
import dev.graphkeep.document.Syntax;
import dev.graphkeep.document.Text;
import java.io.InputStream;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Calls a running Graphkeep. Each JSON answer is checked against the API's description. */
public final class Client {
    private static final HttpClient HTTP =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

    private final URI base;
    private final Map<String, String> headers;

    /** {@code base} ends in the context root and a slash. */
    public Client(URI base) {
        this(base, Map.of("Content-Type", "application/json"));
    }

    private Client(URI base, Map<String, String> headers) {
        this.base = base;
        this.headers = headers;
    }

    /** An answer. */
    public record Answer(HttpResponse<byte[]> response) {
        public int status() {
            return response.statusCode();
        }

        public String text() {
            return new String(response.body(), UTF_8);
        }

        public String header(String name) {
            return response.headers().firstValue(name).orElse("");
        }

        /** Checks the status, and returns the body. */
        public JsonNode is(int status) {
            assertThat(status())
                    .withFailMessage(() -> "Expected " + status + " but got " + status() + ": " + Text.quote(text()))
                    .isEqualTo(status);
            return (header("Content-Type").contains("yaml") ? Syntax.YAML : Syntax.JSON).read(response.body());
        }

        public JsonNode ok() {
            return is(200);
        }

        /** Checks that this is an error with a message that holds some words, and returns the body. */
        public JsonNode fails(int status, String error, String... words) {
            JsonNode body = is(status);
            assertThat(body.path("error").asText())
                    .as(body.path("message").asText())
                    .isEqualTo(error);
            assertThat(body.path("message").asText())
                    .isNotEmpty()
                    .doesNotContain("Exception", Path.of("").toAbsolutePath().toString());
            Arrays.stream(words)
                    .forEach(word -> assertThat(body.path("message").asText()).contains(word));
            return body;
        }
    }

    public URI base() {
        return base;
    }

    public Client with(String header, String value) {
        Map<String, String> more = new HashMap<>(headers);
        more.put(header, value);
        return new Client(base, more);
    }

    public Answer get(String path) {
        return send("GET", path, null);
    }

    public Answer delete(String path) {
        return send("DELETE", path, null);
    }

    public Answer put(String path, Object body) {
        return send("PUT", path, body);
    }

    public Answer post(String path, Object body) {
        return send("POST", path, body);
    }

    public Answer patch(String path, Object body) {
        return send("PATCH", path, body);
    }

    /** Sends bytes as they are, a tree as JSON, and a string as the JSON of the YAML that it holds. */
    public Answer send(String method, String path, @Nullable Object body) {
        HttpRequest.Builder request = HttpRequest.newBuilder(base.resolve(path))
                .timeout(Duration.ofMinutes(2))
                .method(
                        method,
                        body == null
                                ? HttpRequest.BodyPublishers.noBody()
                                : HttpRequest.BodyPublishers.ofByteArray(
                                        body instanceof byte[] bytes
                                                ? bytes
                                                : Json.compact(
                                                        body instanceof JsonNode tree ? tree : json((String) body))));
        headers.forEach(request::header);
        Answer answer = new Answer(HTTP.sendAsync(request.build(), HttpResponse.BodyHandlers.ofByteArray())
                .join());
        if (answer.header("Content-Type").startsWith("application/json")
                && answer.header("Content-Encoding").isEmpty()
                && answer.response().body().length < 100_000
                // A part has no schema, and a ComfyUI file may hold NaN.
                && (path.matches(".*/(blame|versions)\\?.*")
                        || !path.matches(".*[?&](node=|subgraph=|format=comfyui).*"))) {
            OpenApi.check(method, "/" + path.replaceFirst("\\?.*", ""), answer.status(), answer.is(answer.status()));
        }
        return answer;
    }

    /** Sends a request over a socket of its own, with header lines in raw UTF-8, and leaves the answer unread. */
    public Socket open(String method, String path, String headerLines, String body) {
        return Folders.io(() -> {
            Socket socket = new Socket();
            socket.setReceiveBufferSize(4096);
            socket.setSoTimeout(60_000);
            socket.connect(new InetSocketAddress(base.getHost(), base.getPort()));
            String fixed = headers.entrySet().stream()
                    .map(header -> header.getKey() + ": " + header.getValue() + "\r\n")
                    .collect(Collectors.joining());
            socket.getOutputStream()
                    .write((method + " " + base.getPath() + path + " HTTP/1.1\r\nHost: localhost\r\n" + fixed
                                    + headerLines + "\r\n" + body)
                            .getBytes(UTF_8));
            return socket;
        });
    }

    /** Opens an event stream, and returns once it is established. */
    public Events events(String path) {
        HttpRequest.Builder request = HttpRequest.newBuilder(base.resolve(path)).timeout(Duration.ofSeconds(30));
        headers.forEach(request::header);
        HttpResponse<InputStream> response = HTTP.sendAsync(request.build(), HttpResponse.BodyHandlers.ofInputStream())
                .join();
        assertThat(response.statusCode()).isEqualTo(200);
        assertThat(response.headers().firstValue("Content-Type").orElse("")).startsWith("text/event-stream");
        return new Events(response.body());
    }
}
