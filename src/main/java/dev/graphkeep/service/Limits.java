package dev.graphkeep.service;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.graphkeep.document.Json;
import dev.graphkeep.document.TooLargeException;
import dev.graphkeep.graph.Edge;
import dev.graphkeep.graph.Entity;
import dev.graphkeep.graph.Node;
import dev.graphkeep.graph.Problem;
import dev.graphkeep.graph.change.Delta;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;

/** How large a graph may be. {@code nesting} counts from the top of its document. */
public record Limits(int nodes, int edges, int nesting, int idBytes) {
    public static final Limits DEFAULT = new Limits(250_000, 500_000, 200, 4096);

    /** A graph that is already over a count, as after the limit was lowered, may still be edited and shrunk. */
    void checkCounts(Delta delta) {
        excess(delta).stream().findFirst().ifPresent(problem -> {
            throw new TooLargeException(problem.message());
        });
    }

    List<Problem> excess(Delta delta) {
        return Stream.of(
                        excess(
                                "nodes",
                                delta.before().nodes().size(),
                                delta.after().nodes().size(),
                                nodes),
                        excess(
                                "edges",
                                delta.before().edges().size(),
                                delta.after().edges().size(),
                                edges))
                .flatMap(Optional::stream)
                .toList();
    }

    private static Optional<Problem> excess(String what, int before, int after, int limit) {
        return after > limit && after > before
                ? Optional.of(new Problem(
                        "graph",
                        "",
                        "/" + what,
                        "The graph has " + after + " " + what + ", and the limit is " + limit + " (GRAPH_MAX_"
                                + what.toUpperCase(Locale.ROOT) + ")"))
                : Optional.empty();
    }

    /** Patches can deepen a value a little at a time, so depth is checked on the result and not only on the request. */
    List<Problem> problems(Delta delta) {
        List<Problem> problems = new ArrayList<>();
        for (Node node : delta.writtenNodes()) {
            checkId(node, "id", node.id(), problems);
            if (2 + Json.depth(node.json()) > nesting) {
                problems.add(Problem.of(node, "", "is nested deeper than " + nesting + " levels (GRAPH_MAX_NESTING)"));
            }
        }
        for (Edge edge : delta.writtenEdges()) {
            checkId(edge, "sourceHandle", edge.sourceHandle(), problems);
            checkId(edge, "target", edge.target(), problems);
            checkId(edge, "targetHandle", edge.targetHandle(), problems);
        }
        return problems;
    }

    private void checkId(Entity entity, String field, String value, List<Problem> problems) {
        if (value.length() > idBytes / 3 && value.getBytes(UTF_8).length > idBytes) {
            problems.add(Problem.of(
                    entity,
                    "/" + field,
                    "has more than " + idBytes + " bytes in its " + field + " (GRAPH_MAX_ID_BYTES)"));
        }
    }
}
