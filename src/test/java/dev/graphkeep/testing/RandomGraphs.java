package dev.graphkeep.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.BooleanNode;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.graphkeep.document.Json;
import dev.graphkeep.document.Syntax;
import dev.graphkeep.document.Text;
import dev.graphkeep.graph.Edge;
import dev.graphkeep.graph.Graph;
import dev.graphkeep.graph.Node;
import dev.graphkeep.graph.change.Change;
import dev.graphkeep.graph.change.Delta;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Sound graphs and awkward values from a seed. Ids come from a small pool, so that successive graphs overlap. */
public final class RandomGraphs {
    private static final List<String> IDS = List.of(
            "a",
            "A",
            "b",
            "c",
            "d/e",
            "..",
            "NUL",
            "1e3",
            "é 🙂",
            "x__y-",
            Character.toString(0xDC00),
            "long".repeat(70));
    private static final List<String> PIECES = List.of(
            "",
            " ",
            "  ",
            "\n",
            "\n\n",
            "\r\n",
            "\t",
            "a",
            "word",
            "no",
            "Y",
            "null",
            "~",
            "1",
            "0x",
            "e5",
            ".",
            "-",
            "+",
            "_",
            ":",
            ": ",
            "#",
            " #",
            "'",
            "\"",
            "\\",
            "|",
            ">",
            "<<",
            "<<<<<<< ",
            "---",
            "...",
            "[",
            "}",
            ",",
            "&",
            "*",
            "!",
            "%",
            "@",
            "?",
            "/",
            "2026-01-05",
            "é",
            "🙂",
            Character.toString(0),
            Character.toString(0x85),
            Character.toString(0xA0),
            Character.toString(0x2028),
            Character.toString(0xFEFF),
            Character.toString(0xD83D));
    private static final List<String> NUMBERS = List.of(
            "0",
            "-0",
            "1",
            "1.0",
            "-2.50",
            "1e5",
            "2E-7",
            "1.5e+300",
            "123456789012345678901234567890",
            "0.1000000000000000000001");

    private final Random random;

    public RandomGraphs(long seed) {
        this.random = new Random(seed);
    }

    public int below(int bound) {
        return random.nextInt(bound);
    }

    public <T> T pick(Collection<T> choices) {
        return List.copyOf(choices).get(below(choices.size()));
    }

    public String text() {
        return Stream.generate(() -> pick(PIECES)).limit(below(5)).collect(Collectors.joining());
    }

    public JsonNode value(int depth) {
        return switch (below(depth > 0 ? 7 : 4)) {
            case 0 -> Syntax.JSON.read(pick(NUMBERS).getBytes(UTF_8));
            case 1 -> pick(List.of(BooleanNode.TRUE, BooleanNode.FALSE, NullNode.getInstance()));
            case 2, 3 -> TextNode.valueOf(text());
            case 4 ->
                Json.array()
                        .addAll(Stream.generate(() -> value(depth - 1))
                                .limit(below(5))
                                .toList());
            default -> object(depth - 1);
        };
    }

    public ObjectNode object(int depth) {
        ObjectNode object = Json.object();
        for (int i = below(4); i > 0; i--) {
            object.set(below(2) == 0 ? "k" + below(3) : Text.asKey(text()), value(depth));
        }
        return object;
    }

    /** The graph after up to {@code edits} random edits. */
    public Graph mutate(Graph start, int edits) {
        Graph graph = start;
        for (int i = 0; i < edits; i++) {
            Delta step = Delta.applying(graph, List.of(change(graph)));
            graph = step.problems().isEmpty() ? step.after() : graph;
        }
        return graph;
    }

    /** A change that applies to the graph, though it may not leave it sound. */
    public Change change(Graph graph) {
        Set<String> nodes = graph.nodes().keySet();
        int kind = nodes.isEmpty() ? 0 : below(12);
        if (kind <= 3) {
            ObjectNode node = Json.object()
                    .put("id", pick(IDS))
                    .put("template", below(3) == 0 ? Node.SUBGRAPH : "step")
                    .set("config", object(3));
            return new Change.PutNode(Node.read(kind >= 2 ? node.put("parentId", pick(nodes)) : node, ""));
        }
        if (kind <= 5) {
            return new Change.PutNode(
                    graph.nodes().get(pick(nodes)).with(pick(List.of("state", "position", "data")), value(2)));
        }
        if (kind <= 7) {
            ObjectNode edge = Json.object()
                    .put("source", pick(nodes))
                    .put("sourceHandle", pick(List.of("", "out")))
                    .put("target", pick(nodes));
            return new Change.PutEdge(
                    Edge.read(below(4) == 0 ? edge.put("toGraphId", "other") : edge.set("data", value(1)), ""));
        }
        if (kind == 8) {
            return graph.edges().isEmpty() || below(2) == 0
                    ? new Change.RemoveNode(pick(nodes))
                    : new Change.RemoveEdge(pick(graph.edges().keySet()));
        }
        if (kind == 9) {
            return new Change.SetProperties(Json.object()
                    .put("name", text())
                    .put("clusterId", pick(List.of("default", "eu")))
                    .set("attributes", object(1)));
        }
        String key = "v" + below(4);
        return graph.variables().asMap().containsKey(key) && below(2) == 0
                ? new Change.RemoveVariable(key)
                : new Change.SetVariable(key, value(1));
    }

    /** The value with the keys of some of its objects in another order. */
    public JsonNode shuffled(JsonNode value) {
        if (!value.isObject()) {
            return value.isArray() ? Json.array(value, this::shuffled) : value;
        }
        List<Map.Entry<String, JsonNode>> fields = new ArrayList<>(value.properties());
        if (below(3) == 0) {
            Collections.shuffle(fields, random);
        }
        ObjectNode object = Json.object();
        fields.forEach(field -> object.set(field.getKey(), shuffled(field.getValue())));
        return object;
    }
}
