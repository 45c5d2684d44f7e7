package dev.graphkeep.testing;

import static org.awaitility.Awaitility.await;

import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import java.io.IOException;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import org.postgresql.PGConnection;

/** A PostgreSQL server for one test, which may crash it. */
public final class OwnPostgres implements AutoCloseable {
    private final EmbeddedPostgres server;

    /** Uncommitted work stays out of the write-ahead log for as long as PostgreSQL allows. */
    public OwnPostgres() throws IOException {
        server = Postgres.builder()
                .setServerConfig("wal_writer_delay", "10s")
                .setServerConfig("bgwriter_delay", "10s")
                .setServerConfig("wal_level", "minimal")
                .setServerConfig("max_wal_senders", "0")
                .setServerConfig("autovacuum", "off")
                .start();
    }

    public int port() {
        return server.getPort();
    }

    public String url() {
        return new Postgres("postgres").urlThrough(port());
    }

    /** Kills one of the server's processes, after which it drops all that it has in memory and recovers from its log. */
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
