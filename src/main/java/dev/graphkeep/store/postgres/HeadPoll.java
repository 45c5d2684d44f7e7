package dev.graphkeep.store.postgres;

import dev.graphkeep.history.GraphKey;
import dev.graphkeep.store.Observers;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds other servers' commits where LISTEN cannot be used, by comparing a digest of each head row with the last. */
final class HeadPoll {
    private static final long LEAST_PAUSE = TimeUnit.SECONDS.toNanos(1);

    /** With very many graphs, the pause is this many times as long as the query. */
    private static final int PAUSE_FACTOR = 20;

    private final Observers observers;
    private @Nullable Map<GraphKey, String> last;
    private volatile long next = System.nanoTime();

    HeadPoll(Observers observers) {
        this.observers = observers;
    }

    boolean isDue() {
        return System.nanoTime() - next >= 0;
    }

    /** For one thread at a time. */
    void run(Connection connection) throws SQLException {
        long start = System.nanoTime();
        Map<GraphKey, String> now = new HashMap<>();
        try (Statement statement = connection.createStatement();
                ResultSet rows = statement.executeQuery(
                        "select account_id, graph_id, substr(sha256(convert_to(entry, 'UTF8')), 1, 8) from graph_heads")) {
            while (rows.next()) {
                now.put(new GraphKey(rows.getString(1), rows.getString(2)), rows.getString(3));
            }
        }
        next = System.nanoTime() + Math.max(LEAST_PAUSE, PAUSE_FACTOR * (System.nanoTime() - start));
        Map<GraphKey, String> before = last;
        last = now;
        if (before == null) {
            observers.missedSome();
            return;
        }
        Stream.concat(before.keySet().stream(), now.keySet().stream())
                .filter(key -> !Objects.equals(before.get(key), now.get(key)))
                .distinct()
                .forEach(key -> observers.changed(key, null));
    }
}
