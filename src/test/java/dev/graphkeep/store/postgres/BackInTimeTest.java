package dev.graphkeep.store.postgres;

import static dev.graphkeep.testing.Stores.KEY;
import static dev.graphkeep.testing.Stores.head;
import static dev.graphkeep.testing.Stores.numbered;
import static dev.graphkeep.testing.Stores.save;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.graphkeep.history.GraphKey;
import dev.graphkeep.history.Head;
import dev.graphkeep.store.GraphStore;
import dev.graphkeep.store.StoreException;
import dev.graphkeep.testing.OwnPostgres;
import dev.graphkeep.testing.Postgres;
import dev.graphkeep.testing.Relay;
import dev.graphkeep.testing.Stores;
import java.io.IOException;
import java.sql.SQLException;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

/** The database loses what it had, by a crash or a restore, under a store that keeps running. */
class BackInTimeTest {
    @Test
    void aCommitThatACrashLostIsNotConfirmedByAnotherWithItsTransactionId() throws IOException, SQLException {
        try (OwnPostgres server = new OwnPostgres();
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
}
