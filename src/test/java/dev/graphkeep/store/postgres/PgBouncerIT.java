package dev.graphkeep.store.postgres;

import static dev.graphkeep.testing.Stores.numbered;
import static dev.graphkeep.testing.Stores.save;
import static org.assertj.core.api.Assertions.assertThat;

import dev.graphkeep.history.GraphKey;
import dev.graphkeep.store.GraphStore;
import dev.graphkeep.store.GraphStoreContract;
import dev.graphkeep.testing.PgBouncer;
import dev.graphkeep.testing.Postgres;
import dev.graphkeep.testing.Race;
import dev.graphkeep.testing.Stores;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** The whole contract holds through a pooler in transaction mode, with no setting for it. */
@Tag("slow")
class PgBouncerIT extends GraphStoreContract {
    private static PgBouncer pooler;
    private final Postgres database = Postgres.create();

    @BeforeAll
    static void start() {
        pooler = new PgBouncer();
    }

    @AfterAll
    static void stop() {
        pooler.close();
    }

    @Override
    protected GraphStore open() {
        return Stores.at(database.urlThrough(pooler.port()));
    }

    @Test
    void serversThatStartTogetherMakeTheTablesOnceAndLeaveNothingOnThePoolersConnections() {
        String url = Postgres.create().urlThrough(pooler.port());
        List<Long> versions = Race.of(2, number -> {
            try (GraphStore store = Stores.at(url)) {
                store.maintain();
                return save(store, GraphKey.of("g" + number), numbered(1)).version();
            }
        });
        assertThat(versions).containsExactly(1L, 1L);
        assertThat(database.sql("select mode from pg_locks where locktype = 'advisory'"))
                .isEmpty();
    }
}
