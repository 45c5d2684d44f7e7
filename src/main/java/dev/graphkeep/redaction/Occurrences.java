package dev.graphkeep.redaction;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.document.Json;
import dev.graphkeep.graph.Graph;
import dev.graphkeep.graph.Location;
import dev.graphkeep.graph.change.Delta;
import dev.graphkeep.history.Entry;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.history.Position;
import dev.graphkeep.history.Redaction;
import dev.graphkeep.store.GraphStore;
import dev.graphkeep.store.Walk;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Finds a text in a graph's history, and refuses before anything is written if it cannot be replaced there. */
final class Occurrences {
    private final Redaction redaction;
    private final GraphKey key;
    private final Map<Location, Long> first = new LinkedHashMap<>();

    /** Each id that holds the text or the marker, by what it becomes. */
    private final Map<List<String>, String> ids = new HashMap<>();

    private Occurrences(Redaction redaction, GraphKey key) {
        this.redaction = redaction;
        this.key = key;
    }

    /** A place that holds the text, with that already erased, and the first version in which it does. */
    record Place(GraphKey graph, long version, Location location) {
        ObjectNode toJson() {
            return Json.object()
                    .put("graph", graph.id())
                    .put("version", version)
                    .put("subject", location.subject())
                    .put("id", location.id())
                    .put("path", location.path());
        }
    }

    static List<Place> in(GraphStore store, GraphKey key, Redaction redaction) {
        Occurrences found = new Occurrences(redaction, key);
        Walk walk = new Walk(store, key, Position.START, Graph.empty(key.id()));
        for (Optional<Walk.Step> step = walk.next(); step.isPresent(); step = walk.next()) {
            found.search(step.get().entry(), step.get().delta());
        }
        return found.first.entrySet().stream()
                .map(place -> new Place(found.key, place.getValue(), place.getKey()))
                .toList();
    }

    private void search(Entry entry, Delta delta) {
        Entry redacted = redaction.of(entry, entry.standing().redactions());
        if (!redacted.byline().equals(entry.byline())
                || !redacted.summary().toJson().equals(entry.summary().toJson())) {
            first.putIfAbsent(new Location("entry", entry.position().toString(), ""), entry.version());
        }
        redacted.standing().tags().forEach((name, tag) -> {
            if (!tag.equals(entry.standing().tags().get(name))) {
                first.putIfAbsent(new Location("tag", name, ""), entry.version());
            }
        });
        int known = first.size();
        Location.forEachText(delta.after(), delta.writtenNodes(), delta.writtenEdges(), (place, text, isKey) -> {
            if (redaction.isIn(text)) {
                Location at = place.get();
                first.putIfAbsent(
                        new Location(at.subject(), redaction.of(at.id()), redaction.ofPointer(at.path())),
                        entry.version());
            }
        });
        if (first.size() > known) {
            redaction.of(delta.after());
        }
        delta.writtenNodes().forEach(node -> requireDistinct("nodes", node.id()));
        delta.writtenEdges().forEach(edge -> requireDistinct("edges", edge.id()));
        delta.after().variables().asMap().keySet().forEach(name -> requireDistinct("variables", name));
    }

    private void requireDistinct(String things, String id) {
        String redacted = redaction.of(id);
        if (redacted.contains(Redaction.MARKER)
                && !id.equals(ids.computeIfAbsent(List.of(things, redacted), none -> id))) {
            throw Redaction.clash(things, redacted);
        }
    }
}
