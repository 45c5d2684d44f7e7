package dev.graphkeep.format.tool;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.document.DocumentException;
import dev.graphkeep.document.Json;
import dev.graphkeep.document.Text;
import dev.graphkeep.graph.Edge;
import dev.graphkeep.graph.Entity;
import dev.graphkeep.graph.Graph;
import dev.graphkeep.graph.GraphDocument;
import dev.graphkeep.graph.Integrity;
import dev.graphkeep.graph.InvalidGraphException;
import dev.graphkeep.graph.Node;
import dev.graphkeep.graph.Order;
import dev.graphkeep.graph.Problem;
import dev.graphkeep.graph.change.Delta;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Imports and exports one tool's files. */
public record ToolFiles(Tool tool) {
    /** Counts changes of key order or of a number's spelling, which by themselves would make no version. */
    private static final String RESPELLED = "respelled";

    /** A file in Graphkeep's own form, as it is to be saved over a graph. */
    public JsonNode read(JsonNode file, Graph stored, Consumer<String> warn) {
        Reading reading = new Reading(tool.name(), stored, warn);
        tool.read(file, reading);
        if (isExportOf(stored, file)) {
            return Json.object()
                    .<ObjectNode>set(
                            "nodes", Json.array(Order.sorted(stored.nodes().values()), Node::json))
                    .set("edges", Json.array(Order.sorted(stored.edges().values()), Edge::json));
        }
        ObjectNode document = reading.toJson();
        Graph graph = GraphDocument.readConverted(document)
                .over(Graph.empty(stored.properties().name()));
        InvalidGraphException.throwIfAny(Integrity.check(graph));
        tool.write(graph, reading::noteQuirks);
        document.get("nodes").forEach(node -> countRespelling(node, stored.nodes()));
        document.get("edges").forEach(edge -> countRespelling(edge, stored.edges()));
        countRespelling(
                (ObjectNode) document.get("attributes"),
                ToolFields.copy(stored.properties().attributes()).retain(tool.name(), Notes.FIELD));
        return document;
    }

    private boolean isExportOf(Graph stored, JsonNode file) {
        return Notes.toolOf(stored).equals(tool.name())
                && flaws(stored).isEmpty()
                && Json.identical(write(stored), file);
    }

    private static void countRespelling(JsonNode given, Map<String, ? extends Entity> stored) {
        Entity old = stored.get(given.get("id").asText());
        if (old != null) {
            countRespelling((ObjectNode) given, ToolFields.copy(old.json(), Order.FIELD, "state"));
        }
    }

    private static void countRespelling(ObjectNode given, ObjectNode old) {
        int count = old.path(Notes.FIELD).path(RESPELLED).asInt();
        if (count > 0) {
            given.withObjectProperty(Notes.FIELD).put(RESPELLED, count);
        }
        if (Json.same(given, old)
                && !Json.identical(ToolFields.copy(given, Notes.FIELD), ToolFields.copy(old, Notes.FIELD))) {
            given.withObjectProperty(Notes.FIELD).put(RESPELLED, count + 1);
        }
    }

    public JsonNode write(Graph graph) {
        String origin = Notes.toolOf(graph);
        if (!origin.isEmpty() && !origin.equals(tool.name())) {
            throw new DocumentException(
                    "This graph came from " + Text.quote(origin) + ", and " + tool.name() + " could not run it");
        }
        InvalidGraphException.throwIfAny(flaws(graph));
        return tool.write(
                graph, (owner, built) -> Quirks.restore(owner == null ? Notes.of(graph) : Notes.of(owner), built));
    }

    private List<Problem> flaws(Graph graph) {
        return flaws(graph, graph.nodes().keySet(), graph.edges().keySet());
    }

    /** Those of some nodes and edges, and of the edges at those nodes, that the tool's file has no way to hold. */
    public List<Problem> flaws(Graph graph, Collection<String> nodeIds, Collection<String> edgeIds) {
        String why = ", so " + tool.name() + " could not read it";
        return Stream.concat(
                        nodes(graph, nodeIds)
                                .flatMap(node ->
                                        tool.flaw(graph, node).map(flaw -> Problem.of(node, "", flaw + why)).stream()),
                        edges(graph, nodeIds, edgeIds)
                                .flatMap(edge -> (edge.leavesGraph()
                                                ? Optional.of("leads to another graph")
                                                : tool.flaw(graph, edge))
                                        .map(flaw -> Problem.of(edge, "", flaw + why)).stream()))
                .toList();
    }

    /** What a PATCH does that the tool's own editor would not let a person do. */
    public List<Problem> mistakes(Delta delta) {
        Graph graph = delta.after();
        Set<String> definitions = delta.nodeIds().stream()
                .filter(id -> !graph.nodes().containsKey(id)
                        && requireNonNull(delta.before().nodes().get(id)).isSubgraph())
                .collect(Collectors.toSet());
        return Stream.concat(
                        edges(graph, List.of(), delta.edgeIds())
                                .filter(edge -> !edge.leavesGraph())
                                .flatMap(edge ->
                                        tool.mistake(graph, edge).map(why -> Problem.of(edge, "", why)).stream()),
                        (definitions.isEmpty() ? Stream.<Node>empty() : graph.nodes().values().stream())
                                .filter(node -> tool.mentions(node.with("config", Json.object()))
                                        .anyMatch(definitions::contains))
                                .map(node -> Problem.of(
                                        node,
                                        "/template",
                                        "is an instance of a subgraph that is being removed; remove it too")))
                .toList();
    }

    static Stream<Node> nodes(Graph graph, Collection<String> ids) {
        return ids.stream().map(graph.nodes()::get).filter(Objects::nonNull);
    }

    /** Some edges and those at some nodes, except any that lacks a node. */
    static Stream<Edge> edges(Graph graph, Collection<String> nodeIds, Collection<String> edgeIds) {
        return Stream.concat(edgeIds.stream(), nodeIds.stream().flatMap(id -> graph.edgesAt(id).stream()))
                .distinct()
                .map(graph.edges()::get)
                .filter(edge -> edge != null && graph.nodes().keySet().containsAll(edge.localEnds()));
    }
}
