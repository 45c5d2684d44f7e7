package dev.graphkeep.format.n8n;

import com.fasterxml.jackson.databind.JsonNode;
import dev.graphkeep.document.Fields;
import dev.graphkeep.format.tool.Notes;
import dev.graphkeep.format.tool.ToolFields;
import dev.graphkeep.graph.Graph;
import dev.graphkeep.graph.Node;
import dev.graphkeep.graph.Order;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * Tells which stored node each node of a file is. Neither key can be trusted alone: a rename changes the name, pasting
 * a workflow changes every id, and either can be repeated.
 */
final class NodeIds {
    /** In a node's note: its id in the file, where that is not its id in the graph. */
    static final String OWN_ID = "id";

    private NodeIds() {}

    static String inFile(Node node) {
        return Notes.of(node).path(OWN_ID).asText(node.id());
    }

    /** What a node can be known by. */
    private record Traits(String id, String name, String type, JsonNode position, JsonNode parameters) {}

    /** The surest likeness comes first. */
    private static final List<Function<Traits, List<Object>>> LIKENESSES = List.of(
            node -> List.of(node.id(), node.name()),
            node -> List.of(node.id()),
            node -> List.of(node.name(), node.type()),
            node -> List.of(node.type(), node.position(), node.parameters()));

    /** The id in the graph for each node of a file. */
    static List<String> of(List<Fields> nodes, Graph stored) {
        List<Traits> given = nodes.stream()
                .map(node -> new Traits(
                        node.optionalText("id").filter(id -> !id.isEmpty()).orElse(node.text("name")),
                        node.text("name"),
                        node.text("type"),
                        node.json().path("position"),
                        node.json().path("parameters")))
                .toList();
        Map<Integer, String> ids = new HashMap<>();
        Set<String> taken = new HashSet<>();
        for (Function<Traits, List<Object>> likeness : LIKENESSES) {
            Map<List<Object>, Deque<String>> free = new HashMap<>();
            Order.sorted(stored.nodes().values()).stream()
                    .filter(node -> !taken.contains(node.id()))
                    .forEach(node -> free.computeIfAbsent(
                                    likeness.apply(new Traits(
                                            inFile(node),
                                            NodeNames.of(node),
                                            node.template(),
                                            ToolFields.position(node),
                                            node.json().path("config"))),
                                    none -> new ArrayDeque<>())
                            .add(node.id()));
            for (int i = 0; i < given.size(); i++) {
                Deque<String> alike = free.get(likeness.apply(given.get(i)));
                if (!ids.containsKey(i) && alike != null && !alike.isEmpty()) {
                    taken.add(alike.element());
                    ids.put(i, alike.remove());
                }
            }
        }
        taken.addAll(stored.nodes().keySet());
        for (int i = 0; i < given.size(); i++) {
            taken.add(ids.computeIfAbsent(
                    i, index -> ToolFields.unique(given.get(index).id(), taken::contains)));
        }
        return IntStream.range(0, given.size()).mapToObj(ids::get).toList();
    }
}
