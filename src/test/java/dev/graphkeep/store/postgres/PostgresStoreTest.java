package dev.graphkeep.store.postgres;

import static dev.graphkeep.testing.Stores.KEY;
import static dev.graphkeep.testing.Stores.head;
import static dev.graphkeep.testing.Stores.numbered;
import static dev.graphkeep.testing.Stores.save;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.graphkeep.history.Head;
import dev.graphkeep.history.HistoryException;
import dev.graphkeep.history.Position;
import dev.graphkeep.history.Standing;
import dev.graphkeep.store.Deadline;
import dev.graphkeep.store.GraphStore;
import dev.graphkeep.store.GraphStoreContract;
import dev.graphkeep.store.StoreException;
import dev.graphkeep.testing.Cli;
import dev.graphkeep.testing.Folders;
import dev.graphkeep.testing.Postgres;
import dev.graphkeep.testing.Relay;
import dev.graphkeep.testing.Stores;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PostgresStoreTest extends GraphStoreContract {
    private final Postgres database = Postgres.create();

    @Override
    protected GraphStore open() {
        return Stores.at(database.url());
    }

    @Test
    void eachVersionIsARowThatSqlCanQueryAndOneIsActive() {
        try (GraphStore store = open()) {
            save(store, numbered(1));
            save(store, numbered(2));
            String active =
                    "select version || ' ' || created_by || ' ' || (graph_data #>> '{nodes,0,config,n}') from pipeline_graphs where is_active";
            assertThat(database.sql(active)).containsExactly("2 Tester 2");
            Stores.move(store, Standing.NEW.withActive(1));
            assertThat(database.sql(active)).containsExactly("1 Tester 1");
            Stores.move(store, Standing.NEW.withActive(1).withDeleted(true));
            assertThat(database.sql(active)).isEmpty();
        }
    }

    @Test
    void anAlteredRowIsNamedAndNeverServedAsASmallerGraph() {
        try (GraphStore store = open()) {
            LongStream.rangeClosed(1, 2).forEach(n -> save(store, numbered(n)));
        }
        database.sql(
                "update pipeline_graphs set graph_data = jsonb_set(graph_data, '{nodes,0,template}', '\"other\"') where version = 1");
        assertThat(Cli.run(Stores.source(), "verify", database.url()).out()).contains("graph_data of version 1");
        database.sql("update pipeline_graphs set graph_data = jsonb_set(graph_data, '{edges}', '[]')");
        try (GraphStore store = open()) {
            assertThatThrownBy(() -> head(store)).isInstanceOf(HistoryException.Unreadable.class);
        }
    }

    @Test
    void anAlteredTextColumnIsNamedToo() {
        try (GraphStore store = open()) {
            save(store, numbered(1));
            database.sql("update pipeline_graphs set exact_data = replace(exact_data, 'Never', 'Often')");
            assertThat(store.verify(KEY)).singleElement().asString().contains("exact_data of version 1");
        }
    }

    @Test
    void aRowThatHasOnlyJsonbReadsTheSameOnEveryServer() {
        try (GraphStore behind = open();
                GraphStore writer = open();
                GraphStore fresh = open()) {
            save(behind, numbered(1));
            save(writer, numbered(2));
            database.sql("update pipeline_graphs set exact_data = null where version = 2");
            assertThat(head(behind).snapshot().encoded())
                    .isEqualTo(head(fresh).snapshot().encoded());
        }
    }

    @Test
    void aNewerSchemaIsRefused() {
        try (GraphStore store = open()) {
            save(store, numbered(1));
        }
        database.sql(
                "insert into graphkeep_schema_history values (99, '99', 'later', 'SQL', 'V99__later.sql', 1, 'x', now(), 1, true)");
        try (GraphStore store = open()) {
            assertThatThrownBy(() -> head(store))
                    .isInstanceOf(StoreException.Refused.class)
                    .hasMessageContaining("newer");
        }
    }

    @Test
    void theFrozenSampleOpensWhole() {
        try (GraphStore store = open()) {
            store.accounts();
            database.sql(Folders.text(Path.of("src/test/resources/formats/postgres-1.sql")));
            assertThat(head(store).entry().position()).isEqualTo(new Position(2, 1));
            assertThat(head(store).graph()).isEqualTo(numbered(2));
            assertThat(store.verify(KEY)).isEmpty();
        }
    }

    /** The driver prepares COMMIT after its first use on a connection, so each case starts on fresh connections. */
    @ParameterizedTest
    @CsvSource({"true,false,2,", "false,false,1,Unavailable", "true,true,2,OutcomeUnknown"})
    void aConnectionLostDuringTheCommitIsResolvedByLooking(
            boolean delivered, boolean staysDown, long version, @Nullable String outcome) throws IOException {
        try (Relay relay = new Relay(Postgres.port());
                GraphStore direct = open();
                GraphStore store = Stores.at(database.urlThrough(relay.port()) + "&prepareThreshold=0")) {
            save(direct, numbered(1));
            Head first = head(store);
            relay.set(new Relay.Trap("COMMIT", delivered, staysDown));
            Throwable thrown = catchThrowable(() -> Stores.saveOn(store, KEY, first, numbered(2), Stores.patiently()));
            assertThat(thrown == null ? null : thrown.getClass().getSimpleName())
                    .isEqualTo(outcome);
            assertThat(head(direct).version()).isEqualTo(version);
        }
    }

    @Test
    void aTransactionThatHangsOnTheGraphGivesLockTimeout() throws java.sql.SQLException {
        try (GraphStore store = open();
                java.sql.Connection other = java.sql.DriverManager.getConnection(database.url())) {
            Head first = save(store, numbered(1));
            other.setAutoCommit(false);
            other.createStatement().execute("select * from graph_heads for update");
            assertThatThrownBy(() -> Stores.saveOn(store, KEY, first, numbered(2), Deadline.in(Duration.ofMillis(10))))
                    .isInstanceOf(StoreException.LockTimeout.class);
        }
    }
}
