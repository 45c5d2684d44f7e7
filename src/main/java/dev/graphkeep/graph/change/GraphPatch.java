package dev.graphkeep.graph.change;

import com.fasterxml.jackson.core.JsonPointer;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.graphkeep.document.DocumentException;
import dev.graphkeep.document.Fields;
import dev.graphkeep.document.Json;
import dev.graphkeep.document.Text;
import dev.graphkeep.graph.Edge;
import dev.graphkeep.graph.EdgeIdMismatchException;
import dev.graphkeep.graph.Entity;
import dev.graphkeep.graph.Graph;
import dev.graphkeep.graph.Node;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Applies a JSON patch to a graph in which {@code nodes}, {@code edges} and {@code variables} are objects by id. Only
 * the
 * parts that the patch names are laid out so, and it costs only those.
 */
final class GraphPatch {
    private static final List<String> PROPERTIES = List.of("name", "clusterId", "attributes");
    private static final List<String> COLLECTIONS = List.of("nodes", "edges", "variables");

    private GraphPatch() {}

    private record Part(String field, String id) {}

    /** Notes each node and edge that it may have changed in the given sets. */
    static Graph apply(Graph graph, JsonPatch patch, Patcher patcher, Set<String> nodeIds, Set<String> edgeIds) {
        List<Part> parts = patch.toJson()
                .valueStream()
                .flatMap(operation -> Stream.of("path", "from")
                        .filter(key -> key.equals("path")
                                || operation.path("op").asText().matches("move|copy"))
                        .map(key -> partAt(operation.path(key).asText())))
                .distinct()
                .toList();
        ObjectNode view = Json.object();
        for (Part part : parts) {
            JsonNode value = get(graph, part);
            if (PROPERTIES.contains(part.field())) {
                view.set(part.field(), value);
            } else {
                ObjectNode byId = view.withObjectProperty(part.field());
                Optional.ofNullable(value).ifPresent(found -> byId.set(part.id(), found));
            }
        }
        JsonNode patched = patcher.apply(patch, view);
        Graph result = graph;
        for (Part part : parts) {
            JsonNode value = PROPERTIES.contains(part.field())
                    ? patched.get(part.field())
                    : patched.path(part.field()).get(part.id());
            result = set(result, part, value);
            if (part.field().matches("nodes|edges")) {
                (part.field().equals("nodes") ? nodeIds : edgeIds).add(part.id());
            }
        }
        return result;
    }

    private static Part partAt(String path) {
        JsonPointer pointer = JsonPointer.compile(path);
        if (!pointer.matches() && PROPERTIES.contains(pointer.getMatchingProperty())) {
            return new Part(pointer.getMatchingProperty(), "");
        }
        if (pointer.matches()
                || !COLLECTIONS.contains(pointer.getMatchingProperty())
                || pointer.tail().matches()) {
            throw new DocumentException(
                    Text.quote(path)
                            + " must lead to one node, edge or variable, as /nodes/ID does, or to /name, /clusterId or /attributes");
        }
        return new Part(pointer.getMatchingProperty(), pointer.tail().getMatchingProperty());
    }

    private static @Nullable JsonNode get(Graph graph, Part part) {
        return switch (part.field()) {
            case "nodes" ->
                Optional.ofNullable(graph.nodes().get(part.id()))
                        .map(Node::json)
                        .orElse(null);
            case "edges" ->
                Optional.ofNullable(graph.edges().get(part.id()))
                        .map(Edge::json)
                        .orElse(null);
            case "variables" -> graph.variables().asMap().get(part.id());
            case "name" -> TextNode.valueOf(graph.properties().name());
            case "clusterId" -> TextNode.valueOf(graph.properties().clusterId());
            default -> graph.properties().attributes();
        };
    }

    private static Graph set(Graph graph, Part part, @Nullable JsonNode value) {
        String place = Json.pointer("/" + part.field(), part.id());
        return switch (part.field()) {
            case "nodes" ->
                graph.withNode(
                        part.id(),
                        value == null ? null : withId(Node.read(value, place).savedOver(null), part.id(), place));
            case "edges" ->
                graph.withEdge(part.id(), value == null ? null : withId(edge(value, place), part.id(), place));
            case "variables" ->
                graph.with(
                        value == null
                                ? graph.variables().without(part.id())
                                : graph.variables().with(variableKey(part), value));
            default -> {
                if (value == null) {
                    throw new DocumentException("the " + part.field() + " cannot be removed");
                }
                yield graph.with(
                        graph.properties().overriddenBy(Fields.of(Json.object().set(part.field(), value))));
            }
        };
    }

    private static String variableKey(Part part) {
        return Fields.of(Json.object().put("key", part.id()), "/variables").text("key");
    }

    private static Edge edge(JsonNode json, String place) {
        try {
            return Edge.read(json, place);
        } catch (EdgeIdMismatchException e) {
            throw new DocumentException(
                    "the ends of " + Text.quote(place) + " give it another id; remove it and add the new edge");
        }
    }

    private static <E extends Entity> E withId(E entity, String id, String place) {
        if (!entity.id().equals(id)) {
            throw new DocumentException(Text.quote(place) + " would have the id " + Text.quote(entity.id()));
        }
        return entity;
    }
}
