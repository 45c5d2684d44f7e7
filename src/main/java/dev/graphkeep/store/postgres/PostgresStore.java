package dev.graphkeep.store.postgres;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.graphkeep.database.Database;
import dev.graphkeep.database.Storable;
import dev.graphkeep.disk.Sha256;
import dev.graphkeep.document.DocumentException;
import dev.graphkeep.graph.Graph;
import dev.graphkeep.graph.InvalidGraphException;
import dev.graphkeep.graph.change.Delta;
import dev.graphkeep.history.Entry;
import dev.graphkeep.history.Event;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.history.Head;
import dev.graphkeep.history.HistoryException;
import dev.graphkeep.history.Position;
import dev.graphkeep.history.Redaction;
import dev.graphkeep.history.Snapshot;
import dev.graphkeep.store.ActivePointer;
import dev.graphkeep.store.AuditLog;
import dev.graphkeep.store.Bookkeeping;
import dev.graphkeep.store.Condition;
import dev.graphkeep.store.Deadline;
import dev.graphkeep.store.GraphStore;
import dev.graphkeep.store.Listed;
import dev.graphkeep.store.Observers;
import dev.graphkeep.store.StoreException;
import dev.graphkeep.store.Walk;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Graphs in PostgreSQL. Inserting a version and moving the active flag are one transaction, whose commit is the commit
 * point.
 */
public final class PostgresStore implements GraphStore {
    public static final List<Class<?>> ENTITIES = List.of(HeadRow.class, VersionRow.class);

    private static final int PAGE = 500;

    /** A cached head this few versions behind is rolled forward, which keeps what it shares with them. */
    private static final int MOST_ROLLED = 20;

    private static final Duration LONGEST_LOOK = Duration.ofSeconds(5);

    private final Database database;
    private final Observers observers = new Observers();
    private final Notifications notifications;
    private final Cache<GraphKey, Head> heads;

    /** Takes over the database. {@code background} must have a thread to spare for listening. */
    public PostgresStore(Database database, long cacheBytes, Executor background) {
        this.database = database;
        this.notifications = new Notifications(database, observers, background);
        this.heads = Caffeine.newBuilder()
                .executor(Runnable::run)
                .maximumWeight(cacheBytes >> 10)
                .<GraphKey, Head>weigher(
                        (key, head) -> (int) Math.min(2 + (head.graph().weight() >> 9), cacheBytes >> 11))
                .build();
    }

    private <T> T reading(GraphKey key, Function<Rows, T> query) {
        return database.read(session -> query.apply(new Rows(session, key)));
    }

    @Override
    public Optional<Head> head(GraphKey key) {
        return reading(key, rows -> {
            Head cached = heads.getIfPresent(key);
            Optional<Head> head = rows.newest()
                    .map(Rows::entry)
                    .map(newest ->
                            cached != null && cached.entry().isSameAs(newest) ? cached : load(rows, cached, newest));
            head.ifPresentOrElse(found -> heads.put(key, found), () -> heads.invalidate(key));
            return head;
        });
    }

    private Head load(Rows rows, @Nullable Head cached, Entry newest) {
        try {
            Head head = Optional.ofNullable(cached)
                    .flatMap(from -> rolledForward(rows, from, newest))
                    .orElseGet(() -> new Head(newest, rows.read(newest.version())));
            observers.damaged(rows.key(), List.of());
            return head;
        } catch (HistoryException.Unreadable e) {
            observers.damaged(rows.key(), List.of(String.valueOf(e.getMessage())));
            throw e;
        }
    }

    private static Optional<Head> rolledForward(Rows rows, Head cached, Entry newest) {
        // A graph that was purged and made again, or restored from a backup, has the same numbers but other entries.
        if (newest.version() - cached.version() > MOST_ROLLED
                || !rows.holds(cached.entry())
                || !rows.hasExactChangesAfter(cached.version())) {
            return Optional.empty();
        }
        Head head = cached;
        try {
            for (Event event : rows.log(cached.entry().position(), MOST_ROLLED)) {
                head = Head.after(
                        head,
                        event.entry(),
                        Delta.applying(head.graph(), event.changes()).after());
            }
        } catch (HistoryException.Pruned e) {
            return Optional.empty();
        }
        return newest.position().isAfter(head.entry().position()) ? Optional.empty() : Optional.of(head);
    }

    @Override
    public Head append(GraphKey key, @Nullable Head expected, Entry entry, Delta delta, Deadline deadline) {
        Head next = Head.after(expected, entry, delta.after());
        Event event = new Event(entry, delta.changes());
        Optional<VersionRow> row =
                entry.isCommit() ? Optional.of(new VersionRow(key, next, event.changes())) : Optional.empty();
        AtomicReference<String> transaction = new AtomicReference<>("");
        try {
            database.write(session -> {
                Writes writes = new Writes(new Rows(session, key), deadline);
                transaction.set(writes.advance(expected, next));
                writes.add(expected, next, row);
                return true;
            });
        } catch (Database.CommitInDoubt e) {
            requireCommitted(key, entry, transaction.get(), e);
        }
        heads.put(key, next);
        observers.changed(key, event);
        return next;
    }

    /**
     * Looks, on another connection, for an entry whose commit got no answer. Only the entry itself is proof: after a
     * crash or a failover, its transaction's id may be given out again.
     */
    private void requireCommitted(
            GraphKey key, Entry entry, @Nullable String transaction, Database.CommitInDoubt doubt) {
        for (Deadline deadline = Deadline.in(LONGEST_LOOK);
                deadline.remainingNanos() > 0;
                LockSupport.parkNanos(50_000_000)) {
            boolean running;
            try {
                // In this order, so that a commit that ends in between is found.
                running = reading(key, rows -> rows.isRunning(requireNonNull(transaction)));
                if (reading(key, rows -> rows.holds(entry))) {
                    return;
                }
            } catch (StoreException e) {
                continue;
            }
            if (!running) {
                throw new StoreException.Unavailable(
                        "The connection to the database was lost, and nothing was saved", doubt);
            }
        }
        throw new StoreException.OutcomeUnknown("the connection to the database was lost during the commit", doubt);
    }

    @Override
    public Snapshot read(GraphKey key, long version) {
        return head(key)
                .filter(head -> head.version() == version)
                .map(Head::snapshot)
                .orElseGet(() -> reading(key, rows -> rows.read(version)));
    }

    @Override
    public Snapshot readOnce(GraphKey key, long version) {
        return reading(key, rows -> rows.read(version));
    }

    @Override
    public List<Entry> versions(GraphKey key, long before, int limit) {
        return reading(key, rows -> rows.versions(before, limit));
    }

    @Override
    public List<Event> log(GraphKey key, Position after, int limit) {
        return reading(key, rows -> rows.log(after, limit));
    }

    @Override
    public Optional<Listed> find(GraphKey key) {
        return reading(key, Rows::newest).map(entry -> Listed.of(key, Rows.entry(entry)));
    }

    @Override
    public List<Listed> list(String account, String afterId, Predicate<Listed> filter, int limit) {
        List<Listed> found = new ArrayList<>();
        for (String after = Storable.text(afterId); after != null && found.size() < limit; ) {
            String start = after;
            List<Listed> page = database
                    .read(session -> session.createSelectionQuery(
                                    "select graph, entry from HeadRow where account = :account and graph > :after order by graph",
                                    Object[].class)
                            .setParameter("account", account)
                            .setParameter("after", start)
                            .setMaxResults(PAGE)
                            .list())
                    .stream()
                    .map(row -> Listed.of(new GraphKey(account, (String) row[0]), Rows.entry(row[1])))
                    .toList();
            page.stream().filter(filter).limit(limit - found.size()).forEach(found::add);
            after = page.size() < PAGE ? null : page.get(PAGE - 1).key().id();
        }
        return found;
    }

    @Override
    public List<GraphKey> keys(String account) {
        return database
                .read(session -> session.createSelectionQuery(
                                "select graph from HeadRow where account = :account order by graph", String.class)
                        .setParameter("account", account)
                        .list())
                .stream()
                .map(id -> new GraphKey(account, id))
                .toList();
    }

    @Override
    public List<String> accounts() {
        List<String> used = database.read(
                session -> session.createSelectionQuery("select distinct account from HeadRow", String.class)
                        .list());
        return Stream.concat(used.stream(), Stream.of(GraphKey.DEFAULT_ACCOUNT))
                .distinct()
                .sorted()
                .toList();
    }

    private <T> T writing(GraphKey key, Deadline deadline, Function<Writes, T> work) {
        try {
            return database.write(session -> work.apply(new Writes(new Rows(session, key), deadline)));
        } catch (Database.CommitInDoubt e) {
            throw new StoreException.OutcomeUnknown("the connection to the database was lost during the commit", e);
        }
    }

    @Override
    public void purge(GraphKey key, Head expected, Deadline deadline) {
        if (!writing(key, deadline, writes -> writes.purge(expected))) {
            throw new StoreException.Stale(key);
        }
        heads.invalidate(key);
        observers.changed(key, null);
        observers.purged(key);
    }

    @Override
    public void prune(GraphKey key, long oldest, Set<Long> spared, Deadline deadline) {
        writing(key, deadline, writes -> writes.prune(oldest, spared));
    }

    @Override
    public void redact(GraphKey key, Head expected, Redaction redaction, Entry move, Deadline deadline) {
        Head next = Head.of(move, redaction.of(expected.graph()));
        writing(key, deadline, writes -> {
            writes.advance(expected, next);
            new RowRedaction(writes.rows(), redaction, move.standing().redactions()).run();
            writes.add(expected, next, Optional.empty());
            return true;
        });
        heads.invalidate(key);
        observers.changed(key, null);
    }

    @Override
    public Leftovers redactLeftovers(GraphKey key, Redaction redaction, boolean dryRun, Deadline deadline) {
        if (!dryRun) {
            // The changes after a pruned version, and the moves of one that was spared, are in no version that is read.
            writing(key, deadline, writes -> {
                new RowRedaction(
                                writes.rows(),
                                redaction,
                                writes.lock().standing().redactions())
                        .run();
                return true;
            });
        }
        return new Leftovers(
                List.of(), List.of("PostgreSQL's write-ahead log and backups, and its old rows until VACUUM FULL"));
    }

    @Override
    public Optional<String> activeDataset(String account) {
        return database.read(session -> session.createNativeQuery(
                        "select graph_id from graph_active_datasets where account_id = :account", String.class)
                .setParameter("account", account)
                .uniqueResultOptional());
    }

    @Override
    public void activateDataset(GraphKey key) {
        writing(
                key,
                Deadline.in(LONGEST_LOOK),
                writes -> writes.rows()
                        .ofGraph(
                                writes.rows()
                                        .session()
                                        .createNativeMutationQuery(
                                                "insert into graph_active_datasets values (:account, :graph) on conflict (account_id) do update set graph_id = :graph"))
                        .executeUpdate());
        observers.datasetSwitched();
    }

    /** It comes from the microsecond at which the tables were made, which restores and replicas keep. */
    @Override
    public String identity() {
        String made = database.read(session -> session.createNativeQuery(
                        "select to_char(installed_on, 'YYYYMMDDHH24MISSUS') from graphkeep_schema_history order by installed_rank limit 1",
                        String.class)
                .uniqueResult());
        return Sha256.of(made.getBytes(UTF_8)).substring(0, 16);
    }

    @Override
    public Bookkeeping bookkeeping() {
        return new TableBookkeeping(database);
    }

    @Override
    public AuditLog auditLog() {
        return new TableAuditLog(database);
    }

    /** Each version is stored twice, as a snapshot and as changes, so an altered row shows as a disagreement. */
    @Override
    public List<String> verify(GraphKey key) {
        List<String> findings = new ArrayList<>();
        Walk walk = new Walk(this, key, Position.START, Graph.empty(key.id()));
        try {
            for (Optional<Walk.Step> step = walk.next(); step.isPresent(); step = walk.next()) {
                Snapshot replayed =
                        Snapshot.of(step.get().entry(), step.get().delta().after());
                if (step.get().entry().isCommit()) {
                    reading(key, rows -> alteredColumn(rows, replayed))
                            .ifPresent(column -> findings.add("pipeline_graphs: " + column + " of version "
                                    + replayed.version() + " is not what its changes give"));
                }
            }
            reading(key, rows -> rows.read(rows.existing().version()));
            head(key)
                    .flatMap(head -> ActivePointer.check(head, version -> read(key, version)))
                    .ifPresent(findings::add);
        } catch (HistoryException.Unreadable | DocumentException | InvalidGraphException e) {
            findings.add(String.valueOf(e.getMessage()));
        }
        return findings;
    }

    private static Optional<String> alteredColumn(Rows rows, Snapshot replayed) {
        if (!rows.showsToSql(replayed)) {
            return Optional.of("graph_data");
        }
        return rows.read(replayed.version()).graph().equals(replayed.graph())
                ? Optional.empty()
                : Optional.of("exact_data");
    }

    @Override
    public Condition condition() {
        return observers.condition();
    }

    @Override
    public void listen(Listener listener) {
        observers.add(listener);
    }

    @Override
    public void announce(String message) {
        database.read(session -> session.createNativeQuery(
                        "select cast(pg_notify('" + Notifications.ANNOUNCEMENTS + "', :message) as text)", String.class)
                .setParameter("message", message)
                .uniqueResultOptional());
    }

    @Override
    public void maintain() {
        notifications.keepListening();
    }

    /** Nothing is deferred here. */
    @Override
    public void flush() {}

    @Override
    public void close() {
        notifications.stop();
        database.close();
    }
}
