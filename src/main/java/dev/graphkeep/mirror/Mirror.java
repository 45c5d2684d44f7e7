package dev.graphkeep.mirror;

import dev.graphkeep.database.Database;
import dev.graphkeep.database.Storable;
import dev.graphkeep.follow.Follower;
import dev.graphkeep.history.Entry;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.store.GraphStore;
import dev.graphkeep.store.Listed;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.hibernate.StatelessSession;

/** The mirror's table. Its own newest row for a graph says where to go on from. */
public final class Mirror implements Follower {
    public static final List<Class<?>> ENTITIES = List.of(MirroredVersion.class);

    private static final int BATCH = 500;
    private static final String OF_GRAPH = " from MirroredVersion where account = :account and graph = :graph";

    private final GraphStore store;
    private final Database database;
    private boolean started;

    /** Takes over the database. */
    public Mirror(GraphStore store, Database database) {
        this.store = store;
        this.database = database;
    }

    @Override
    public String name() {
        return "mirror";
    }

    @Override
    public Set<GraphKey> suspects() {
        if (started) {
            return Set.of();
        }
        Set<GraphKey> held = database
                .read(session -> session.createSelectionQuery(
                                "select distinct account, graph from MirroredVersion", Object[].class)
                        .list())
                .stream()
                .map(row -> new GraphKey((String) row[0], (String) row[1]))
                .collect(Collectors.toSet());
        started = true;
        return held;
    }

    @Override
    public void catchUp(GraphKey key, Optional<Listed> now) {
        Optional<MirroredVersion> last = database.read(
                session -> session.createSelectionQuery(OF_GRAPH + " order by version desc", MirroredVersion.class)
                        .setParameter("account", key.account())
                        .setParameter("graph", key.id())
                        .setMaxResults(1)
                        .uniqueResultOptional());
        long mirrored = last.filter(row -> now.isPresent() && isStillOurs(key, row, now.get()))
                .map(MirroredVersion::version)
                .orElse(0L);
        if (last.isPresent() && mirrored == 0) {
            database.write(session -> forget(session, key));
        }
        Deque<Entry> missing = new ArrayDeque<>();
        now.stream()
                .filter(listed -> listed.position().version() > mirrored)
                .flatMap(listed -> store.newestFirst(key))
                .takeWhile(entry -> entry.version() > mirrored)
                .forEach(missing::addFirst);
        while (!missing.isEmpty()) {
            List<Entry> batch = Stream.generate(missing::poll)
                    .limit(Math.min(BATCH, missing.size()))
                    .toList();
            Map<Long, String> seals =
                    store.seals(key, batch.get(batch.size() - 1).version() + 1, batch.size());
            database.write(session -> {
                batch.forEach(entry ->
                        session.insert(new MirroredVersion(key, entry, seals.getOrDefault(entry.version(), ""))));
                return batch.size();
            });
        }
    }

    /** Rows are changed here and not in SQL, since a database may log its statements. */
    @Override
    public GraphStore.Leftovers redact(Erasure erasure) {
        List<String> found = new ArrayList<>();
        for (GraphKey key : erasure.graphs()) {
            Map<Long, String> seals = erasure.dryRun() ? Map.of() : store.seals(key, Long.MAX_VALUE, Integer.MAX_VALUE);
            database.write(session -> {
                List<MirroredVersion> rows = session.createSelectionQuery(OF_GRAPH, MirroredVersion.class)
                        .setParameter("account", key.account())
                        .setParameter("graph", key.id())
                        .list();
                if (rows.stream().anyMatch(row -> row.holds(erasure.redaction()))) {
                    found.add("the mirror's rows of graph " + key.id());
                }
                rows.stream()
                        .filter(row -> !erasure.dryRun() && row.redact(erasure.redaction(), seals))
                        .forEach(session::update);
                return true;
            });
        }
        return new GraphStore.Leftovers(found, List.of());
    }

    /** A version that has been pruned cannot be compared, and counts as ours. */
    private boolean isStillOurs(GraphKey key, MirroredVersion row, Listed now) {
        return row.version() <= now.position().version()
                && store.versions(key, row.version() + 1, 1).stream()
                        .allMatch(entry -> entry.version() < row.version() || row.isOf(entry));
    }

    private static int forget(StatelessSession session, GraphKey key) {
        return session.createMutationQuery("delete" + OF_GRAPH)
                .setParameter("account", key.account())
                .setParameter("graph", key.id())
                .executeUpdate();
    }

    /**
     * What to look for, within one account.
     *
     * @param author a name or an email
     * @param from the earliest time, included
     * @param to the latest time, not included
     */
    public record Search(
            String account,
            Optional<String> graph,
            Optional<String> author,
            Optional<Instant> from,
            Optional<Instant> to) {}

    /** The versions that match, newest first. */
    public List<MirroredVersion> search(Search search, int skip, int limit) {
        Map<String, Object> values = new HashMap<>(Map.of("account", search.account()));
        StringBuilder query = new StringBuilder("from MirroredVersion where account = :account");
        BiConsumer<String, Object> require = (condition, value) -> {
            query.append(" and ").append(condition.replace("?", ":p" + values.size()));
            values.put("p" + values.size(), value);
        };
        search.graph().ifPresent(graph -> require.accept("graph = ?", Storable.text(graph)));
        search.author()
                .ifPresent(author -> require.accept("(authorName = ? or authorEmail = ?)", Storable.text(author)));
        search.from().ifPresent(from -> require.accept("createdAt >= ?", from));
        search.to().ifPresent(to -> require.accept("createdAt < ?", to));
        return database.read(session -> session.createSelectionQuery(
                        query + " order by createdAt desc, graph, version desc", MirroredVersion.class)
                .setProperties(values)
                .setFirstResult(skip)
                .setMaxResults(limit)
                .list());
    }

    @Override
    public void close() {
        database.close();
    }
}
