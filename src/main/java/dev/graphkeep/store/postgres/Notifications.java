package dev.graphkeep.store.postgres;

import dev.graphkeep.database.Database;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.store.Observers;
import dev.graphkeep.store.StoreException;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Arrays;
import java.util.concurrent.Executor;
import java.util.concurrent.Semaphore;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.postgresql.PGConnection;
import org.postgresql.PGNotification;

/** Hears of other servers' commits: through LISTEN on a connection of its own, or else by polling. */
final class Notifications {
    static final String ANNOUNCEMENTS = "graphkeep_announcements";

    private static final Logger LOG = Logger.getLogger(Notifications.class.getName());

    private final Database database;
    private final Observers observers;
    private final Executor executor;
    private final Semaphore idle = new Semaphore(1);
    private final HeadPoll poll;
    private boolean polling;
    private volatile boolean stopped;

    Notifications(Database database, Observers observers, Executor executor) {
        this.database = database;
        this.observers = observers;
        this.executor = executor;
        this.poll = new HeadPoll(observers);
    }

    /** Starts listening, unless that is under way. */
    void keepListening() {
        if (!stopped && poll.isDue() && idle.tryAcquire()) {
            executor.execute(() -> {
                try (Connection connection = database.connect()) {
                    if (!polling && !Database.keepsSession(connection)) {
                        LOG.info(
                                "A pooler or the server's data source rules out LISTEN, so other servers' commits are found by polling");
                        polling = true;
                    }
                    if (polling) {
                        poll.run(connection);
                    } else {
                        listen(connection);
                    }
                } catch (SQLException | StoreException e) {
                    LOG.log(Level.FINE, "Listening will start again", e);
                } finally {
                    idle.release();
                }
            });
        }
    }

    private void listen(Connection connection) throws SQLException {

        try (Statement statement = connection.createStatement()) {
            statement.execute("listen graphkeep; listen " + ANNOUNCEMENTS);
            observers.missedSome();
            while (!stopped) {
                PGNotification[] heard = connection.unwrap(PGConnection.class).getNotifications(500);
                if (heard.length == 0) {
                    // Through the pool's wrapper, so that a dead connection is noticed and dropped.
                    statement.execute("");
                }
                Arrays.stream(heard)
                        .filter(each -> each.getName().equals(ANNOUNCEMENTS))
                        .forEach(each -> observers.announced(each.getParameter()));
                Arrays.stream(heard)
                        .filter(each -> !each.getName().equals(ANNOUNCEMENTS))
                        .map(each -> each.getParameter().split(" ", -1))
                        .filter(parts -> parts.length == 2 && GraphKey.isName(parts[0]) && GraphKey.isName(parts[1]))
                        .map(parts -> new GraphKey(parts[0], parts[1]))
                        .distinct()
                        .forEach(key -> observers.changed(key, null));
            }
            statement.execute("unlisten *");
        }
    }

    void stop() {
        stopped = true;
    }
}
