package dev.graphkeep.store.postgres;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.database.Database;
import dev.graphkeep.document.Json;
import dev.graphkeep.document.Syntax;
import dev.graphkeep.store.AuditLog;
import dev.graphkeep.store.StoreException;
import java.util.List;

/** Keeps each record in a row of {@code graph_audit}. */
record TableAuditLog(Database database) implements AuditLog {
    @Override
    public void append(String account, ObjectNode record) {
        try {
            database.write(session -> session.createNativeMutationQuery(
                            "insert into graph_audit (account_id, record) values (:account, :record)")
                    .setParameter("account", account)
                    .setParameter("record", new String(Json.compact(record), UTF_8))
                    .executeUpdate());
        } catch (Database.CommitInDoubt e) {
            throw new StoreException.Unavailable("The connection to the database was lost, and nothing was changed", e);
        }
    }

    @Override
    public List<Item> before(String account, long position, int limit) {
        return database
                .read(session -> session.createNativeQuery(
                                "select id, record from graph_audit where account_id = :account and id < :position order by id desc limit :most",
                                Object[].class)
                        .setParameter("account", account)
                        .setParameter("position", position)
                        .setParameter("most", limit)
                        .list())
                .stream()
                .map(row -> new Item((Long) row[0], Syntax.JSON.read(((String) row[1]).getBytes(UTF_8))))
                .toList();
    }
}
