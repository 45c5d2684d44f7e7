package dev.graphkeep.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.nio.file.Files;
import java.nio.file.Path;

/** The real PgBouncer in transaction mode, with few server connections, in front of the tests' PostgreSQL. */
public final class PgBouncer implements AutoCloseable {
    private final int port = Server.freePort();
    private final Process process;

    public PgBouncer() {
        Path folder = Folders.scratch("pgbouncer");
        Folders.write(
                folder.resolve("pgbouncer.ini"),
                """
    [databases]
    * = host=127.0.0.1 port=%d user=postgres
    [pgbouncer]
    listen_addr = 127.0.0.1
    listen_port = %d
    unix_socket_dir =
    auth_type = any
    pool_mode = transaction
    default_pool_size = 3
    server_round_robin = 1
    """.formatted(Postgres.port(), port)
                        + (System.getProperty("user.name").equals("root") ? "user = nobody\n" : ""));
        String program = Files.isExecutable(Path.of("/usr/sbin/pgbouncer")) ? "/usr/sbin/pgbouncer" : "pgbouncer";
        Path log = folder.resolve("log");
        process = Folders.io(
                new ProcessBuilder(program, folder.resolve("pgbouncer.ini").toString())
                        .redirectErrorStream(true)
                        .redirectOutput(log.toFile())::start);
        await().untilAsserted(() -> assertThat(Folders.text(log)).contains("process up"));
    }

    public int port() {
        return port;
    }

    @Override
    public void close() {
        process.destroyForcibly().onExit().join();
    }
}
