package dev.graphkeep.remote;

import dev.graphkeep.testing.Postgres;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Stream;

class PostgresSyncTest extends SyncContract {
    private final Map<String, Postgres> databases = new HashMap<>();

    @Override
    Stream<String> store(String name) {
        return Stream.of(
                "GRAPH_STORE",
                "postgres",
                "GRAPH_DB_URL",
                databases.computeIfAbsent(name, none -> Postgres.create()).url());
    }
}
