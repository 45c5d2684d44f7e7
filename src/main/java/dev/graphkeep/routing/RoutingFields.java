package dev.graphkeep.routing;

import com.fasterxml.jackson.databind.JsonNode;
import dev.graphkeep.document.Text;
import dev.graphkeep.graph.Edge;
import dev.graphkeep.graph.Entity;
import dev.graphkeep.graph.Problem;
import dev.graphkeep.graph.change.Delta;
import dev.graphkeep.history.GraphKey;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;

/** The fields of nodes and edges that routing reads. An empty one counts as absent, as protobuf's JSON has it. */
public final class RoutingFields {
    private RoutingFields() {}

    static Optional<String> text(Entity entity, String field) {
        JsonNode value = entity.json().path(field);
        return Optional.of(value.isContainerNode() ? value.toString() : value.asText(""))
                .filter(text -> !text.isBlank());
    }

    /** What is wrong with them in the nodes and edges that a save writes. */
    public static List<Problem> problems(Delta delta) {
        List<Problem> problems = new ArrayList<>();
        delta.writtenNodes().forEach(node -> checkTopic(node, problems));
        for (Edge edge : delta.writtenEdges()) {
            checkTopic(edge, problems);
            text(edge, "condition")
                    .flatMap(text -> Condition.of(text).flaw())
                    .ifPresent(flaw -> problems.add(
                            Problem.of(edge, "/condition", "has a condition that cannot be used: " + flaw)));
            check(edge, "priority", text -> text.matches("-?\\d{1,15}(\\.\\d+)?"), "a number", problems);
            check(edge, "maxHops", text -> text.matches("\\d{1,9}(\\.0+)?"), "a whole number from 0 up", problems);
            check(edge, "toGraphId", GraphKey::isName, "a graph's id", problems);
        }
        return problems;
    }

    private static void checkTopic(Entity entity, List<Problem> problems) {
        boolean reserved = text(entity, "kafkaTopic").filter(Topics::isReserved).isPresent();
        check(
                entity,
                "kafkaTopic",
                Topics::isUsable,
                reserved
                        ? "usable, since it is reserved"
                        : "a topic's name: up to 249 letters, digits, dots, dashes and underscores",
                problems);
    }

    private static void check(
            Entity entity, String field, Predicate<String> fits, String expected, List<Problem> problems) {
        text(entity, field)
                .filter(fits.negate())
                .ifPresent(text -> problems.add(Problem.of(
                        entity,
                        "/" + field,
                        "has the " + field + " " + Text.quote(text) + ", which is not " + expected)));
    }
}
