package dev.graphkeep.format;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.document.DocumentException;
import dev.graphkeep.document.Fields;
import dev.graphkeep.document.Json;
import dev.graphkeep.graph.Graph;
import dev.graphkeep.graph.Order;
import dev.graphkeep.history.Snapshot;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** The Pipestream engine's pipeline, in camelCase or snake_case. An export has the style that was imported. */
record Pipeline() implements Format {
    private static final String NOTE = "pipelineOriginal";

    /** Each field's name in a pipeline, and in Graphkeep. */
    private static final Map<String, String> NODE =
            Map.of("nodeId", "id", "moduleId", "template", "customConfig", "config", "kafkaInputTopic", "kafkaTopic");

    private static final Map<String, String> EDGE = Map.of(
            "edgeId",
            "edgeId",
            "fromNodeId",
            "source",
            "toNodeId",
            "target",
            "toClusterId",
            "toClusterId",
            "toGraphId",
            "toGraphId",
            "kafkaTopic",
            "kafkaTopic",
            "maxHops",
            "maxHops");
    private static final Map<String, String> TOP = Map.of("graphId", "graphId", "clusterId", "clusterId");

    @Override
    public String name() {
        return "pipeline";
    }

    private static String snake(String camel) {
        return camel.replaceAll("([A-Z])", "_$1").toLowerCase(Locale.ROOT);
    }

    @Override
    public boolean recognises(JsonNode document) {
        return Stream.of("graphId", "graph_id").anyMatch(document::has)
                || Stream.of("nodeId", "node_id")
                        .anyMatch(document.path("nodes").path(0)::has);
    }

    @Override
    public JsonNode read(JsonNode document, Consumer<String> warn) {
        Fields pipeline = renamed(Fields.of(document), TOP);
        Set<String> taken = new HashSet<>();
        ObjectNode graph = Json.object().set("nodes", Json.array(pipeline.list("nodes", Fields::of), given -> {
            Fields node = renamed(given, NODE);
            return new ImportedObject(node.json(), NOTE)
                    .set(
                            "template",
                            node.optionalText("template")
                                    .filter(text -> !text.isEmpty())
                                    .orElse("default"))
                    .json();
        }));
        graph.set("edges", Json.array(pipeline.optionalList("edges", Fields::of).orElse(List.of()), given -> {
            Fields edge = renamed(given, EDGE);
            return new ImportedObject(edge.json(), NOTE)
                    .asEdge(edge.optionalText("edgeId").orElse(""), taken, edge.place());
        }));
        pipeline.optionalText("name").ifPresent(name -> graph.put("name", name));
        pipeline.optionalText("clusterId")
                .filter(text -> !text.isEmpty())
                .ifPresent(cluster -> graph.put("clusterId", cluster));
        graph.putObject("attributes")
                .putObject(NOTE)
                .put(
                        "snakeCase",
                        document.has("graph_id")
                                || document.path("nodes").path(0).has("node_id"))
                .set(
                        "fields",
                        Json.shallowCopy(pipeline.json()).without(List.of("nodes", "edges", "name", "clusterId")));
        return graph;
    }

    /**
     * Gives the known fields their names in Graphkeep. Another field that has such a name is set aside for the export.
     */
    private static Fields renamed(Fields given, Map<String, String> names) {
        ImportedObject adapted = new ImportedObject(given.json(), NOTE);
        names.forEach((theirs, ours) -> {
            if (!theirs.equals(ours)) {
                adapted.set(ours, null);
            }
        });
        ObjectNode json = Json.object();
        adapted.json().forEachEntry((field, value) -> {
            String name = names.entrySet().stream()
                    .filter(known -> field.equals(known.getKey()) || field.equals(snake(known.getKey())))
                    .map(Map.Entry::getValue)
                    .findFirst()
                    .orElse(field);
            if (json.putIfAbsent(name, value) != null) {
                throw new DocumentException(given.placeOf(field) + " is given in both camelCase and snake_case");
            }
        });
        return new Fields(json, given.place());
    }

    @Override
    public JsonNode fit(JsonNode converted, Graph stored) {
        return ParallelEdges.keepIds(converted, stored, NOTE);
    }

    @Override
    public JsonNode write(String graphId, Snapshot snapshot) {
        Graph graph = snapshot.graph();
        JsonNode note = graph.properties().attributes().path(NOTE);
        UnaryOperator<String> style = note.path("snakeCase").asBoolean() ? Pipeline::snake : UnaryOperator.identity();
        ObjectNode top = Json.object()
                .put("graphId", graphId)
                .put("clusterId", graph.properties().clusterId())
                .put("name", graph.properties().name());
        note.path("fields").forEachEntry(top::set);
        ObjectNode pipeline = named(top, TOP, style)
                .set(
                        "nodes",
                        Json.array(
                                Order.sorted(graph.nodes().values()),
                                node -> named(Order.unnumbered(node), NODE, style)));
        return pipeline.set(
                "edges",
                Json.array(
                        Order.sorted(graph.edges().values()),
                        edge -> named(
                                edge.json().has(NOTE)
                                        ? Order.unnumbered(edge)
                                        : Json.object()
                                                .put("edgeId", edge.id())
                                                .<ObjectNode>setAll(Order.unnumbered(edge))
                                                .without("id"),
                                EDGE,
                                style)));
    }

    private static ObjectNode named(ObjectNode ours, Map<String, String> names, UnaryOperator<String> style) {
        ObjectNode json = Json.object();
        ours.forEachEntry((field, value) -> json.set(
                names.entrySet().stream()
                        .filter(known -> known.getValue().equals(field))
                        .map(known -> style.apply(known.getKey()))
                        .findFirst()
                        .orElse(field),
                value));
        if (ours.path(NOTE).path("template").isArray()
                && ours.path("template").asText().equals("default")) {
            json.remove(style.apply("moduleId"));
        }
        return ImportedObject.undo(json, NOTE);
    }
}
