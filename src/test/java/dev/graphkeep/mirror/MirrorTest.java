package dev.graphkeep.mirror;

import static dev.graphkeep.testing.Stores.KEY;
import static dev.graphkeep.testing.Stores.numbered;
import static dev.graphkeep.testing.Stores.save;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.graphkeep.follow.Following;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.history.Head;
import dev.graphkeep.setup.Graphkeep;
import dev.graphkeep.store.GraphStore;
import dev.graphkeep.testing.Git;
import dev.graphkeep.testing.Postgres;
import dev.graphkeep.testing.Relay;
import dev.graphkeep.testing.Stores;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class MirrorTest {
    @TempDir
    Path root;

    private final Postgres database = Postgres.create();

    private void awaitRows(Graphkeep graphkeep, String... rows) {
        await().atMost(Duration.ofSeconds(30)).untilAsserted(() -> {
            graphkeep.maintain();
            assertThat(graphkeep.followers().get(0).status())
                    .extracting(Following.Status::pending, Following.Status::error)
                    .containsExactly(0, null);
            assertThat(database.sql("select account_id || ' ' || version from graph_version_mirror order by 1"))
                    .containsExactly(rows);
        });
    }

    @Test
    void itBackfillsFollowsAndCatchesUpAfterAnOutageThatNoSaveNotices() throws IOException {
        save(Stores.git(root), numbered(1));
        try (Relay relay = new Relay(Postgres.port());
                Graphkeep graphkeep = new Graphkeep(
                        Stores.settings(
                                "GRAPH_STORE",
                                "git",
                                "GRAPH_DATA_PATH",
                                root.toString(),
                                "GRAPH_MIRROR",
                                "true",
                                "GRAPH_DB_URL",
                                database.urlThrough(relay.port())),
                        Stores.ON_NEW_THREADS)) {
            graphkeep.start();
            GraphStore store = graphkeep.store();
            graphkeep.flush();
            awaitRows(graphkeep, "default 1");
            assertThat(database.sql("select seal from graph_version_mirror"))
                    .containsExactly(new Git(root.resolve("datasets/g")).run("rev-parse", "HEAD"));
            relay.goDown();
            Head second = save(store, numbered(2));
            save(store, new GraphKey("acme", "g"), numbered(1));
            await().atMost(Duration.ofSeconds(30))
                    .until(() -> graphkeep.followers().get(0).status().error() != null);
            relay.comeBack();
            awaitRows(graphkeep, "acme 1", "default 1", "default 2");
            Mirror mirror = graphkeep.mirror().orElseThrow();
            assertThat(mirror.search(
                            new Mirror.Search(
                                    "default",
                                    Optional.empty(),
                                    Optional.of("Tester"),
                                    Optional.of(second.entry().byline().time()),
                                    Optional.empty()),
                            0,
                            9))
                    .extracting(MirroredVersion::version)
                    .containsExactly(2L);
            assertThat(mirror.search(
                            new Mirror.Search(
                                    "acme",
                                    Optional.empty(),
                                    Optional.of("' or '1'='1"),
                                    Optional.empty(),
                                    Optional.empty()),
                            0,
                            9))
                    .isEmpty();
            store.purge(KEY, second, Stores.patiently());
            save(store, numbered(5));
            awaitRows(graphkeep, "acme 1", "default 1");
            assertThat(database.sql("select seal from graph_version_mirror"))
                    .contains(new Git(root.resolve("datasets/g")).run("rev-parse", "HEAD"));
        }
    }
}
