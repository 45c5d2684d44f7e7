package dev.graphkeep.database;

import dev.graphkeep.store.StoreException;
import java.sql.SQLException;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;

/** Turns what the driver throws into the store's outcomes, in words that name no host and quote no data. */
final class SqlFailures {
    private SqlFailures() {}

    static StoreException translate(Exception failure) {
        String state = state(failure);
        if (state.equals("57014") || state.equals("55P03") || state.equals("40P01")) {
            return new StoreException.LockTimeout(
                    "Gave up waiting for another server's transaction on this graph (GRAPH_LOCK_TIMEOUT_MS)");
        }
        if (state.isEmpty() || state.matches("(08|28|3D|57).*|53300|42P01")) {
            return new StoreException.Unavailable("The database is unavailable: " + reason(failure), failure);
        }
        return new StoreException.PersistFailed(reason(failure), failure);
    }

    static String reason(Exception failure) {
        String state = state(failure);
        if (state.isEmpty() || state.startsWith("08")) {
            return "it cannot be reached";
        }
        return String.valueOf(deepest(failure).map(SQLException::getMessage).orElse(""))
                        .lines()
                        .findFirst()
                        .orElse("") + " (SQLSTATE " + state + ")";
    }

    private static String state(Exception failure) {
        return deepest(failure).map(SQLException::getSQLState).orElse("");
    }

    private static Optional<SQLException> deepest(Throwable failure) {
        return Stream.iterate(failure, Objects::nonNull, Throwable::getCause)
                .filter(cause -> cause instanceof SQLException e && e.getSQLState() != null)
                .map(SQLException.class::cast)
                .reduce((outer, inner) -> inner);
    }
}
