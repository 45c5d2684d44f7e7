package dev.graphkeep.testing;

import static org.awaitility.Awaitility.await;

import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import org.postgresql.PGConnection;

/** A PostgreSQL server for one test, which may crash or restore it. */
public final class OwnPostgres implements AutoCloseable {
    private final Path folder;
    private final int port = Server.freePort();
    private EmbeddedPostgres server;

    /** Keeps its files below a folder. */
    public OwnPostgres(Path folder) throws IOException {
        this.folder = folder;
        server = start();
    }

    /** Uncommitted work stays out of the write-ahead log for as long as PostgreSQL allows. */
    private EmbeddedPostgres start() throws IOException {
        return Postgres.builder()
                .setPort(port)
                .setDataDirectory(folder.resolve("data"))
                .setCleanDataDirectory(false)
                .setServerConfig("wal_writer_delay", "10s")
                .setServerConfig("bgwriter_delay", "10s")
                .setServerConfig("wal_level", "minimal")
                .setServerConfig("max_wal_senders", "0")
                .setServerConfig("autovacuum", "off")
                .start();
    }

    /** Stops the server, copies its files, and starts it again. */
    public void backUp() throws IOException {
        server.close();
        Folders.copy(folder.resolve("data"), folder.resolve("backup"));
        server = start();
    }

    /** Stops the server, and starts it on the backup. */
    public void restore() throws IOException {
        server.close();
        Folders.delete(folder.resolve("data"));
        Files.setPosixFilePermissions(
                Files.move(folder.resolve("backup"), folder.resolve("data")),
                PosixFilePermissions.fromString("rwx------"));
        server = start();
    }

    public int port() {
        return port;
    }

    public String url() {
        return new Postgres("postgres").urlThrough(port());
    }

    /**
     * Kills one of the server's processes, after which it drops all that it has in memory and recovers from its log.
     */
    public void crash() throws SQLException {
        try (Connection connection = DriverManager.getConnection(url())) {
            ProcessHandle backend = ProcessHandle.of(
                            connection.unwrap(PGConnection.class).getBackendPID())
                    .orElseThrow();
            try (Connection witness = DriverManager.getConnection(url())) {
                backend.destroyForcibly();
                await().until(() -> !witness.isValid(1));
            }
        }
        await().ignoreExceptions()
                .untilAsserted(() -> DriverManager.getConnection(url()).close());
    }

    @Override
    public void close() throws IOException {
        server.close();
    }
}
