package dev.graphkeep.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.BindException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;

/** The built WAR on a real server, started by {@code graphkeep serve}. The Maven profile chooses Payara or Liberty. */
public final class Server implements AutoCloseable {
    private static final AtomicInteger PORTS_TRIED = new AtomicInteger();

    private final Process process;
    private final Path log;
    private final int port;
    private final String root;

    public Server(Map<String, String> settings, int port, String root, String... options) {
        this(Path.of("target"), settings, port, root, options);
    }

    /** Serves the WAR that lies beside the command-line jar in {@code home}. */
    public Server(Path home, Map<String, String> settings, int port, String root, String... options) {
        this.port = port;
        this.root = root;
        this.log = Folders.io(() ->
                Files.createTempFile(Files.createDirectories(Path.of("target", "server-logs")), "server", ".log"));
        ProcessBuilder builder = new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Xmx64m",
                "-XX:TieredStopAtLevel=1",
                "-jar",
                home.resolve("graphkeep-cli.jar").toString(),
                "serve",
                "--server",
                System.getProperty("graphkeep.server", "payara"),
                "--port",
                String.valueOf(port),
                "--context-root",
                root);
        builder.command().addAll(List.of(options));
        builder.environment().keySet().removeIf(name -> name.startsWith("GRAPH_"));
        builder.environment().put("JAVA_OPTS", "-Xmx512m -XX:TieredStopAtLevel=1 -XX:+UseSerialGC");
        builder.environment().putAll(settings);
        this.process = Folders.io(builder.redirectErrorStream(true).redirectOutput(log.toFile())::start);
    }

    /** Starts a server on a free port, and does not wait for it. */
    public static Server launch(Map<String, String> settings) {
        return new Server(settings, freePort(), "/");
    }

    public static boolean isLiberty() {
        return "liberty".equals(System.getProperty("graphkeep.server"));
    }

    /**
     * A server takes seconds to bind its port. One that the system chose could go to an outgoing connection meanwhile,
     * so these lie below that range, and each process of the tests counts on from a start of its own.
     */
    public static int freePort() {
        while (true) {
            int port = 12_000 + (int) ((ProcessHandle.current().pid() * 200 + PORTS_TRIED.getAndIncrement()) % 20_000);
            try (ServerSocket socket = new ServerSocket(port, 1, InetAddress.getLoopbackAddress())) {
                return socket.getLocalPort();
            } catch (BindException e) {
                // It is taken; the next may not be.
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }
    }

    /** Waits until the server is ready. */
    public Client client() {
        await().atMost(Duration.ofSeconds(150))
                .pollDelay(Duration.ZERO)
                .until(() -> output().contains("Graphkeep is ready") || !process.isAlive());
        assertThat(process.isAlive()).as(output()).isTrue();
        return new Client(URI.create("http://127.0.0.1:" + port + root.replaceFirst("/?$", "/")));
    }

    public String output() {
        return Folders.text(log);
    }

    /** Waits for a start that must fail, and returns its last line. */
    public String refusal() {
        assertThat(process.onExit().orTimeout(3, TimeUnit.MINUTES).join().exitValue())
                .isEqualTo(1);
        return output().lines().reduce("", (earlier, later) -> later);
    }

    /** Ends the server as {@code kill -9} does. */
    public void kill() {
        process.descendants().forEach(ProcessHandle::destroyForcibly);
        process.onExit().join();
    }

    @Override
    public void close() {
        process.destroy();
        process.onExit().join();
    }

    public int port() {
        return port;
    }

    /** The id of the application server's own process. */
    public long pid() {
        return process.children().findFirst().orElseThrow().pid();
    }
}
