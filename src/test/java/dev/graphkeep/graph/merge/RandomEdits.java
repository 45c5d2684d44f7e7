package dev.graphkeep.graph.merge;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.graphkeep.document.Json;
import dev.graphkeep.graph.Edge;
import dev.graphkeep.graph.Graph;
import dev.graphkeep.graph.Integrity;
import dev.graphkeep.graph.Node;
import dev.graphkeep.graph.change.Change;
import dev.graphkeep.graph.change.Delta;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Makes small graphs and valid edits of them. Every line, element and value that it writes is unique. */
final class RandomEdits {
    private final Random random;
    private int count;

    RandomEdits(long seed) {
        random = new Random(seed);
    }

    <T> T pick(Collection<T> from) {
        return List.copyOf(from).get(random.nextInt(from.size()));
    }

    private String token() {
        return (random.nextBoolean() ? "word " : "x=") + ++count;
    }

    private JsonNode position() {
        return Json.object().put("x", ++count);
    }

    private Node node(String id, boolean group) {
        ObjectNode json = Json.object()
                .put("id", id)
                .put("template", group ? Node.SUBGRAPH : "t")
                .put("value", token());
        json.put("text", Stream.generate(() -> token() + "\n").limit(8).collect(Collectors.joining()));
        json.set("list", Json.texts(Stream.generate(this::token).limit(5).toList()));
        return Node.read(json.set("position", position()), "");
    }

    Graph base() {
        Graph graph = Graph.empty("g");
        for (String id : List.of("g", "h", "i", "a", "a-b", "c")) {
            graph = graph.with(node(id, id.compareTo("g") >= 0));
        }
        return edited(graph, 8, List.of(3, 6));
    }

    /** Two sides. They keep to a few kinds of edit, so that they collide often. */
    TwoSides sides() {
        Graph base = base();
        List<Integer> kinds = random.ints(1 + random.nextInt(6), 0, 11).boxed().toList();
        return new TwoSides(
                base, edited(base, 1 + random.nextInt(10), kinds), edited(base, 1 + random.nextInt(10), kinds));
    }

    private Graph edited(Graph start, int edits, List<Integer> kinds) {
        Graph graph = start;
        for (int i = 0; i < edits; i++) {
            Graph next = edit(graph, pick(graph.nodes().values()), pick(kinds));
            graph = !next.nodes().isEmpty() && Integrity.check(next).isEmpty() ? next : graph;
        }
        return graph;
    }

    private Graph edit(Graph graph, Node node, int kind) {
        String other = pick(graph.nodes().keySet());
        return switch (kind) {
            case 0 -> graph.with(node.with("value", TextNode.valueOf(token())));
            case 1 ->
                graph.with(node.with(
                        "text",
                        TextNode.valueOf(
                                edited(node.json().get("text").asText().lines().toList(), 3).stream()
                                        .map(line -> line + "\n")
                                        .collect(Collectors.joining()))));
            case 2 ->
                graph.with(node.with(
                        "list",
                        Json.texts(edited(
                                node.json()
                                        .get("list")
                                        .valueStream()
                                        .map(JsonNode::asText)
                                        .toList(),
                                4))));
            case 3 -> graph.with(within(node, other));
            case 4 -> graph.with(node.with(pick(List.of("position", "width", "selected")), position()));
            case 5 ->
                graph.with(within(node(random.nextInt(4) == 0 ? "twin" : "n" + ++count, random.nextBoolean()), other));
            case 6 ->
                graph.with(Edge.read(
                        Json.object()
                                .put("source", node.id())
                                .put("sourceHandle", node.id().equals("a") ? "b-x" : "x")
                                .put("target", other)
                                .put("label", token()),
                        ""));
            case 7 ->
                Delta.applying(graph, List.of(new Change.RemoveNode(node.id()))).after();
            case 8 -> graph.with(node.with("template", TextNode.valueOf(node.isSubgraph() ? "t" : Node.SUBGRAPH)));
            default ->
                graph.edges().isEmpty() ? graph : edit(graph, pick(graph.edges().values()), kind == 9);
        };
    }

    private Graph edit(Graph graph, Edge edge, boolean remove) {
        return graph.withEdge(
                edge.id(),
                remove
                        ? null
                        : Edge.read(
                                Json.shallowCopy(edge.json()).put(pick(List.of("label", "selected")), token()), ""));
    }

    /** In another node, or at the top if that is itself. */
    private Node within(Node node, String parent) {
        ObjectNode json = Json.shallowCopy(node.json()).set("position", position());
        return Node.read(parent.equals(node.id()) ? json.without("parentId") : json.put("parentId", parent), "");
    }

    /** Replaces, inserts, removes or, as the fourth kind, moves one item. */
    private List<String> edited(List<String> items, int kinds) {
        List<String> list = new ArrayList<>(items);
        int kind = list.isEmpty() ? 1 : random.nextInt(kinds);
        int at = random.nextInt(list.size() + (kind == 1 ? 1 : 0));
        switch (kind) {
            case 0 -> list.set(at, token());
            case 1 -> list.add(at, token());
            case 2 -> list.remove(at);
            default -> {
                String moved = list.remove(at);
                list.add(random.nextInt(list.size() + 1), moved);
            }
        }
        return list;
    }
}
