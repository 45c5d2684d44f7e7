package dev.graphkeep.store.postgres;

import dev.graphkeep.history.Action;
import dev.graphkeep.history.Entry;
import dev.graphkeep.history.Head;
import dev.graphkeep.history.HistoryException;
import dev.graphkeep.store.Deadline;
import dev.graphkeep.store.StoreException;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.hibernate.StatelessSession;
import org.hibernate.query.NativeQuery;
import org.jspecify.annotations.Nullable;

/** Changes one graph's rows, within the caller's transaction. Each change starts by locking the graph's head row. */
record Writes(Rows rows, Deadline deadline) {
    /** The transaction's id. Asking also limits how long a server that vanishes can leave the head row locked. */
    private static final String TRANSACTION =
            "concat(pg_current_xact_id(), left(set_config('idle_in_transaction_session_timeout', '30s', true), 0))";

    private static final String CREATE =
            "insert into graph_heads values (?, ?, ?, ?, ?) on conflict do nothing returning " + TRANSACTION;

    private static final String ADVANCE = """
        with given (account, graph, version, step, entry, expected, inactive) as (values (?, ?, ?, ?, ?, ?, ?)),
        moved as (
            update graph_heads head set version = given.version, step = given.step, entry = given.entry from given
            where account_id = account and graph_id = graph and head.entry = expected returning %s as id),
        unflagged as (
            update pipeline_graphs kept set is_active = false from given, moved
            where account_id = account and graph_id = graph and kept.version = inactive)
        select id from moved""".formatted(TRANSACTION);

    private StatelessSession session() {
        return rows.session();
    }

    private <T> NativeQuery<T> waiting(String sql, Class<T> result) {
        return rows.ofGraph(session().createNativeQuery(sql, result)).setTimeout(secondsLeft());
    }

    private int secondsLeft() {
        return (int) Math.max(1, TimeUnit.NANOSECONDS.toSeconds(deadline.remainingNanos() + 999_999_999));
    }

    /** Moves the head row on, unflags a version that stops being active, and returns the transaction's id. */
    String advance(@Nullable Head expected, Head next) {
        Entry entry = next.entry();
        long step = entry.position().step();
        Optional<String> transaction = expected == null
                ? rows.first(CREATE, secondsLeft(), entry.version(), step, Rows.text(entry))
                : rows.first(
                        ADVANCE,
                        secondsLeft(),
                        entry.version(),
                        step,
                        Rows.text(entry),
                        Rows.text(expected.entry()),
                        active(expected) == active(next) ? 0 : active(expected));
        return transaction.orElseThrow(this::refusal);
    }

    private StoreException refusal() {
        return waiting(
                        "select graph_id from graph_heads where account_id = :account and lower(graph_id) = lower(:graph) and graph_id <> :graph",
                        String.class)
                .uniqueResultOptional()
                .<StoreException>map(
                        other -> new StoreException.IdTaken(rows.key().id(), other))
                .orElse(new StoreException.Stale(rows.key()));
    }

    /** Adds the entry's row, and flags the version that becomes active. */
    void add(@Nullable Head before, Head after, Optional<VersionRow> version) {
        long was = before == null ? 0 : active(before);
        Action action = after.entry().byline().action();
        if (action != null && action.setsTag()) {
            action.requireVersionIn(rows.versions(action.version() + 1, 1));
        }

        if (version.isPresent()) {
            session().insert(version.get());
        } else {
            rows.ofGraph(session()
                            .createNativeMutationQuery(
                                    "insert into graph_moves values (:account, :graph, :version, :step, :entry)"))
                    .setParameter("version", after.version())
                    .setParameter("step", after.entry().position().step())
                    .setParameter("entry", Rows.text(after.entry()))
                    .executeUpdate();
        }
        if (active(after) != 0
                && active(after) != was
                && (version.isEmpty() || active(after) != after.version())
                && !flag(active(after))
                && version.isEmpty()) {
            // It was pruned a moment ago, which the caller will be told when it looks again.
            throw new StoreException.Stale(rows.key());
        }
    }

    private static long active(Head head) {
        return head.standing().deleted() ? 0 : head.standing().activeVersion();
    }

    private boolean flag(long version) {
        return rows.ofGraph(session()
                                .createMutationQuery("update VersionRow set active = true where " + Rows.OF_GRAPH
                                        + " and version = :version"))
                        .setParameter("version", version)
                        .executeUpdate()
                > 0;
    }

    boolean purge(Head expected) {
        return waiting(
                        "delete from graph_heads where " + Rows.OF_GRAPH_IN_SQL
                                + " and entry = :expected returning graph_id",
                        String.class)
                .setParameter("expected", Rows.text(expected.entry()))
                .uniqueResultOptional()
                .isPresent();
    }

    /** Locks the head row, and returns its entry. */
    Entry lock() {
        return waiting("select entry from graph_heads where " + Rows.OF_GRAPH_IN_SQL + " for update", String.class)
                .uniqueResultOptional()
                .map(Rows::entry)
                .orElseThrow(() -> HistoryException.NotFound.graph(rows.key()));
    }

    int prune(long oldest, Set<Long> spared) {
        Entry newest = lock();
        return rows.ofGraph(session()
                        .createMutationQuery("delete from VersionRow where " + Rows.OF_GRAPH
                                + " and version < :oldest and version not in :spared"))
                .setParameter("oldest", Math.min(oldest, newest.version()))
                .setParameterList(
                        "spared",
                        Stream.concat(
                                        spared.stream(),
                                        Stream.concat(Stream.of(0L), newest.standing().keptVersions().stream()))
                                .toList())
                .executeUpdate();
    }
}
