package dev.graphkeep.testing;

import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.logging.Level;
import java.util.logging.Logger;

/** A database of its own in a real PostgreSQL, which is started once and stops with the tests. */
public record Postgres(String name) {
    /** Held, so that its level stays. The server's every line of output goes through it. */
    private static final Logger OUTPUT = Logger.getLogger("io.zonky");

    static {
        OUTPUT.setLevel(Level.WARNING);
    }

    private static final EmbeddedPostgres SERVER = Folders.io(() -> builder().start());

    static EmbeddedPostgres.Builder builder() {
        return EmbeddedPostgres.builder()
                .setServerConfig("listen_addresses", "127.0.0.1")
                .setServerConfig("fsync", "on")
                .setServerConfig("synchronous_commit", "on")
                .setLocaleConfig("locale", "C");
    }

    public static Postgres create() {
        Postgres database = new Postgres("t" + UUID.randomUUID().toString().replace("-", ""));
        new Postgres("postgres").sql("create database " + database.name);
        return database;
    }

    public static int port() {
        return SERVER.getPort();
    }

    public String url() {
        return urlThrough(port());
    }

    public String urlThrough(int port) {
        return "jdbc:postgresql://127.0.0.1:" + port + "/" + name + "?user=postgres&sslmode=disable";
    }

    /** Runs a statement, and returns the first column of any rows. */
    public List<String> sql(String sql) {
        try (Connection connection = DriverManager.getConnection(url());
                Statement statement = connection.createStatement()) {
            List<String> values = new ArrayList<>();
            for (ResultSet rows = statement.execute(sql) ? statement.getResultSet() : null;
                    rows != null && rows.next(); ) {
                values.add(rows.getString(1));
            }
            return values;
        } catch (SQLException e) {
            throw new AssertionError(e);
        }
    }
}
