package dev.graphkeep.store.postgres;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.graphkeep.database.Storable;
import dev.graphkeep.document.DocumentException;
import dev.graphkeep.document.Fields;
import dev.graphkeep.document.Json;
import dev.graphkeep.document.Syntax;
import dev.graphkeep.graph.EdgeIdMismatchException;
import dev.graphkeep.graph.Graph;
import dev.graphkeep.graph.GraphDocument;
import dev.graphkeep.graph.InvalidGraphException;
import dev.graphkeep.graph.change.Change;
import dev.graphkeep.history.Entry;
import dev.graphkeep.history.EntryJson;
import dev.graphkeep.history.Event;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.history.HistoryException;
import dev.graphkeep.history.Position;
import dev.graphkeep.history.Snapshot;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.hibernate.StatelessSession;
import org.hibernate.query.CommonQueryContract;

/** Reads one graph's rows. */
record Rows(StatelessSession session, GraphKey key) {
    static final String OF_GRAPH = "account = :account and graph = :graph";
    static final String OF_GRAPH_IN_SQL = "account_id = :account and graph_id = :graph";
    private static final String COUNTS =
            "concat_ws(' ', jsonb_path_query_first(graph_data, '$.nodes.size()'), jsonb_path_query_first(graph_data, '$.edges.size()'))";

    /** Our JSON escapes NUL and surrogates, so a text column can hold any of it. */
    static String text(JsonNode json) {
        return new String(Json.compact(json), UTF_8);
    }

    static String text(Entry entry) {
        return text(EntryJson.write(entry));
    }

    static Entry entry(Object text) {
        return EntryJson.read(json(text));
    }

    static JsonNode json(Object text) {
        return Syntax.JSON.read(((String) text).getBytes(UTF_8));
    }

    <Q extends CommonQueryContract> Q ofGraph(Q query) {
        query.setParameter("account", key.account()).setParameter("graph", key.id());
        return query;
    }

    /**
     * The text in a statement's first row. This is for the two statements in every save, where Hibernate's work on a
     * query takes longer than the database's.
     *
     * @param timeoutSeconds 0 for none
     * @param values those of the parameters after the first two, which are the account and the graph
     */
    Optional<String> first(String sql, int timeoutSeconds, Object... values) {
        return session.doReturningWork(connection -> {
            try (PreparedStatement statement = connection.prepareStatement(sql)) {
                statement.setQueryTimeout(timeoutSeconds);
                statement.setString(1, key.account());
                statement.setString(2, key.id());
                for (int i = 0; i < values.length; i++) {
                    statement.setObject(i + 3, values[i]);
                }
                try (ResultSet found = statement.executeQuery()) {
                    return found.next() ? Optional.of(found.getString(1)) : Optional.empty();
                }
            }
        });
    }

    /** The newest entry, as it is stored. */
    Optional<String> newest() {
        return first("select entry from graph_heads where account_id = ? and graph_id = ?", 0);
    }

    Entry existing() {
        return newest().map(Rows::entry).orElseThrow(() -> HistoryException.NotFound.graph(key));
    }

    /** Whether the log has this very entry. */
    boolean holds(Entry entry) {
        return first(
                        "select entry from " + (entry.isCommit() ? "pipeline_graphs" : "graph_moves")
                                + " where account_id = ? and graph_id = ? and version = ? and entry = ?",
                        0,
                        entry.version(),
                        text(entry))
                .isPresent();
    }

    /**
     * Whether a transaction has neither committed nor ended in any other way. Each holds a lock on its own id until
     * then.
     */
    boolean isRunning(String transaction) {
        return session.createNativeQuery(
                        "select exists (select from pg_locks where transactionid = cast(cast(:id as xid8) as xid))",
                        Boolean.class)
                .setParameter("id", transaction)
                .uniqueResult();
    }

    Snapshot read(long version) {
        Object[] row = ofGraph(session.createNativeQuery(
                        "select entry, coalesce(exact_data, cast(graph_data as text)), " + COUNTS
                                + " from pipeline_graphs where " + OF_GRAPH_IN_SQL + " and version = :version",
                        Object[].class))
                .setParameter("version", version)
                .uniqueResultOptional()
                .orElseThrow(() -> absence(version));
        try {
            Entry entry = entry(row[0]);
            Graph graph = GraphDocument.readStored(json(row[1]), key.id());
            String counts = entry.outline().nodeCount() + " " + entry.outline().edgeCount();
            if (!counts.equals(row[2])) {
                throw new DocumentException("graph_data is not what was saved");
            }
            if (!counts.equals(graph.nodes().size() + " " + graph.edges().size())) {
                throw new DocumentException("exact_data is not what was saved");
            }
            return Snapshot.of(entry, graph);
        } catch (DocumentException | InvalidGraphException | EdgeIdMismatchException e) {
            throw new HistoryException.Unreadable(version, "pipeline_graphs", String.valueOf(e.getMessage()));
        }
    }

    /** Whether a version's {@code graph_data}, which people query, says what the given document does. */
    boolean showsToSql(Snapshot saved) {
        return first(
                        "select 'yes' from pipeline_graphs where account_id = ? and graph_id = ? and version = ? and graph_data - 'version' - 'updatedAt' = cast(? as jsonb)",
                        0,
                        saved.version(),
                        text(Storable.forJsonb(saved.graph().writeTo(Json.object()))))
                .isPresent();
    }

    /** Whether the changes of every later version give its bytes. Those of a row without {@code exact_data} may not. */
    boolean hasExactChangesAfter(long version) {
        return first(
                        "select 'no' from pipeline_graphs where account_id = ? and graph_id = ? and version > ? and exact_data is null limit 1",
                        0,
                        version)
                .isEmpty();
    }

    private HistoryException absence(long version) {
        Entry newest = existing();
        if (version == newest.version()) {
            return new HistoryException.Unreadable(version, "pipeline_graphs", "its row is missing");
        }
        return ofGraph(session.createSelectionQuery(
                        "select entry from VersionRow where " + OF_GRAPH + " and version > :version order by version",
                        String.class))
                .setParameter("version", version)
                .setMaxResults(1)
                .uniqueResultOptional()
                .map(Rows::entry)
                .filter(next -> version > 0 && next.previous() >= version)
                .<HistoryException>map(next -> new HistoryException.Pruned(version, next.version()))
                .orElse(HistoryException.NotFound.version(version));
    }

    List<Entry> versions(long before, int limit) {
        List<String> entries = ofGraph(session.createSelectionQuery(
                        "select entry from VersionRow where " + OF_GRAPH
                                + " and version < :before order by version desc",
                        String.class))
                .setParameter("before", before)
                .setMaxResults(limit)
                .list();
        if (entries.isEmpty()) {
            existing();
        }
        return entries.stream().map(Rows::entry).toList();
    }

    /** One statement reads both tables, so that it sees them at one moment. It stops at a few megabytes of changes. */
    List<Event> log(Position after, int limit) {
        List<Object[]> rows = ofGraph(session.createNativeQuery("""
                select entry, changes from (
                  select *, sum(octet_length(changes)) over (order by version, step) - octet_length(changes) as earlier from (
                    (select version, 0 as step, entry, changes from pipeline_graphs where %1$s and version > :version order by version limit :most)
                    union all
                    (select version, step, entry, '[]' from graph_moves where %1$s and (version, step) > (:version, :step) order by version, step limit :most)
                    order by version, step limit :most) page) weighed
                where earlier < 4000000 order by version, step
                """.formatted(OF_GRAPH_IN_SQL), Object[].class))
                .setParameter("version", after.version())
                .setParameter("step", after.step())
                .setParameter("most", limit)
                .list();
        if (rows.isEmpty()) {
            existing();
        }
        List<Event> events = new ArrayList<>();
        long at = after.version();
        for (Object[] row : rows) {
            Entry entry = entry(row[0]);
            if (entry.previous() > at
                    || (events.isEmpty()
                            && at > 0
                            && entry.previous() == at
                            && versions(at + 1, 1).stream().noneMatch(kept -> kept.version() == after.version()))) {
                if (events.isEmpty()) {
                    throw new HistoryException.Pruned(at, entry.version());
                }
                break;
            }
            events.add(new Event(entry, Fields.elements(json(row[1]), "", Change::read)));
            at = entry.version();
        }
        return events;
    }
}
