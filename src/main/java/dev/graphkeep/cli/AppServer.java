package dev.graphkeep.cli;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.UUID;

/** The application servers that {@code serve} can run, and how each is started. */
enum AppServer {
    PAYARA("Payara Micro", "servers/payara-micro.jar", "mvn package") {
        @Override
        List<String> prepare(Site site, Path folder) throws IOException {
            String listener =
                    "set configs.config.server-config.network-config.network-listeners.network-listener.http-listener.";
            Path preboot = Files.writeString(folder.resolve("preboot.txt"), listener + "address=" + site.host() + "\n");
            StringBuilder commands = new StringBuilder();
            for (Path file : site.config()) {
                commands.append(Files.readString(file)).append('\n');
            }
            Path postboot = Files.writeString(folder.resolve("postboot.txt"), commands);
            // Payara's strict check refuses every header byte above 127, and with them authors' names in UTF-8.
            return List.of(
                    "-Dorg.glassfish.grizzly.http.STRICT_HEADER_VALUE_VALIDATION_RFC_9110=false",
                    "-jar",
                    launcher(site).toString(),
                    "--noHazelcast",
                    "--disablephonehome",
                    "--prebootcommandfile",
                    preboot.toString(),
                    "--postbootcommandfile",
                    postboot.toString(),
                    "--port",
                    String.valueOf(site.port()),
                    "--logproperties",
                    extract("payara-logging.properties", folder.resolve("logging.properties"))
                            .toString(),
                    "--rootdir",
                    Files.createDirectory(folder.resolve("payara")).toString(),
                    "--deploy",
                    copyWar(site, folder).toString(),
                    "--contextroot",
                    site.contextRoot());
        }
    },

    LIBERTY("Open Liberty", "servers/wlp/bin/tools/ws-server.jar", "mvn -Pliberty package") {
        @Override
        List<String> prepare(Site site, Path folder) throws IOException {
            Path server = folder.resolve("servers/graphkeep");
            extract("/liberty/server.xml", server.resolve("server.xml"));
            extract("/liberty/bootstrap.properties", server.resolve("bootstrap.properties"));
            extract("/openliberty-config/graphkeep.xml", server.resolve("configDropins/defaults/graphkeep.xml"));
            if (site.tokens()) {
                extract(
                        "/openliberty-config/graphkeep-jwt.xml",
                        server.resolve("configDropins/defaults/graphkeep-jwt.xml"));
            }
            for (Path file : site.config()) {
                Files.copy(
                        file,
                        Files.createDirectories(server.resolve("configDropins/overrides"))
                                .resolve(file.getFileName()));
            }
            copyWar(site, Files.createDirectory(server.resolve("apps")));
            return List.of(
                    "-javaagent:" + launcher(site).resolveSibling("ws-javaagent.jar"),
                    "-Djava.awt.headless=true",
                    "-Dgraphkeep.host=" + site.host(),
                    "-Dgraphkeep.port=" + site.port(),
                    "-Dgraphkeep.keyStorePassword=" + UUID.randomUUID(),
                    "-Dgraphkeep.contextRoot=" + site.contextRoot(),
                    "@" + site.home().resolve("servers/wlp/lib/platform/java/java9.options"),
                    "-jar",
                    launcher(site).toString(),
                    "graphkeep");
        }
    };

    private final String title;
    private final String launcher;
    private final String fetchCommand;

    AppServer(String title, String launcher, String fetchCommand) {
        this.title = title;
        this.launcher = launcher;
        this.fetchCommand = fetchCommand;
    }

    /**
     * Where to serve.
     *
     * @param home the folder with the WAR, and the servers in {@code servers/}
     */
    record Site(Path home, String host, int port, String contextRoot, boolean tokens, List<Path> config) {}

    String title() {
        return title;
    }

    /** Writes the server's configuration into an empty folder, and returns the arguments for {@code java}. */
    abstract List<String> prepare(Site site, Path folder) throws IOException;

    final Path launcher(Site site) {
        return existing(site.home().resolve(launcher));
    }

    /** The server gets a copy, so that a new build does not change the WAR under it. */
    final Path copyWar(Site site, Path folder) throws IOException {
        return Files.copy(existing(site.home().resolve("graphkeep.war")), folder.resolve("graphkeep.war"));
    }

    private Path existing(Path file) {
        if (!Files.exists(file)) {
            throw new CommandFailed(
                    file + " is missing. Use bin/graphkeep serve, or copy it from target/ after " + fetchCommand);
        }
        return file;
    }

    private static Path extract(String resource, Path target) throws IOException {
        Files.createDirectories(requireNonNull(target.getParent()));
        try (InputStream content = requireNonNull(AppServer.class.getResourceAsStream(resource), resource)) {
            Files.copy(content, target);
        }
        return target;
    }
}
