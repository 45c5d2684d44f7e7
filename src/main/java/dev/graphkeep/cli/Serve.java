package dev.graphkeep.cli;

import static java.util.Objects.requireNonNull;

import dev.graphkeep.setup.AccessSettings;
import dev.graphkeep.setup.Settings;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.net.URISyntaxException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code graphkeep serve}: runs the WAR on an application server, in a child process, until it is told to stop. */
@Command(name = "serve", description = "Run the server in the foreground. Ctrl-C stops it.", showDefaultValues = true)
final class Serve extends Subcommand {
    @Option(
            names = "--server",
            paramLabel = "payara|liberty",
            description = "The application server.",
            defaultValue = "payara")
    private AppServer server;

    @Option(names = "--port", description = "The port to listen on.", defaultValue = "3010")
    private int port;

    @Option(names = "--host", description = "The address to listen on.", defaultValue = "127.0.0.1")
    private String host;

    @Option(names = "--context-root", description = "The path to serve below.", defaultValue = "/")
    private String contextRoot;

    @Option(
            names = "--server-config",
            paramLabel = "FILE",
            description = "More configuration: asadmin commands for Payara, a drop-in for Liberty.")
    private List<Path> serverConfig = new ArrayList<>();

    @Override
    public Integer call() throws IOException, InterruptedException, URISyntaxException {
        Settings settings = settings();
        InetAddress address = freeAddress();
        if (settings.access().mode() == AccessSettings.Mode.JWT
                && (source().text("MP_JWT_VERIFY_ISSUER").isEmpty()
                        || source().text("MP_JWT_VERIFY_PUBLICKEY_LOCATION")
                                .or(() -> source().text("MP_JWT_VERIFY_PUBLICKEY"))
                                .isEmpty())) {
            throw new CommandFailed(
                    "GRAPH_AUTH=jwt needs MP_JWT_VERIFY_ISSUER and MP_JWT_VERIFY_PUBLICKEY_LOCATION; see docs/access.md");
        }
        if (!contextRoot.matches("/|(/[\\w.-]+)+/?")) {
            throw new CommandFailed("--context-root must be a path such as /graphkeep");
        }
        String root = contextRoot.replaceFirst("/$", "");
        Path home = requireNonNull(Path.of(Serve.class
                        .getProtectionDomain()
                        .getCodeSource()
                        .getLocation()
                        .toURI())
                .getParent());
        String reachable = address.isAnyLocalAddress() ? "127.0.0.1" : address.getHostAddress();
        try (ServerProcess process = new ServerProcess(
                server,
                new AppServer.Site(
                        home,
                        address.getHostAddress(),
                        port,
                        root.isEmpty() ? "/" : root,
                        settings.access().mode() == AccessSettings.Mode.JWT,
                        serverConfig),
                this::print)) {
            print("Starting Graphkeep on " + server.title() + " ...");
            process.awaitReady(new URI("http", null, reachable, port, root + "/api/templates", null, null));
            print("Graphkeep is ready at "
                    + new URI(
                            "http",
                            null,
                            reachable.equals("127.0.0.1") ? "localhost" : reachable,
                            port,
                            root,
                            null,
                            null));
            print("Data: "
                    + (settings.engine().hasStore()
                            ? settings.store().location() + " ("
                                    + settings.store().name() + ")"
                            : "none, since GRAPH_ROLE is engine"));
            if (!address.isLoopbackAddress() && settings.access().mode() == AccessSettings.Mode.LOCAL) {
                print("GRAPH_AUTH is local, so callers on other machines are refused; see docs/access.md");
            }
            return process.awaitExit();
        }
    }

    private InetAddress freeAddress() {
        if (port < 1 || port > 65535) {
            throw new CommandFailed("--port must be from 1 to 65535");
        }
        try (ServerSocket probe = new ServerSocket(port, 1, InetAddress.getByName(host))) {
            return probe.getInetAddress();
        } catch (IOException e) {
            throw new CommandFailed(
                    String.valueOf(e.getMessage()).contains("in use")
                            ? "Port " + port + " is already in use on " + host
                                    + ". Stop what is using it, or choose another with --port"
                            : "Cannot listen on " + host + " port " + port + ": " + e.getMessage());
        }
    }
}
