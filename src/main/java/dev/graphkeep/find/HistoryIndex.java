package dev.graphkeep.find;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import dev.graphkeep.document.Json;
import dev.graphkeep.document.Text;
import dev.graphkeep.graph.Graph;
import dev.graphkeep.graph.Node;
import dev.graphkeep.history.Author;
import dev.graphkeep.history.Entry;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.history.HistoryException;
import dev.graphkeep.history.Position;
import dev.graphkeep.store.GraphStore;
import dev.graphkeep.store.Walk;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Who made each entry of one graph's log and when, and which versions changed each node and each of its fields. */
final class HistoryIndex {
    private final GraphStore store;
    private final GraphKey key;
    private final List<Row> rows = new ArrayList<>();
    private final Map<Author, Author> authors = new HashMap<>();
    private final Map<String, NodeHistory> nodes = new HashMap<>();
    private @Nullable Entry last;
    private Graph graph;

    private record Row(Position position, Author author, Instant time) {}

    /** {@code fields} has the last change at each JSON pointer. One at a pointer also counts for all below it. */
    private record NodeHistory(List<Row> changes, Map<String, Row> fields) {}

    HistoryIndex(GraphStore store, GraphKey key) {
        this.store = store;
        this.key = key;
        this.graph = Graph.empty(key.id());
    }

    /** Reads what is new in the log, or all of it if that is no longer the log that was read. */
    synchronized void readUpTo(Entry head) {
        if (last != null && last.isSameAs(head)) {
            return;
        }
        if (last != null && !store.holds(key, last)) {
            rows.clear();
            nodes.clear();
            authors.clear();
            last = null;
            graph = Graph.empty(key.id());
        }
        Walk walk = new Walk(store, key, last == null ? Position.START : last.position(), graph);
        for (Optional<Walk.Step> step = walk.next(); step.isPresent(); step = walk.next()) {
            add(step.get());
        }
    }

    private void add(Walk.Step step) {
        Entry entry = step.entry();
        Row row = new Row(
                entry.position(),
                authors.computeIfAbsent(entry.byline().author(), same -> same),
                entry.byline().time());
        if (!entry.changedNothing()) {
            rows.add(row);
        }
        for (String id : step.delta().nodeIds()) {
            NodeHistory history =
                    nodes.computeIfAbsent(id, none -> new NodeHistory(new ArrayList<>(1), new HashMap<>(2)));
            history.changes().add(row);
            mark(
                    "",
                    json(step.delta().before(), id),
                    json(step.delta().after(), id),
                    path -> history.fields().put(path, row));
        }
        last = entry;
        graph = step.delta().after();
    }

    private static @Nullable JsonNode json(Graph graph, String id) {
        Node node = graph.nodes().get(id);
        return node == null ? null : node.json();
    }

    /** A list of plain values is one field. */
    private static boolean isField(JsonNode value) {
        return value.isEmpty() || (value.isArray() && value.valueStream().noneMatch(JsonNode::isContainerNode));
    }

    private static void mark(
            String path, @Nullable JsonNode before, @Nullable JsonNode after, Consumer<String> changed) {
        if (after == null || Json.same(before, after)) {
            return;
        }
        if (before == null || isField(before) || isField(after) || before.getNodeType() != after.getNodeType()) {
            changed.accept(path);
        } else {
            Json.forEachMember(
                    after,
                    (name, value) -> mark(
                            Json.pointer(path, name),
                            before.isArray() ? before.get(Integer.parseInt(name)) : before.get(name),
                            value,
                            changed));
        }
    }

    /** Newest first. */
    synchronized List<Position> positions(Histories.Filter filter, Position before) {
        List<Position> found = filter
                .node()
                .map(id -> nodes.containsKey(id) ? nodes.get(id).changes() : List.<Row>of())
                .orElse(rows)
                .stream()
                .filter(row -> before.isAfter(row.position())
                        && (filter.withMoves() || row.position().step() == 0))
                .filter(row -> filter.since().filter(row.time()::isBefore).isEmpty())
                .filter(row -> filter.author()
                        .map(who -> who.equalsIgnoreCase(row.author().name())
                                || who.equalsIgnoreCase(row.author().email()))
                        .orElse(true))
                .map(Row::position)
                .collect(Collectors.toCollection(ArrayList::new));
        Collections.reverse(found);
        return found;
    }

    synchronized List<Histories.Blame> blame(String nodeId) {
        JsonNode node = json(graph, nodeId);
        if (node == null) {
            throw new HistoryException.NotFound("There is no node " + Text.quote(nodeId) + " in version "
                    + requireNonNull(last).version());
        }
        NodeHistory history = requireNonNull(nodes.get(nodeId));
        List<Histories.Blame> fields = new ArrayList<>();
        blame("", node, history.changes().get(0), history.fields(), fields);
        return fields;
    }

    private static void blame(
            String path, JsonNode value, Row above, Map<String, Row> marks, List<Histories.Blame> fields) {
        Row own = marks.getOrDefault(path, above);
        Row latest = own.position().isAfter(above.position()) ? own : above;
        if (isField(value)) {
            fields.add(new Histories.Blame(path, latest.position().version(), latest.author(), latest.time()));
        } else {
            Json.forEachMember(value, (name, member) -> blame(Json.pointer(path, name), member, latest, marks, fields));
        }
    }
}
