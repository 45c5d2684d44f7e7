package dev.graphkeep.store.postgres;

import static dev.graphkeep.testing.Stores.KEY;
import static dev.graphkeep.testing.Stores.head;
import static dev.graphkeep.testing.Stores.numbered;
import static dev.graphkeep.testing.Stores.save;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.graphkeep.feed.Feed;
import dev.graphkeep.feed.Subscriber;
import dev.graphkeep.feed.Update;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.history.Head;
import dev.graphkeep.history.Standing;
import dev.graphkeep.journal.Journal;
import dev.graphkeep.setup.Graphkeep;
import dev.graphkeep.store.GraphStore;
import dev.graphkeep.store.StoreException;
import dev.graphkeep.testing.Folders;
import dev.graphkeep.testing.OwnPostgres;
import dev.graphkeep.testing.Postgres;
import dev.graphkeep.testing.Relay;
import dev.graphkeep.testing.Stores;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The database loses what it had, by a crash or a restore, under a store that keeps running. */
class BackInTimeTest {
    @Test
    void aCommitThatACrashLostIsNotConfirmedByAnotherWithItsTransactionId(@TempDir Path root)
            throws IOException, SQLException {
        try (OwnPostgres server = new OwnPostgres(root);
                Relay relay = new Relay(server.port());
                GraphStore direct = Stores.at(server.url());
                GraphStore store =
                        Stores.at(new Postgres("postgres").urlThrough(relay.port()) + "&prepareThreshold=0")) {
            save(direct, numbered(1));
            Head first = head(store);
            relay.set(new Relay.Trap("COMMIT", false, true));
            CompletableFuture<Head> saving = CompletableFuture.supplyAsync(
                    () -> Stores.saveOn(store, KEY, first, numbered(2), Stores.patiently()), Stores.ON_NEW_THREADS);
            await().pollInterval(Duration.ofMillis(5)).until(relay::isDown);
            server.crash();
            await().ignoreExceptions()
                    .until(() -> save(direct, GraphKey.of("other"), numbered(1)).version() > 0);
            relay.comeBack();
            assertThatThrownBy(saving::join).hasCauseInstanceOf(StoreException.class);
            assertThat(head(direct).version()).isEqualTo(1);
        }
    }

    /** What a subscriber is sent, as each update's type and data. */
    private static final class Heard implements Subscriber {
        private final List<String> updates = new CopyOnWriteArrayList<>();

        @Override
        public boolean isReady() {
            return true;
        }

        @Override
        public void send(Update update) {
            updates.add(update.type() + " " + UTF_8.decode(update.data().duplicate()));
        }

        @Override
        public void heartbeat() {}

        @Override
        public void close() {
            updates.add("closed");
        }
    }

    private static final List<String> TABLES = List.of("graph_heads", "pipeline_graphs", "graph_moves");

    /** After the restore, another server makes {@code saves} versions and {@code moves} moves before this one looks. */
    @ParameterizedTest
    @CsvSource({"0,0", "0,1", "0,2", "1,0", "3,0"})
    void theCacheAndSubscribersFollowARestoredBackup(int saves, int moves) {
        Postgres database = Postgres.create();
        try (GraphStore store = Stores.at(database.url());
                GraphStore other = Stores.at(database.url());
                Feed feed = new Feed(store, Runnable::run, new Feed.Timing(Duration.ofHours(1), Duration.ofHours(1)))) {
            save(store, numbered(1));
            save(store, numbered(2));
            backUp(database);
            Head lost = Stores.move(store, Standing.NEW.withActive(1));
            Heard heard = new Heard();
            feed.subscribe(KEY, lost.entry().position(), heard);
            restore(database);
            IntStream.range(0, saves).forEach(n -> save(other, numbered(7 + n)));
            IntStream.range(0, moves)
                    .forEach(n -> Stores.move(other, Standing.NEW.withActive(2).withDeleted(n == 0)));

            assertThat(head(store).entry()).isEqualTo(head(other).entry());
            feed.maintain();
            assertThat(heard.updates)
                    .satisfiesExactly(
                            update -> assertThat(update).contains("error", "HISTORY_CHANGED"),
                            update -> assertThat(update).isEqualTo("closed"));
            assertThat(save(store, numbered(3)).version()).isEqualTo(3 + saves);
        }
    }

    @Test
    void theStoreIsUnavailableWhileARestoreHasTakenItsTables() {
        Postgres database = Postgres.create();
        try (GraphStore store = Stores.at(database.url())) {
            save(store, numbered(1));
            database.sql("alter table graph_heads rename to away");
            assertThatThrownBy(() -> store.head(KEY))
                    .isInstanceOf(StoreException.Unavailable.class)
                    .hasMessageContaining("graph_heads");
            database.sql("alter table away rename to graph_heads");
            assertThat(head(store).version()).isEqualTo(1);
        }
    }

    private static void backUp(Postgres database) {
        TABLES.forEach(table -> database.sql("create table old_" + table + " as table " + table));
    }

    private static void restore(Postgres database) {
        database.sql("delete from graph_heads;"
                + TABLES.stream()
                        .map(table -> "insert into " + table + " table old_" + table)
                        .collect(Collectors.joining(";")));
    }

    /**
     * The tier has a version that the restore lost, and perhaps a move after it. It looks again after {@code saves}
     * more.
     */
    @ParameterizedTest
    @CsvSource({"false,0", "false,1", "false,2", "true,0", "true,1", "true,2"})
    void aTierFollowsARestoredBackupAndKeepsWhatWasLost(boolean moved, int saves, @TempDir Path root) {
        Postgres database = Postgres.create();
        try (Graphkeep server =
                Stores.withTier(root, task -> {}, "GRAPH_STORE", "postgres", "GRAPH_DB_URL", database.url())) {
            GraphStore store = server.store();
            save(store, numbered(1));
            backUp(database);
            save(store, Stores.withNode(numbered(2), "lost"));
            if (moved) {
                Stores.move(store, Standing.NEW.withActive(1));
            }
            server.flush();
            restore(database);
            IntStream.range(0, saves).forEach(n -> save(store, numbered(7 + n)));
            if (saves == 0) {
                Stores.move(store, Standing.NEW);
            }
            server.flush();
            Map<Boolean, String> journals = Folders.contents(root.resolve("tier")).entrySet().stream()
                    .filter(file -> file.getKey().endsWith(Journal.FILE))
                    .collect(Collectors.toMap(file -> file.getKey().startsWith("earlier"), Map.Entry::getValue));
            assertThat(journals.get(true)).contains("lost");
            assertThat(journals.get(false)).doesNotContain("lost").hasLineCount(Math.max(2, 1 + saves));
        }
    }
}
