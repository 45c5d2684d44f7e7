package dev.graphkeep.service;

import static dev.graphkeep.testing.Stores.KEY;
import static org.assertj.core.api.Assertions.assertThat;

import dev.graphkeep.testing.Postgres;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

class PostgresHistoryTest extends RedactionContract {
    private final Postgres database = Postgres.create();

    @Override
    String[] backEnd() {
        return new String[] {"GRAPH_STORE", "postgres", "GRAPH_DB_URL", database.url()};
    }

    /** Every row of every table, as text. */
    @Override
    String dump() {
        return database.sql("select tablename from pg_tables where schemaname = 'public'").stream()
                .flatMap(table -> database.sql("select cast(t as text) from " + table + " t").stream())
                .collect(Collectors.joining("\n"));
    }

    @Test
    void rowsOfTheReleasedVersionAreRedactedToo() {
        leak(3);
        database.sql("update pipeline_graphs set exact_data = null returning version");
        assertThat(dump()).contains(CORE);
        redact(KEY, false);

        assertErased();
    }
}
