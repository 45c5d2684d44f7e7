package dev.graphkeep.testing;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsServer;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.util.Base64;
import java.util.Map;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Consumer;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;

/** A bare repository behind the real {@code git http-backend}, on loopback, which asks for a token. */
public final class GitHost implements AutoCloseable {
    public static final String TOKEN = "glpat-s3cr3t/t0ken";

    private final Path folder;
    private final HttpServer server;
    private final ExecutorService threads = Executors.newCachedThreadPool();
    private final boolean secure;
    private volatile Consumer<Moment> watcher = moment -> {};

    /** Where a request stands. A watcher that throws cuts the connection there. */
    public enum Moment {
        BEFORE_LISTING,
        BEFORE_FETCH,
        BEFORE_PUSH,
        AFTER_PUSH
    }

    public GitHost(Path folder, boolean secure) throws IOException {
        this.folder = folder;
        this.secure = secure;
        repository().run("init", "-q", "--bare", "-b", "main");
        InetSocketAddress address = new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);
        server = secure ? https(address) : HttpServer.create(address, 0);
        server.createContext("/", this::answer);
        server.setExecutor(threads);
        server.start();
    }

    private HttpsServer https(InetSocketAddress address) throws IOException {
        String keytool =
                Path.of(System.getProperty("java.home"), "bin", "keytool").toString();
        Path keys = folder.resolve("host.p12");
        Programs.run(
                keytool,
                "-genkeypair",
                "-keyalg",
                "EC",
                "-alias",
                "host",
                "-dname",
                "CN=test",
                "-ext",
                "san=ip:127.0.0.1",
                "-keystore",
                keys.toString(),
                "-storepass",
                "changeit");
        try {
            KeyStore store = KeyStore.getInstance(keys.toFile(), "changeit".toCharArray());
            Folders.write(
                    certificate(),
                    "-----BEGIN CERTIFICATE-----\n"
                            + Base64.getMimeEncoder()
                                    .encodeToString(store.getCertificate("host").getEncoded())
                            + "\n-----END CERTIFICATE-----\n");
            KeyManagerFactory managers = KeyManagerFactory.getInstance("PKIX");
            managers.init(store, "changeit".toCharArray());
            SSLContext context = SSLContext.getInstance("TLS");
            context.init(managers.getKeyManagers(), null, null);
            HttpsServer made = HttpsServer.create(address, 0);
            made.setHttpsConfigurator(new HttpsConfigurator(context));
            return made;
        } catch (GeneralSecurityException e) {
            throw new IOException(e);
        }
    }

    public Git repository() {
        return new Git(folder.resolve("graphs.git"));
    }

    public Path certificate() {
        return folder.resolve("host.pem");
    }

    public String url() {
        return (secure ? "https" : "http") + "://127.0.0.1:"
                + server.getAddress().getPort() + "/graphs.git";
    }

    public void watch(Consumer<Moment> replacement) {
        watcher = replacement;
    }

    private void answer(HttpExchange exchange) throws IOException {
        String given = requireNonNullElse(exchange.getRequestHeaders().getFirst("Authorization"), "Basic ");
        byte[] body = exchange.getRequestBody().readAllBytes();
        String path = exchange.getRequestURI().getPath();
        if (!new String(Base64.getDecoder().decode(given.substring(6)), UTF_8).endsWith(":" + TOKEN)) {
            exchange.getResponseHeaders().add("WWW-Authenticate", "Basic realm=\"git\"");
            exchange.sendResponseHeaders(401, -1);
            exchange.close();
            return;
        }
        boolean push = path.endsWith("/git-receive-pack");
        watcher.accept(
                push ? Moment.BEFORE_PUSH : path.endsWith("/info/refs") ? Moment.BEFORE_LISTING : Moment.BEFORE_FETCH);
        String output = backend(exchange, body);
        if (push) {
            watcher.accept(Moment.AFTER_PUSH);
        }
        int end = output.indexOf("\r\n\r\n");
        output.substring(0, end)
                .lines()
                .map(line -> line.split(": ", 2))
                .forEach(header -> exchange.getResponseHeaders().add(header[0], header[1]));
        String status = requireNonNullElse(exchange.getResponseHeaders().getFirst("Status"), "200");
        exchange.sendResponseHeaders(Integer.parseInt(status.substring(0, 3)), 0);
        try (OutputStream out = exchange.getResponseBody()) {
            out.write(output.substring(end + 4).getBytes(ISO_8859_1));
        }
    }

    private String backend(HttpExchange exchange, byte[] body) throws IOException {
        ProcessBuilder builder =
                new ProcessBuilder("git", "http-backend").redirectError(ProcessBuilder.Redirect.DISCARD);
        Map<String, String> variables = builder.environment();
        variables.putAll(Map.of(
                "GIT_PROJECT_ROOT", folder.toString(),
                "GIT_HTTP_EXPORT_ALL", "1",
                "GIT_CONFIG_GLOBAL", "/dev/null",
                "REMOTE_USER", "graphkeep",
                "REQUEST_METHOD", exchange.getRequestMethod(),
                "PATH_INFO", exchange.getRequestURI().getPath(),
                "QUERY_STRING", requireNonNullElse(exchange.getRequestURI().getRawQuery(), ""),
                "CONTENT_LENGTH", String.valueOf(body.length)));
        Map.of(
                        "Content-Type",
                        "CONTENT_TYPE",
                        "Content-Encoding",
                        "HTTP_CONTENT_ENCODING",
                        "Git-Protocol",
                        "GIT_PROTOCOL")
                .forEach((header, name) -> variables.put(
                        name, requireNonNullElse(exchange.getRequestHeaders().getFirst(header), "")));
        Process process = builder.start();
        try (OutputStream in = process.getOutputStream()) {
            in.write(body);
        }
        String output = new String(process.getInputStream().readAllBytes(), ISO_8859_1);
        process.onExit().join();
        return output;
    }

    @Override
    public void close() {
        server.stop(0);
        threads.shutdownNow();
    }
}
