package dev.graphkeep.history;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.graph.Graph;
import java.time.Instant;
import java.util.Optional;

/** What a list shows of a version without loading it. */
public record Outline(
        String name,
        String clusterId,
        int nodeCount,
        int edgeCount,
        Instant updatedAt,
        Optional<ObjectNode> conversation) {
    public boolean isConversation() {
        return conversation.isPresent();
    }

    public static Outline of(Graph graph, Instant updatedAt) {
        return new Outline(
                graph.properties().name(),
                graph.properties().clusterId(),
                graph.nodes().size(),
                graph.edges().size(),
                updatedAt,
                graph.properties().conversation());
    }
}
