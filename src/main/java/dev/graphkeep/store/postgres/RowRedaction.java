package dev.graphkeep.store.postgres;

import dev.graphkeep.document.Fields;
import dev.graphkeep.graph.Graph;
import dev.graphkeep.graph.GraphDocument;
import dev.graphkeep.graph.change.Change;
import dev.graphkeep.history.Entry;
import dev.graphkeep.history.Head;
import dev.graphkeep.history.Redaction;
import java.util.List;
import java.util.stream.Stream;

/** Rewrites one graph's rows without a text, within the caller's transaction, which has locked the head row. */
record RowRedaction(Rows rows, Redaction redaction, long redactions) {
    private static final int PAGE = 20;

    void run() {
        for (long after = 0; after >= 0; ) {
            List<Object[]> page = rows.ofGraph(rows.session()
                            .createNativeQuery(
                                    "select entry, changes, exact_data, case when exact_data is null then cast(graph_data as text) end from pipeline_graphs where "
                                            + Rows.OF_GRAPH_IN_SQL + " and version > :after order by version limit "
                                            + PAGE,
                                    Object[].class))
                    .setParameter("after", after)
                    .list();
            page.forEach(this::rewriteVersion);
            after = page.isEmpty()
                    ? -1
                    : Rows.entry(page.get(page.size() - 1)[0]).version();
        }
        for (String stored : rows.ofGraph(rows.session()
                        .createNativeQuery("select entry from graph_moves where " + Rows.OF_GRAPH_IN_SQL, String.class))
                .list()) {
            Entry move = redaction.of(Rows.entry(stored), redactions);
            rows.first(
                    update("graph_moves") + " and step = " + move.position().step() + " returning graph_id",
                    0,
                    move.version(),
                    Rows.text(move));
        }
    }

    private static String update(String table) {
        return "with given (account, graph, number, text) as (values (?, ?, ?, ?)) update " + table
                + " set entry = text from given where account_id = account and graph_id = graph and version = number";
    }

    /** Most rows need only their entry's count changed, which leaves their large columns where they are. */
    private void rewriteVersion(Object[] row) {
        Entry entry = redaction.of(Rows.entry(row[0]), redactions);
        if (row[2] != null && Stream.of(row[0], row[1], row[2]).noneMatch(text -> redaction.mayBeIn((String) text))) {
            if (!Rows.text(entry).equals(row[0])) {
                rows.first(update("pipeline_graphs") + " returning graph_id", 0, entry.version(), Rows.text(entry));
            }
            return;
        }
        Graph graph = redaction.of(GraphDocument.readStored(
                Rows.json(row[2] == null ? row[3] : row[2]), rows.key().id()));
        VersionRow stored = rows.ofGraph(rows.session()
                        .createSelectionQuery(
                                "from VersionRow where " + Rows.OF_GRAPH + " and version = :version", VersionRow.class))
                .setParameter("version", entry.version())
                .getSingleResult();
        rows.session()
                .update(new VersionRow(
                                rows.key(),
                                Head.of(entry, graph),
                                redaction.of(Fields.elements(Rows.json(row[1]), "", Change::read)))
                        .replacing(stored));
    }
}
