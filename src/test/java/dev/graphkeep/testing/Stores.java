package dev.graphkeep.testing;

import static dev.graphkeep.testing.Fixtures.graph;
import static org.awaitility.Awaitility.await;

import dev.graphkeep.document.Json;
import dev.graphkeep.graph.Graph;
import dev.graphkeep.graph.Node;
import dev.graphkeep.graph.change.Delta;
import dev.graphkeep.history.Author;
import dev.graphkeep.history.Byline;
import dev.graphkeep.history.Entry;
import dev.graphkeep.history.Event;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.history.Head;
import dev.graphkeep.history.Position;
import dev.graphkeep.history.Standing;
import dev.graphkeep.journal.TornWrite;
import dev.graphkeep.service.Base;
import dev.graphkeep.service.Intent;
import dev.graphkeep.setup.Graphkeep;
import dev.graphkeep.setup.Settings;
import dev.graphkeep.setup.Source;
import dev.graphkeep.store.Deadline;
import dev.graphkeep.store.GraphStore;
import dev.graphkeep.store.folder.FolderOptions;
import dev.graphkeep.store.fs.FsBackend;
import dev.graphkeep.store.git.GitBackend;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.Executor;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Opens stores as the product does, and writes to them directly. */
public final class Stores {
    public static final GraphKey KEY = GraphKey.of("g");
    public static final Author AUTHOR = new Author("Tester", "tester@example.com");

    /** Runs each task on a daemon thread of its own. */
    public static final Executor ON_NEW_THREADS = task -> {
        Thread thread = new Thread(task);
        thread.setDaemon(true);
        thread.start();
    };

    private Stores() {}

    /** The store at an address, as the command line takes one. */
    public static GraphStore at(String address) {
        return settings().store().at(address).open(address.startsWith("jdbc") ? ON_NEW_THREADS : Runnable::run);
    }

    /** Settings from pairs of a name and a value. */
    public static Settings settings(String... pairs) {
        return Settings.read(source(pairs));
    }

    public static Source source(String... pairs) {
        Map<String, String> values = new HashMap<>();
        for (int i = 0; i < pairs.length; i += 2) {
            values.put(pairs[i], pairs[i + 1]);
        }
        return Source.of(values);
    }

    /** Options under which all background work happens at once, on the calling thread. */
    public static FolderOptions options(Path root) {
        return new FolderOptions(root, "main", Duration.ofSeconds(30), Duration.ofSeconds(60), 64 << 20, Runnable::run);
    }

    public static GraphStore fs(Path root) {
        return new FsBackend(0, TornWrite.ABORT).open(options(root));
    }

    public static GraphStore git(Path root) {
        return new GitBackend(Optional.empty()).open(options(root));
    }

    public static Deadline patiently() {
        return Deadline.in(Duration.ofSeconds(30));
    }

    public static Intent intent(Base base) {
        return Intent.of(base, AUTHOR, "", patiently());
    }

    public static Head save(GraphStore store, Graph graph) {
        return save(store, KEY, graph);
    }

    public static Head save(GraphStore store, GraphKey key, Graph graph) {
        return saveOn(store, key, store.head(key).orElse(null), graph, patiently());
    }

    public static Head saveOn(GraphStore store, GraphKey key, @Nullable Head head, Graph graph, Deadline deadline) {
        long previous = head == null ? 0 : head.version();
        Delta delta = Delta.between(head == null ? Graph.empty(key.id()) : head.graph(), graph);
        Entry entry = Entry.commit(
                previous,
                previous + 1,
                delta,
                Byline.now(AUTHOR, "save " + (previous + 1)),
                Standing.NEW.withActive(previous + 1));
        return store.append(key, head, entry, delta, deadline);
    }

    public static Head move(GraphStore store, Standing standing) {
        Head head = head(store);
        return store.append(
                KEY, head, head.entry().move(standing, Byline.now(AUTHOR, "")), Delta.none(head.graph()), patiently());
    }

    public static Head head(GraphStore store) {
        return store.head(KEY).orElseThrow();
    }

    /** The whole log after a position. */
    public static List<Event> log(GraphStore store, GraphKey key, Position after) {
        List<Event> events = new ArrayList<>();
        for (List<Event> page = store.log(key, after, 7);
                !page.isEmpty();
                page = store.log(key, events.get(events.size() - 1).entry().position(), 7)) {
            events.addAll(page);
        }
        return events;
    }

    /** Runs maintenance, as a server would, until something has happened. */
    public static void maintainUntil(GraphStore store, Callable<Boolean> condition) {
        await().pollInSameThread()
                .pollInterval(Duration.ofMillis(10))
                .atMost(Duration.ofSeconds(30))
                .until(() -> {
                    store.maintain();
                    return condition.call();
                });
    }

    /** Version {@code n} of a small graph, in which each version adds, changes and removes files. */
    public static Graph numbered(long n) {
        return graph("""
                nodes:
                  - {id: a, template: step, config: {n: %d, list: [%s], text: "some\\nlines"}}
                  - {id: fixed, template: step, config: {title: Never changes}}
                  - {id: n%d, template: step}
                edges:
                  - {source: a, target: n%d}
                  - {source: a, target: fixed}
                variables: [{key: n, value: %d}]
                """.formatted(n, "x,".repeat((int) (n % 5)), n, n, n));
    }

    public static Graph withNode(Graph graph, String id) {
        return graph.with(Node.read(Json.object().put("id", id).put("template", "step"), ""));
    }

    /** Saves a version that does not become active. */
    public static Head saveDraft(GraphStore store, Graph graph) {
        Head head = head(store);
        Delta delta = Delta.between(head.graph(), graph);
        Entry entry =
                Entry.commit(head.version(), head.version() + 1, delta, Byline.now(AUTHOR, "draft"), head.standing());
        return store.append(KEY, head, entry, delta, patiently());
    }

    /** Starts a Graphkeep whose store is in {@code data} below a folder, with a tier named main in {@code tier}. */
    public static Graphkeep withTier(Path root, Executor threads, String... more) {
        Graphkeep graphkeep = new Graphkeep(
                settings(Stream.concat(
                                Stream.of(
                                        "GRAPH_DATA_PATH",
                                        root.resolve("data").toString(),
                                        "GRAPH_TIERS_MAIN_PATH",
                                        root.resolve("tier").toString()),
                                Arrays.stream(more))
                        .toArray(String[]::new)),
                threads);
        graphkeep.start();
        return graphkeep;
    }
}
