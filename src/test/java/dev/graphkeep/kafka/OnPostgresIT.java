package dev.graphkeep.kafka;

import static dev.graphkeep.testing.Deployment.awaitGone;
import static dev.graphkeep.testing.Deployment.awaitRoute;
import static dev.graphkeep.testing.Deployment.eventually;
import static dev.graphkeep.testing.Deployment.publisherError;
import static dev.graphkeep.testing.Deployment.save;
import static dev.graphkeep.testing.Stores.KEY;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.history.Redaction;
import dev.graphkeep.service.Base;
import dev.graphkeep.setup.Graphkeep;
import dev.graphkeep.testing.Deployment;
import dev.graphkeep.testing.OwnPostgres;
import dev.graphkeep.testing.Postgres;
import dev.graphkeep.testing.Stores;
import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.junit.jupiter.api.Test;

/** Publishers on a shared database. */
class OnPostgresIT extends OnOneBroker {
    private Graphkeep storeOn(String url) {
        return store("unused", "GRAPH_STORE", "postgres", "GRAPH_DB_URL", url);
    }

    @Test
    void enginesFollowADatabaseThatIsRestoredUnderARunningStore() throws IOException {
        try (OwnPostgres database = new OwnPostgres(root)) {
            Graphkeep store = storeOn(database.url());
            Graphkeep engine = here.engine();
            Stream.of("one", "two").forEach(target -> save(store, "g", "", target));
            save(store, "deleted", "", "out");
            database.backUp();
            eventually(() -> store.saves().activate(KEY, 1, Stores.intent(Base.HEAD)));
            save(store, "lost", "", "out");
            awaitRoute(engine, "g", "one");
            awaitRoute(engine, "lost", "out");
            awaitRoute(engine, "deleted", "out");
            store.saves().delete(GraphKey.of("deleted"), Stores.intent(Base.HEAD));
            awaitGone(engine, "deleted");
            database.restore();
            awaitRoute(engine, "g", "two");
            awaitGone(engine, "lost");
            awaitRoute(engine, "deleted", "out");
            save(store, "g", "", "three");
            awaitRoute(engine, "g", "three");
            eventually(() -> assertThat(publisherError(store)).isEmpty());
            here.stop(store);
        }
    }

    @Test
    void everySaveOfALargeGraphOnEitherOfTwoStoresReachesTheEngine() {
        String url = Postgres.create().url();
        List<Graphkeep> stores = List.of(storeOn(url), storeOn(url));
        Graphkeep engine = here.engine();
        for (int n = 0; n < 12; n++) {
            save(stores.get(n % 2), "g", "zebra: 1, note: " + "x".repeat(400_000) + ", a: 2", "out" + n);
            awaitRoute(engine, "g", "out" + n);
        }
        stores.forEach(
                store -> eventually(() -> assertThat(publisherError(store)).isEmpty()));
        awaitRoute(here.engine(), "g", "out11");
    }

    @Test
    void aRedactionReachesRunningEnginesAndIsWhatTheTopicEndsWith() {
        Graphkeep store = storeOn(Postgres.create().url());
        Graphkeep engine = here.engine();
        save(store, "g", "note: sk-leaked", "out");
        awaitRoute(engine, "g", "out");
        JsonNode report = store.redactor()
                .redact(KEY, new Redaction("sk-leaked"), Stores.intent(Base.HEAD))
                .toJson();

        assertThat(report.get("unreached").toString()).contains("graph-updates");
        assertThat(here.updates("g"))
                .last()
                .extracting(ConsumerRecord::value)
                .asString()
                .contains(Redaction.MARKER)
                .doesNotContain("sk-leaked");
        store.redactor().redact(KEY, new Redaction("g-out"), Stores.intent(Base.HEAD));
        eventually(() -> assertThat(Deployment.route(engine, "g").toJson(false).toString())
                .doesNotContain("g-out"));
    }
}
