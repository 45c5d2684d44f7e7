package dev.graphkeep.history;

import dev.graphkeep.graph.Graph;
import java.time.Instant;

/** What a list shows of a version without loading it. */
public record Outline(String name, String clusterId, int nodeCount, int edgeCount, Instant updatedAt) {
    public static Outline of(Graph graph, Instant updatedAt) {
        return new Outline(
                graph.properties().name(),
                graph.properties().clusterId(),
                graph.nodes().size(),
                graph.edges().size(),
                updatedAt);
    }
}
