package dev.graphkeep.graph;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.document.Json;
import dev.graphkeep.document.Text;

/**
 * One reason why a graph cannot be saved.
 *
 * @param subject what it is about: {@code node}, {@code edge}, {@code variable}, {@code change} or {@code graph}
 * @param id that thing's id
 * @param path a JSON pointer into it, or empty
 * @param message the whole of it in a sentence
 */
public record Problem(String subject, String id, String path, String message) {
    /** A problem with an entity, whose message is {@code predicate} with the entity named before it. */
    public static Problem of(Entity entity, String path, String predicate) {
        boolean node = entity instanceof Node;
        return new Problem(
                node ? "node" : "edge",
                entity.id(),
                path,
                (node ? "Node " : "Edge ") + Text.quote(entity.id()) + " " + predicate);
    }

    public ObjectNode toJson() {
        return Json.object()
                .put("subject", subject)
                .put("id", id)
                .put("path", path)
                .put("message", message);
    }
}
