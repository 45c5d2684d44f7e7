package dev.graphkeep.database;

import com.zaxxer.hikari.HikariConfig;
import com.zaxxer.hikari.HikariDataSource;
import java.sql.Connection;
import java.sql.SQLException;
import org.jspecify.annotations.Nullable;
import org.postgresql.PGConnection;

/**
 * Graphkeep's own connection pool. Behind PgBouncer in transaction mode, each transaction may run on another of the
 * database's connections, so there no statement is prepared under a name.
 */
final class Pool extends HikariDataSource {
    /** Null until the first connection has shown it. */
    private volatile @Nullable Boolean behindPooler;

    Pool(HikariConfig config) {
        super(config);
    }

    @Override
    public Connection getConnection() throws SQLException {
        Connection connection = super.getConnection();
        try {
            if (behindPooler == null) {
                behindPooler = !Database.keepsSession(connection);
            }
            if (behindPooler) {
                connection.unwrap(PGConnection.class).setPrepareThreshold(0);
            }
            return connection;
        } catch (SQLException e) {
            connection.close();
            throw e;
        }
    }
}
