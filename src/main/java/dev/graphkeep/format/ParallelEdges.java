package dev.graphkeep.format;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.document.Json;
import dev.graphkeep.graph.Edge;
import dev.graphkeep.graph.Graph;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * Lets each of several edges between the same handles keep the id that it is stored under. Otherwise removing one
 * would hand its id to the next, and with it any edit that someone has made meanwhile.
 */
final class ParallelEdges {
    private static final String HANDLE = "targetHandle";

    private ParallelEdges() {}

    /** An imported edge's id in its file, and the id that its ends alone give it. */
    private record Identity(Optional<String> ownId, String plainId) {}

    /** {@code note} is the field in which imported edges keep their original values. */
    static ObjectNode keepIds(JsonNode converted, Graph stored, String note) {
        Map<Identity, Edge> known = new HashMap<>();
        stored.edges().values().forEach(edge -> known.putIfAbsent(identity(edge, note), edge));
        List<Edge> given = converted
                .path("edges")
                .valueStream()
                .map(json -> Edge.read(json, ""))
                .toList();
        Set<String> taken = new HashSet<>();
        Map<String, ObjectNode> fitted = new HashMap<>();
        for (Edge edge : given) {
            Edge old = known.remove(identity(edge, note));
            if (old != null) {
                ImportedObject again = original(edge, note);
                fitted.put(
                        edge.id(),
                        (old.targetHandle().equals(again.json().path(HANDLE).asText(""))
                                        ? again
                                        : again.set(HANDLE, old.targetHandle()))
                                .asEdge("", taken, ""));
            }
        }
        given.stream()
                .filter(edge -> !fitted.containsKey(edge.id()))
                .sorted(Comparator.comparing(Edge::id))
                .forEach(edge -> fitted.put(
                        edge.id(), original(edge, note).asEdge(edge.ownId().orElse(edge.id()), taken, "")));
        return Json.shallowCopy((ObjectNode) converted).set("edges", Json.array(given, edge -> fitted.get(edge.id())));
    }

    private static Identity identity(Edge edge, String note) {
        return new Identity(
                edge.ownId(),
                Edge.read(Json.shallowCopy(original(edge, note).json()).without("id"), "")
                        .id());
    }

    /** The edge as it was before it was given a handle and an id. */
    private static ImportedObject original(Edge edge, String note) {
        ObjectNode noted = edge.json().get(note) instanceof ObjectNode fields ? fields : Json.object();
        ObjectNode json = ImportedObject.undo(
                Json.shallowCopy(edge.json()).set(note, Json.shallowCopy(noted).retain(HANDLE, "id")), note);
        ObjectNode rest = Json.shallowCopy(noted).without(List.of(HANDLE, "id"));
        return new ImportedObject(rest.isEmpty() ? json : json.set(note, rest), note);
    }
}
