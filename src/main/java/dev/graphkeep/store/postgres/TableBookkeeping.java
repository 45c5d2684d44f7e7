package dev.graphkeep.store.postgres;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.graphkeep.database.Database;
import dev.graphkeep.document.Json;
import dev.graphkeep.document.Syntax;
import dev.graphkeep.store.Bookkeeping;
import dev.graphkeep.store.Deadline;
import dev.graphkeep.store.StoreException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import org.hibernate.StatelessSession;

/** Keeps each document in a row of {@code graph_bookkeeping}. */
record TableBookkeeping(Database database) implements Bookkeeping {
    private static final Duration RETRY = Duration.ofMillis(50);

    @Override
    public Map<String, JsonNode> read(String group) {
        Map<String, JsonNode> documents = new TreeMap<>();
        database.read(session -> session.createNativeQuery(
                                "select name, document from graph_bookkeeping where group_name = :group",
                                Object[].class)
                        .setParameter("group", group)
                        .list())
                .forEach(row -> documents.put((String) row[0], Syntax.JSON.read(((String) row[1]).getBytes(UTF_8))));
        return documents;
    }

    @Override
    public void write(String group, String name, JsonNode document) {
        update(
                "insert into graph_bookkeeping values (:group, :name, :document) on conflict (group_name, name) do update set document = :document",
                Map.of("group", group, "name", name, "document", new String(Json.compact(document), UTF_8)));
    }

    @Override
    public void remove(String group, String name) {
        update(
                "delete from graph_bookkeeping where group_name = :group and name = :name",
                Map.of("group", group, "name", name));
    }

    private void update(String sql, Map<String, String> parameters) {
        try {
            database.write(session -> session.createNativeMutationQuery(sql)
                    .setProperties(parameters)
                    .executeUpdate());
        } catch (Database.CommitInDoubt e) {
            throw new StoreException.OutcomeUnknown("the connection to the database was lost during the commit", e);
        }
    }

    /** The lock belongs to a transaction that does nothing else, so it also holds through a pooler. */
    @Override
    public <T> T exclusively(String group, Deadline deadline, Supplier<T> work) {
        List<T> result = new ArrayList<>();
        while (true) {
            try {
                database.write(session -> tryLock(session, group) && result.add(work.get()));
            } catch (Database.CommitInDoubt e) {
                // The transaction wrote nothing, and its lock has gone with its connection.
            }
            if (!result.isEmpty()) {
                return result.get(0);
            }
            deadline.check("another Graphkeep process");
            LockSupport.parkNanos(RETRY.toNanos());
        }
    }

    /** The time-out frees the lock of a server whose machine has vanished without closing its connection. */
    private static boolean tryLock(StatelessSession session, String group) {
        session.createNativeMutationQuery("set local idle_in_transaction_session_timeout = '10min'")
                .executeUpdate();
        return session.createNativeQuery(
                        "select pg_try_advisory_xact_lock(cast(cast(cast('graph_bookkeeping' as regclass) as oid) as integer), hashtext(:group))",
                        Boolean.class)
                .setParameter("group", group)
                .getSingleResult();
    }
}
