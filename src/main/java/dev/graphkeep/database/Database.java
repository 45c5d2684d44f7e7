package dev.graphkeep.database;

import com.zaxxer.hikari.HikariConfig;
import com.zaxxer.hikari.HikariDataSource;
import dev.graphkeep.document.Text;
import dev.graphkeep.store.StoreException;
import jakarta.persistence.PersistenceException;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Function;
import java.util.logging.Level;
import java.util.logging.Logger;
import javax.naming.InitialContext;
import javax.naming.NamingException;
import javax.sql.DataSource;
import org.flywaydb.core.Flyway;
import org.flywaydb.core.api.FlywayException;
import org.flywaydb.core.api.MigrationState;
import org.hibernate.SessionFactory;
import org.hibernate.StatelessSession;
import org.hibernate.cfg.Configuration;
import org.hibernate.type.descriptor.WrapperOptions;
import org.hibernate.type.descriptor.java.JavaType;
import org.hibernate.type.format.FormatMapper;
import org.jspecify.annotations.Nullable;
import org.postgresql.PGConnection;

/**
 * A PostgreSQL database. It is first reached, and migrated, when it is first used, so a server can start while it is
 * down.
 */
public final class Database implements AutoCloseable {
    private final DataSource source;
    private final SessionFactory sessions;
    private final @Nullable HikariDataSource pool;
    private final ReentrantLock migrating = new ReentrantLock();
    private volatile boolean migrated;
    private volatile boolean mayMigrate = true;

    private Database(DataSource source, @Nullable HikariDataSource pool, List<Class<?>> entities) {
        this.source = source;
        this.pool = pool;
        Configuration configuration = new Configuration()
                .setProperty("jakarta.persistence.database-product-name", "PostgreSQL")
                .setProperty("jakarta.persistence.database-major-version", "13")
                .setProperty("hibernate.boot.allow_jdbc_metadata_access", "false")
                .setProperty(
                        "hibernate.transaction.jta.platform",
                        "org.hibernate.engine.transaction.jta.platform.internal.NoJtaPlatform")
                .setProperty("jakarta.persistence.validation.mode", "none");
        // No column needs one, and Hibernate's own would load Payara's Jackson modules, which do not match ours.
        List.of("hibernate.type.xml_format_mapper", "hibernate.type.json_format_mapper")
                .forEach(name -> configuration.getProperties().put(name, new NoMapper()));
        configuration.getProperties().put("hibernate.connection.datasource", source);
        entities.forEach(configuration::addAnnotatedClass);
        this.sessions = configuration.buildSessionFactory();
    }

    /** Opens a pool of its own on a JDBC URL. What the URL says overrides the time-outs here. */
    public static Database at(String url, Optional<String> user, Optional<String> password, List<Class<?>> entities) {
        HikariConfig config = new HikariConfig();
        config.setDriverClassName("org.postgresql.Driver");
        config.setJdbcUrl(url);
        user.ifPresent(config::setUsername);
        password.ifPresent(config::setPassword);
        config.setPoolName("graphkeep");
        config.setMaximumPoolSize(16);
        config.setMinimumIdle(0);
        config.setConnectionTimeout(2000);
        config.setValidationTimeout(1000);
        config.setInitializationFailTimeout(-1);
        // Without the server's details, an error cannot quote a graph's content into a log.
        Map.of(
                        "connectTimeout",
                        "2",
                        "socketTimeout",
                        "60",
                        "tcpKeepAlive",
                        "true",
                        "logServerErrorDetail",
                        "false",
                        "ApplicationName",
                        "graphkeep")
                .forEach(config::addDataSourceProperty);
        HikariDataSource pool = new Pool(config);
        return new Database(pool, pool, entities);
    }

    /** Uses one of the application server's data sources. */
    @SuppressWarnings("BanJNDI") // The name is a setting, and never comes from a request.
    public static Database named(String jndiName, List<Class<?>> entities) {
        try {
            return new Database(InitialContext.<DataSource>doLookup(jndiName), null, entities);
        } catch (NamingException | ClassCastException e) {
            throw new StoreException.Refused(
                    "GRAPH_DB_JNDI is " + Text.quote(jndiName) + ", but the server has no data source of that name");
        }
    }

    /** Has this database refuse a schema that is missing or old, where it would otherwise migrate it. */
    public Database withoutMigrating() {
        mayMigrate = false;
        return this;
    }

    /** Runs queries, each of which sees what was committed before it. */
    public <T> T read(Function<StatelessSession, T> work) {
        return onConnection((connection, session) -> work.apply(session));
    }

    /** Runs work in one transaction. If the connection fails during the commit, {@link CommitInDoubt} says so. */
    public <T> T write(Function<StatelessSession, T> work) {
        return onConnection((connection, session) -> {
            connection.setAutoCommit(false);
            try {
                T result = work.apply(session);
                commit(connection);
                return result;
            } finally {
                reset(connection);
            }
        });
    }

    /** A commit was sent, and no answer to it came. */
    public static final class CommitInDoubt extends RuntimeException {
        CommitInDoubt(SQLException cause) {
            super(cause.getMessage(), cause);
        }
    }

    private static void commit(Connection connection) {
        try {
            connection.commit();
        } catch (SQLException e) {
            throw new CommitInDoubt(e);
        }
    }

    private static void reset(Connection connection) {
        try {
            connection.rollback();
            connection.setAutoCommit(true);
        } catch (SQLException e) {
            Logger.getLogger(Database.class.getName()).log(Level.FINE, "The pool will drop the connection", e);
        }
    }

    private static final class NoMapper implements FormatMapper {
        @Override
        public <T> T fromString(CharSequence text, JavaType<T> type, WrapperOptions options) {
            throw new UnsupportedOperationException();
        }

        @Override
        public <T> String toString(T value, JavaType<T> type, WrapperOptions options) {
            throw new UnsupportedOperationException();
        }
    }

    private interface Work<T> {
        T run(Connection connection, StatelessSession session) throws SQLException;
    }

    /** A failure to give the connection back must not turn a commit into an error. */
    private <T> T onConnection(Work<T> work) {
        List<T> result = new ArrayList<>();
        try (Connection connection = connect();
                StatelessSession session = sessions.openStatelessSession(connection)) {
            result.add(work.run(connection, session));
        } catch (SQLException | PersistenceException e) {
            if (result.isEmpty()) {
                throw SqlFailures.translate(e);
            }
        }
        return result.get(0);
    }

    /** A connection to a migrated database, for the caller to close. */
    public Connection connect() throws SQLException {
        if (!migrated) {
            // Trying the database first keeps callers from queueing here while it is down.
            source.getConnection().close();
            migrating.lock();
            try {
                if (!migrated) {
                    migrate();
                }
            } finally {
                migrating.unlock();
            }
        }
        return source.getConnection();
    }

    /** Whether a connection is known to stay with one process of the database. A pooler makes up its process id. */
    public static boolean keepsSession(Connection connection) throws SQLException {
        if (!connection.isWrapperFor(PGConnection.class)) {
            return false;
        }
        try (Statement statement = connection.createStatement();
                ResultSet process = statement.executeQuery("select pg_backend_pid()")) {
            return process.next()
                    && process.getInt(1)
                            == connection.unwrap(PGConnection.class).getBackendPID();
        }
    }

    private void migrate() {
        try {
            Flyway flyway = Flyway.configure(Database.class.getClassLoader())
                    .dataSource(source)
                    .table("graphkeep_schema_history")
                    .baselineOnMigrate(true)
                    .baselineVersion("0")
                    .failOnMissingLocations(true)
                    .load();
            if (Arrays.stream(flyway.info().all())
                    .anyMatch(migration -> migration.getState() == MigrationState.FUTURE_SUCCESS)) {
                throw new StoreException.Refused(
                        "The database's schema is newer than this Graphkeep knows; upgrade Graphkeep to open it");
            }
            if (mayMigrate) {
                flyway.migrate();
            } else if (flyway.info().pending().length > 0) {
                throw new StoreException.Refused(
                        flyway.info().applied().length == 0
                                ? "The database has no Graphkeep tables"
                                : "The database's schema is older than this Graphkeep's; start a server on it once");
            }
            migrated = true;
        } catch (FlywayException e) {
            throw new StoreException.Unavailable(
                    "The database's tables could not be set up: " + SqlFailures.reason(e), e);
        }
    }

    @Override
    public void close() {
        sessions.close();
        if (pool != null) {
            pool.close();
        }
    }
}
