package dev.graphkeep.rest;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.document.DocumentException;
import dev.graphkeep.document.Json;
import dev.graphkeep.find.Histories;
import dev.graphkeep.history.Action;
import dev.graphkeep.history.Entry;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.history.Position;
import dev.graphkeep.http.Call;
import dev.graphkeep.http.Query;
import dev.graphkeep.service.Graphs;
import jakarta.ws.rs.core.Response;

/** Lists of versions, and blame. */
record HistoryQueries(Graphs graphs, Histories histories) {
    Response versions(Call call, String id) {
        GraphKey key = call.key(id);
        Query query = call.query();
        Histories.Filter filter =
                new Histories.Filter(query.text("node"), query.text("author"), query.time("since"), query.isOn("all"));
        if (filter.withMoves()) {
            Position before = query.text("before")
                    .map(text -> Position.parse(text)
                            .orElseThrow(() -> query.refusal("before", "a version, or the next of the page before")))
                    .orElse(Position.of(Long.MAX_VALUE));
            return call.reply().page(histories.entries(key, filter, before, query.limit()), HistoryQueries::describe);
        }
        long before = query.count("before").orElse(Long.MAX_VALUE);
        Graphs.Page<Entry> page = filter.isNone()
                ? graphs.versions(key, before, query.limit())
                : histories.entries(key, filter, Position.of(before), query.limit());
        return call.reply()
                .ok(Json.object()
                        .<ObjectNode>set("items", Json.array(page.items(), Entry::describe))
                        .put("next", page.next() == null ? null : Long.valueOf(page.next())));
    }

    /** A move's {@code version} is the one that it is about. */
    private static ObjectNode describe(Entry entry) {
        ObjectNode json = Json.object()
                .put("id", entry.position().toString())
                .put("type", entry.type())
                .setAll(entry.describe());
        Action action = entry.byline().action();
        if (action != null && !action.tag().isEmpty()) {
            json.put("version", action.version()).put("tag", action.tag());
        } else if (entry.type().equals("active")) {
            json.put("version", entry.standing().activeVersion());
        }
        return entry.isCommit() ? json : json.without("summary");
    }

    Response blame(Call call, String id) {
        if (call.query().text("version").isPresent()) {
            throw new DocumentException(
                    "Blame is for the newest version only; for an older one, list the versions by node");
        }
        GraphKey key = call.key(id);
        graphs.head(key);
        return call.reply()
                .ok(Json.object()
                        .set(
                                "fields",
                                Json.array(
                                        histories.blame(key, call.query().required("node")), Histories.Blame::toJson)));
    }
}
