package dev.graphkeep.routing;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.document.Json;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Where a hop goes.
 *
 * @param next every edge that matched, in order of priority
 * @param failures why the hop is also, or only, a dead letter
 */
public record Decision(long version, List<Next> next, List<Failure> failures) {
    /** An edge to take. {@code config} is that of its node, where the node is known. */
    public record Next(
            String edge,
            String graph,
            String node,
            String clusterId,
            String topic,
            @Nullable JsonNode config) {}

    /** Why a message cannot go on. */
    public enum Reason {
        UNREADABLE,
        UNKNOWN_GRAPH,
        UNKNOWN_NODE,
        MAX_HOPS,
        CONDITION_ERROR,
        UNDELIVERABLE
    }

    /** A reason, the edge that it concerns if any, and the same in words. */
    public record Failure(Reason reason, @Nullable String edge, String message) {
        ObjectNode toJson() {
            return Json.object().put("reason", reason.name()).put("edge", edge).put("message", message);
        }
    }

    public ObjectNode toJson(boolean withConfig) {
        ObjectNode json = Json.object().put("version", version).set("next", Json.array(next, each -> {
            ObjectNode item = Json.object()
                    .put("edge", each.edge())
                    .put("node", each.node())
                    .put("graph", each.graph())
                    .put("clusterId", each.clusterId())
                    .put("topic", each.topic());
            return withConfig ? item.<ObjectNode>set("config", each.config()) : item;
        }));
        return failures.isEmpty()
                ? json
                : json.<ObjectNode>set("deadLetter", failures.get(0).toJson())
                        .set("errors", Json.array(failures, Failure::toJson));
    }
}
