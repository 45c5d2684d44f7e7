package dev.graphkeep.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A real nginx on loopback, in one process. */
public final class Nginx implements AutoCloseable {
    private final Process process;

    /** {@code locations} goes into its one server block. */
    public Nginx(int port, String locations) throws IOException {
        Path folder = Folders.scratch("nginx");
        String temporary = Stream.of("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
                .map(kind -> kind + "_temp_path " + folder.resolve(kind) + ";")
                .collect(Collectors.joining());
        Folders.write(
                folder.resolve("nginx.conf"),
                "daemon off; master_process off; pid " + folder.resolve("pid") + "; events {} http { access_log off; "
                        + temporary + " server { listen 127.0.0.1:" + port + ";\n" + locations + "\n} }");
        process = new ProcessBuilder(
                        Programs.find("nginx").toString(),
                        "-e",
                        "stderr",
                        "-c",
                        folder.resolve("nginx.conf").toString())
                .redirectErrorStream(true)
                .redirectOutput(folder.resolve("log").toFile())
                .start();
        await().until(() -> !process.isAlive() || Files.exists(folder.resolve("pid")));
        assertThat(process.isAlive()).as(Folders.text(folder.resolve("log"))).isTrue();
    }

    @Override
    public void close() {
        process.destroy();
        process.onExit().join();
    }
}
