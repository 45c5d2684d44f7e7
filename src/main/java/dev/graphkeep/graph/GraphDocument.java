package dev.graphkeep.graph;

import com.fasterxml.jackson.databind.JsonNode;
import dev.graphkeep.document.Fields;
import dev.graphkeep.document.Json;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/** A whole graph as a client sends it. What it leaves out stays as stored, so it becomes a graph only over another. */
public final class GraphDocument {
    private final Fields fields;
    private final Map<String, Node> nodes;
    private final Map<String, Edge> edges;
    private final List<Problem> problems = new ArrayList<>();
    private final Optional<Variables> variables;

    private boolean converted;
    private @Nullable BiFunction<JsonNode, Graph, JsonNode> fit;

    private GraphDocument(Fields fields) {
        this.fields = fields;
        this.nodes = byId("nodes", Node::read);
        this.edges = byId("edges", Edge::read);
        this.variables = fields.optional("variables").map(list -> Variables.read(list, fields.placeOf("variables")));
    }

    /** Reads a client's document. An unknown field is refused, as are missing nodes or edges. */
    public static GraphDocument read(JsonNode json) {
        return new GraphDocument(Fields.of(json)
                .allowOnly(
                        "name",
                        "version",
                        "updatedAt",
                        "clusterId",
                        "attributes",
                        "nodes",
                        "edges",
                        "variables",
                        "resolutions"));
    }

    /**
     * Reads a document that was converted from another format, whose attributes join the stored ones, and whose {@link
     * Order} is kept.
     */
    public static GraphDocument readConverted(JsonNode json) {
        GraphDocument document = read(json);
        document.converted = true;
        return document;
    }

    /** The same, for a document that is first fitted to whatever graph it is saved over. */
    public static GraphDocument readConverted(JsonNode json, BiFunction<JsonNode, Graph, JsonNode> fit) {
        GraphDocument document = readConverted(json);
        document.fit = fit;
        return document;
    }

    /** Reads a graph that was stored whole, perhaps by a writer with fields of its own. */
    public static Graph readStored(JsonNode json, String defaultName) {
        GraphDocument document = new GraphDocument(Fields.of(json));
        InvalidGraphException.throwIfAny(document.problems);
        return document.over(Graph.empty(defaultName));
    }

    private <E extends Entity> Map<String, E> byId(String key, BiFunction<JsonNode, String, E> reader) {
        List<E> entities = fields.list(key, reader);
        Map<String, E> byId = new LinkedHashMap<>();
        Map<String, Integer> firstAt = new HashMap<>();
        for (int i = 0; i < entities.size(); i++) {
            E entity = entities.get(i);
            Integer first = firstAt.putIfAbsent(entity.id(), i);
            E other = byId.putIfAbsent(entity.id(), entity);
            if (other != null && (entity instanceof Node || !other.equals(entity))) {
                problems.add(Problem.of(
                        entity,
                        "/id",
                        "is the id of both " + describe(other, key, first) + " and " + describe(entity, key, i)));
            }
        }
        return byId;
    }

    private String describe(Entity entity, String key, @Nullable Integer index) {
        String place = fields.placeOf(key) + "/" + index;
        return entity instanceof Edge edge ? place + " (" + edge.describeEnds() + ")" : place;
    }

    /** The version that the client edited, if it named one. */
    public Optional<Long> version() {
        return fields.optionalCount("version");
    }

    /** Ids that were given twice. The first of each stands in for it, so that other problems can be found too. */
    public List<Problem> problems() {
        return List.copyOf(problems);
    }

    /** The graph that saving this document over {@code stored} gives. It shares what did not change with it. */
    public Graph over(Graph stored) {
        if (fit != null) {
            return readConverted(fit.apply(fields.json(), stored)).over(stored);
        }
        GraphProperties properties = stored.properties().overriddenBy(fields);
        Graph graph = stored.with(
                        converted
                                ? new GraphProperties(
                                        properties.name(),
                                        properties.clusterId(),
                                        Json.shallowCopy(stored.properties().attributes())
                                                .setAll(properties.attributes()))
                                : properties)
                .with(variables.orElse(stored.variables()));
        for (String id : stored.edges().keySet()) {
            graph = edges.containsKey(id) ? graph : graph.withEdge(id, null);
        }
        for (String id : stored.nodes().keySet()) {
            graph = nodes.containsKey(id) ? graph : graph.withNode(id, null);
        }
        for (Node given :
                converted ? Order.numbered(List.copyOf(nodes.values()), stored.nodes(), Node::read) : nodes.values()) {
            Node old = stored.nodes().get(given.id());
            Node node = given.savedOver(old);
            graph = node.equals(old) ? graph : graph.with(node);
        }
        for (Edge edge :
                converted ? Order.numbered(List.copyOf(edges.values()), stored.edges(), Edge::read) : edges.values()) {
            graph = edge.equals(stored.edges().get(edge.id())) ? graph : graph.with(edge);
        }
        return graph;
    }
}
