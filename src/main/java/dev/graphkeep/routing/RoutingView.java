package dev.graphkeep.routing;

import dev.graphkeep.graph.Edge;
import dev.graphkeep.graph.Node;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.history.Snapshot;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One version of a graph, ready for routing. It never changes; a new active version replaces it whole. */
public final class RoutingView {
    private final GraphKey key;
    private final long version;

    private final String cluster;
    private final Map<String, Stop> stops = new HashMap<>();

    /** A node, its topic, and the edges that leave it, lowest priority first. */
    record Stop(Node node, String topic, List<Exit> exits) {}

    /** An edge, with its condition compiled. */
    record Exit(Edge edge, @Nullable Condition condition, long maxHops) {}

    /** Compiles a version. {@code tidy} gives each node as engines are to see it. */
    public RoutingView(GraphKey key, Snapshot snapshot, UnaryOperator<Node> tidy) {
        this.key = key;
        this.version = snapshot.version();

        this.cluster = snapshot.graph().properties().clusterId();
        Map<String, List<Exit>> exits = snapshot.graph().edges().values().stream()
                .sorted(Comparator.comparingDouble(
                        edge -> edge.json().path("priority").asDouble()))
                .map(edge -> new Exit(
                        edge,
                        RoutingFields.text(edge, "condition").map(Condition::of).orElse(null),
                        edge.json().path("maxHops").asLong()))
                .collect(Collectors.groupingBy(exit -> exit.edge().source()));
        snapshot.graph()
                .nodes()
                .forEach((id, node) -> stops.put(
                        id,
                        new Stop(
                                tidy.apply(node),
                                RoutingFields.text(node, "kafkaTopic")
                                        .orElseGet(() -> Topics.derived(key, cluster, id)),
                                exits.getOrDefault(id, List.of()))));
    }

    public GraphKey key() {
        return key;
    }

    public long version() {
        return version;
    }

    public String cluster() {
        return cluster;
    }

    Optional<Stop> stop(String nodeId) {
        return Optional.ofNullable(stops.get(nodeId));
    }

    /** The topics that its nodes would have if they named none. */
    Stream<String> derivedTopics() {
        return stops.keySet().stream().map(node -> Topics.derived(key(), cluster(), node));
    }
}
