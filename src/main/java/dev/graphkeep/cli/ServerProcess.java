package dev.graphkeep.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.graphkeep.disk.Disk;
import dev.graphkeep.setup.Graphkeep;
import java.io.IOException;
import java.net.HttpURLConnection;
import java.net.Proxy;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** An application server in a child process, with a scratch folder of its own. It stops when this process does. */
final class ServerProcess implements AutoCloseable {
    private static final Duration LONGEST_START = Duration.ofMinutes(10);
    private static final Duration LONGEST_STOP = Duration.ofMinutes(2);

    private static final Pattern DEPLOYMENT_FAILED = Pattern.compile("Exception while loading the app|CWWKZ000[24]E");

    /** What Payara says at every start or stop, whatever its log levels are. */
    private static final Pattern ROUTINE = Pattern.compile(
            "^\\S+ \\S+ INFO (Created virtual server|Virtual server|Invalid Session Management|Loading application) |^JdbcRuntimeExtension,");

    private final Path folder;
    private final Process process;
    private volatile @Nullable String refusal;
    private volatile boolean stopping;

    ServerProcess(AppServer server, AppServer.Site site, Consumer<String> output) throws IOException {
        this.folder = Files.createTempDirectory("graphkeep-server");
        try {
            ProcessBuilder builder =
                    new ProcessBuilder(command(server.prepare(site, folder))).redirectErrorStream(true);
            builder.environment().put("WLP_USER_DIR", folder.toString());
            this.process = builder.start();
        } catch (IOException | RuntimeException e) {
            Disk.deleteTree(folder);
            throw e;
        }
        Runtime.getRuntime().addShutdownHook(new Thread(this::close));
        Thread relay = new Thread(() -> process.inputReader(UTF_8).lines().forEach(line -> relay(line, output)));
        relay.setDaemon(true);
        relay.start();
    }

    private static List<String> command(List<String> arguments) {
        List<String> command = new ArrayList<>(
                List.of(Path.of(System.getProperty("java.home"), "bin", "java").toString(), "-Dfile.encoding=UTF-8"));
        command.addAll(
                Arrays.stream(requireNonNullElse(System.getenv("JAVA_OPTS"), "").split("\\s+"))
                        .filter(option -> !option.isEmpty())
                        .toList());
        System.getProperties().stringPropertyNames().stream()
                .filter(name -> name.startsWith("graph.") || name.startsWith("mp."))
                .forEach(name -> command.add("-D" + name + "=" + System.getProperty(name)));
        command.addAll(arguments);
        return command;
    }

    /** Once Graphkeep has said why it cannot start, the server's stack traces add nothing. */
    private void relay(String line, Consumer<String> output) {
        if (refusal == null && line.contains(Graphkeep.CANNOT_START)) {
            refusal = line.substring(line.indexOf(Graphkeep.CANNOT_START) + Graphkeep.CANNOT_START.length());
        } else if (refusal == null && !line.isBlank() && !ROUTINE.matcher(line).find()) {
            output.accept(line);
            refusal = DEPLOYMENT_FAILED.matcher(line).find()
                    ? "The application did not deploy; the lines above say why"
                    : null;
        }
    }

    /** Waits until the address gives one of Graphkeep's own answers. */
    void awaitReady(URI address) throws InterruptedException {
        Instant giveUp = Instant.now().plus(LONGEST_START);
        while (!answers(address)) {
            boolean exited = process.waitFor(200, TimeUnit.MILLISECONDS);
            String reason = refusal;
            if (reason != null) {
                throw new CommandFailed(reason);
            }
            if (exited || Instant.now().isAfter(giveUp)) {
                throw new CommandFailed("The server stopped before it was ready");
            }
        }
    }

    private static boolean answers(URI address) {
        try {
            HttpURLConnection connection = (HttpURLConnection) address.toURL().openConnection(Proxy.NO_PROXY);
            connection.setConnectTimeout(1000);
            connection.setReadTimeout(10_000);
            boolean ours = connection.getResponseCode() < 404
                    && String.valueOf(connection.getContentType()).startsWith("application/json");
            connection.disconnect();
            return ours;
        } catch (IOException e) {
            return false;
        }
    }

    /** Waits for the server to end. Being told to, as by Ctrl-C, is no failure. */
    int awaitExit() throws InterruptedException {
        int code = process.waitFor();
        if (!stopping && !Set.of(0, 130, 143).contains(code)) {
            throw new CommandFailed("The server ended with exit code " + code);
        }
        return 0;
    }

    /** Asks the server to stop, which lets it finish its saves and sync its files. */
    @Override
    public synchronized void close() {
        stopping = true;
        // Through the handle, which leaves the output open for the server's last lines.
        process.toHandle().destroy();
        try {
            if (!process.waitFor(LONGEST_STOP.toSeconds(), TimeUnit.SECONDS)) {
                process.destroyForcibly().waitFor();
            }
            Disk.deleteTree(folder);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        } catch (IOException e) {
            System.err.println("graphkeep: " + folder + " could not be removed: " + Disk.describe(e));
        }
    }
}
