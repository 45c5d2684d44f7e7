package dev.graphkeep.store;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.document.Json;
import dev.graphkeep.document.Timestamps;
import dev.graphkeep.graph.Graph;
import dev.graphkeep.history.Entry;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.history.Outline;
import dev.graphkeep.history.Position;
import dev.graphkeep.history.Standing;
import java.time.Instant;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A graph as a list shows it.
 *
 * @param problem why it cannot be opened, in which case the other fields say nothing
 */
public record Listed(
        GraphKey key,
        Position position,
        Outline outline,
        Standing standing,
        @Nullable String problem) {
    public static Listed of(GraphKey key, Entry newest) {
        return new Listed(key, newest.position(), newest.outline(), newest.standing(), null);
    }

    public static Listed broken(GraphKey key, String problem) {
        return new Listed(key, Position.START, Outline.of(Graph.empty(key.id()), Instant.EPOCH), Standing.NEW, problem);
    }

    public ObjectNode toJson() {
        ObjectNode json = Json.object()
                .put("id", key.id())
                .put("name", outline.name())
                .put("version", position.version())
                .put("activeVersion", standing.activeVersion() == 0 ? null : Long.valueOf(standing.activeVersion()))
                .put("updatedAt", Timestamps.format(outline.updatedAt()))
                .put("nodeCount", outline.nodeCount())
                .put("edgeCount", outline.edgeCount())
                .put("clusterId", outline.clusterId());
        Optional.ofNullable(standing.forkedFrom()).ifPresent(base -> json.set("forkedFrom", base.toJson()));
        if (standing.redactions() > 0) {
            json.put("redactions", standing.redactions());
        }
        return problem == null ? json : json.put("problem", problem);
    }
}
