package dev.graphkeep.graph;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.document.Json;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.pcollections.PSortedMap;
import org.pcollections.TreePMap;

/**
 * The content of one version of a graph. Each {@code with} gives a new graph that shares all else with this one, at a
 * cost logarithmic in its size. Nothing is checked here; see {@link Integrity}.
 */
public final class Graph {
    private final GraphProperties properties;
    private final Variables variables;
    private final PSortedMap<String, Node> nodes;
    private final PSortedMap<String, Edge> edges;
    private final Links members;
    private final Links attachedEdges;
    private final long weight;

    private Graph(
            GraphProperties properties,
            Variables variables,
            PSortedMap<String, Node> nodes,
            PSortedMap<String, Edge> edges,
            Links members,
            Links attachedEdges,
            long weight) {
        this.properties = properties;
        this.variables = variables;
        this.nodes = nodes;
        this.edges = edges;
        this.members = members;
        this.attachedEdges = attachedEdges;
        this.weight = weight;
    }

    public static Graph empty(String name) {
        return new Graph(
                GraphProperties.named(name),
                Variables.NONE,
                TreePMap.empty(),
                TreePMap.empty(),
                Links.NONE,
                Links.NONE,
                0);
    }

    public GraphProperties properties() {
        return properties;
    }

    public Variables variables() {
        return variables;
    }

    /** The nodes, sorted by id. */
    public NavigableMap<String, Node> nodes() {
        return nodes;
    }

    /** The edges, sorted by id. */
    public NavigableMap<String, Edge> edges() {
        return edges;
    }

    /** About how many bytes of memory the nodes and edges take. */
    public long weight() {
        return weight;
    }

    /** The ids of the nodes that name this one as their parent. */
    public List<String> membersOf(String nodeId) {
        return members.from(nodeId);
    }

    /** The ids of the edges that start or end at a node. */
    public List<String> edgesAt(String nodeId) {
        return attachedEdges.from(nodeId);
    }

    /** A node's id and those of its members to any depth, each parent before its members. */
    public List<String> subtree(String nodeId) {
        List<String> ids = new ArrayList<>(List.of(nodeId));
        for (int i = 0; i < ids.size(); i++) {
            // A node has one parent, so a cycle can only come back through the start.
            membersOf(ids.get(i)).stream()
                    .filter(member -> !member.equals(nodeId))
                    .forEach(ids::add);
        }
        return ids;
    }

    /** The subgraphs that a node is in, innermost first. It ends even if the parents form a cycle. */
    public Stream<Node> ancestorsOf(String nodeId) {
        return Stream.iterate(
                        nodes.get(nodeId),
                        Objects::nonNull,
                        node -> node.parentId().map(nodes::get).orElse(null))
                .skip(1)
                .limit(nodes.size());
    }

    public Graph with(GraphProperties replacement) {
        return new Graph(replacement, variables, nodes, edges, members, attachedEdges, weight);
    }

    public Graph with(Variables replacement) {
        return new Graph(properties, replacement, nodes, edges, members, attachedEdges, weight);
    }

    public Graph with(Entity entity) {
        return entity instanceof Node node ? withNode(node.id(), node) : withEdge(entity.id(), (Edge) entity);
    }

    /** Sets a node, or with null removes it and leaves its edges and members in place. */
    public Graph withNode(String id, @Nullable Node node) {
        Node old = nodes.get(id);
        return new Graph(
                properties,
                variables,
                node == null ? nodes.minus(id) : nodes.plus(id, node),
                edges,
                members.relink(id, parent(old), parent(node)),
                attachedEdges,
                weight - weigh(old) + weigh(node));
    }

    /** Sets an edge, or with null removes it. */
    public Graph withEdge(String id, @Nullable Edge edge) {
        Edge old = edges.get(id);
        return new Graph(
                properties,
                variables,
                nodes,
                edge == null ? edges.minus(id) : edges.plus(id, edge),
                members,
                attachedEdges.relink(id, ends(old), ends(edge)),
                weight - weigh(old) + weigh(edge));
    }

    private static List<String> parent(@Nullable Node node) {
        return node == null ? List.of() : node.parentId().map(List::of).orElse(List.of());
    }

    private static List<String> ends(@Nullable Edge edge) {
        return edge == null ? List.of() : edge.localEnds();
    }

    private static long weigh(@Nullable Entity entity) {
        return entity == null ? 0 : 256 + Json.weight(entity.json());
    }

    /** Adds the content to a document, leaving out the optional fields that are at their defaults. */
    public ObjectNode writeTo(ObjectNode document) {
        document.put("name", properties.name()).setAll(properties.optionalFields());
        document.set("nodes", Json.array(nodes.values(), Node::json));
        document.set("edges", Json.array(edges.values(), Edge::json));
        return document.set("variables", variables.toJson());
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Graph graph
                && properties.equals(graph.properties)
                && variables.equals(graph.variables)
                && nodes.equals(graph.nodes)
                && edges.equals(graph.edges);
    }

    @Override
    public int hashCode() {
        return Objects.hash(properties, nodes.size(), edges.size());
    }

    @Override
    public String toString() {
        return writeTo(Json.object()).toString();
    }
}
