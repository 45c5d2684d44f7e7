package dev.graphkeep.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.graphkeep.testing.Folders;
import dev.graphkeep.testing.Server;
import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The WAR on a server with a 1 GB heap. {@code -Dbench.jfr} records a profile into {@code target/bench}. */
final class Rig implements AutoCloseable {
    private static final Path HOME = Folders.io(Rig::install);

    private final Path data = folder();
    private final Server server;
    private final double startSeconds;

    Rig(String name, Map<String, String> settings) {
        Map<String, String> all = new HashMap<>(settings);
        all.put("GRAPH_DATA_PATH", data.toString());
        all.put(
                "JAVA_OPTS",
                "-Xmx1g"
                        + (Boolean.getBoolean("bench.jfr")
                                ? " -XX:StartFlightRecording=settings=profile,filename=" + HOME.resolve(name + ".jfr")
                                : ""));
        long start = System.nanoTime();
        server = new Server(HOME, all, Server.freePort(), "/");
        server.client();
        startSeconds = (System.nanoTime() - start) / 1e9;
    }

    private static Path install() throws IOException {
        Path home = Path.of("target", "bench").toAbsolutePath();
        Folders.delete(home);
        Files.createDirectories(home);
        Files.createSymbolicLink(home.resolve("servers"), home.resolveSibling("servers"));
        for (String name : List.of("graphkeep.war", "graphkeep-cli.jar")) {
            Files.copy(home.resolveSibling(name), home.resolve(name));
        }
        try (FileSystem war = FileSystems.newFileSystem(home.resolve("graphkeep.war"))) {
            for (Class<?> added : List.of(FixedBytes.class, FixedBytes.Resource.class)) {
                String file = added.getName().replace('.', '/') + ".class";
                Folders.write(
                        war.getPath("WEB-INF/classes", file), Folders.bytes(Path.of("target/test-classes", file)));
            }
        }
        return home;
    }

    /** A new folder on the project's disk, since the system's temporary one may be in memory. */
    static Path folder() {
        return Folders.io(() -> Files.createTempDirectory(HOME, "data"));
    }

    Wire connect() {
        return new Wire(server.port());
    }

    Path data() {
        return data;
    }

    double startSeconds() {
        return startSeconds;
    }

    /** The bytes of live objects, after a full collection. */
    long liveHeap() throws IOException {
        Process jcmd = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "jcmd").toString(),
                        String.valueOf(server.pid()),
                        "GC.class_histogram")
                .start();
        String histogram = new String(jcmd.getInputStream().readAllBytes(), UTF_8).strip();
        return Long.parseLong(histogram.substring(histogram.lastIndexOf(' ') + 1));
    }

    @Override
    public void close() {
        server.close();
        Folders.delete(data);
    }

    int port() {
        return server.port();
    }
}
