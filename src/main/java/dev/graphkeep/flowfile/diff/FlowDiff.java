package dev.graphkeep.flowfile.diff;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.graphkeep.document.Json;
import dev.graphkeep.flowfile.FlowFile;
import dev.graphkeep.flowfile.Labels;
import dev.graphkeep.format.Format;
import dev.graphkeep.format.ToolGraphs;
import dev.graphkeep.format.tool.Notes;
import dev.graphkeep.format.tool.ToolFields;
import dev.graphkeep.graph.Edge;
import dev.graphkeep.graph.Entity;
import dev.graphkeep.graph.Graph;
import dev.graphkeep.graph.GraphProperties;
import dev.graphkeep.graph.Node;
import dev.graphkeep.graph.Order;
import dev.graphkeep.graph.change.Delta;
import dev.graphkeep.graph.change.EditorFields;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The changes between two graphs, by name and without layout or noise.
 *
 * @param moved the ids of the nodes that were only moved or resized
 */
public record FlowDiff(Graph before, Graph after, List<Item> items, List<String> moved) {
    /** What happened to a thing. */
    public enum Effect {
        ADDED("+"),
        REMOVED("-"),
        CHANGED("~");

        final String sign;

        Effect(String sign) {
            this.sign = sign;
        }

        String word() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    /**
     * A node, a connection or the settings that changed.
     *
     * @param detail a node's type and what it is in
     */
    public record Item(String kind, String id, Effect effect, String name, String detail, List<FieldChange> fields) {
        String heading() {
            return kind.equals("settings") ? "Settings" : name;
        }
    }

    /** Compares two versions of a file. */
    public static FlowDiff of(FlowFile older, FlowFile newer) {
        Format format = FlowFile.formatOf(List.of(older, newer));
        Graph before = older.over(Graph.empty(""), format, warning -> {});
        // Other formats leave what a file lacks as it is stored, but here it was removed.
        return of(before, newer.over(format.name().equals("native") ? Graph.empty("") : before, format, warning -> {}));
    }

    public static FlowDiff of(Graph before, Graph after) {
        Delta delta = Delta.between(before, after);
        Graph renamed = ToolGraphs.followingRenames(before, after);
        List<Item> items = new ArrayList<>();
        List<String> moved = new ArrayList<>();
        for (String id : delta.nodeIds()) {
            Node was = before.nodes().get(id);
            Node is = after.nodes().get(id);
            List<FieldChange> fields =
                    is == null ? List.of() : fields(before, was, renamed.nodes().get(id), after, is);
            if (was == null || is == null || !fields.isEmpty()) {
                items.add(node(is == null ? before : after, requireNonNullElse(is, was), effect(was, is), fields));
            } else if (Stream.of("position", "width", "height")
                    .anyMatch(key -> !Json.same(was.json().get(key), is.json().get(key)))) {
                moved.add(id);
            }
        }
        items.sort(Comparator.comparing(Item::effect).thenComparing(Item::name));
        items.addAll(connections(delta));
        items.addAll(reorderedOutputs(before, after));
        List<FieldChange> settings = FieldChange.between(settings(before), settings(after));
        if (!settings.isEmpty()) {
            items.add(new Item("settings", "", Effect.CHANGED, "", "", settings));
        }
        return new FlowDiff(before, after, items, moved);
    }

    private static Effect effect(@Nullable Entity was, @Nullable Entity is) {
        return was == null ? Effect.ADDED : is == null ? Effect.REMOVED : Effect.CHANGED;
    }

    private static Item node(Graph graph, Node node, Effect effect, List<FieldChange> fields) {
        return new Item(
                "node",
                node.id(),
                effect,
                Labels.of(graph, node),
                Labels.typeOf(graph, node)
                        + node.parentId()
                                .map(parent -> ", in " + Labels.of(graph, parent))
                                .orElse(""),
                fields);
    }

    /** A new node shows its settings. An expression that only follows a rename has not changed. */
    private static List<FieldChange> fields(
            Graph before, @Nullable Node was, @Nullable Node renamed, Graph after, Node is) {
        if (was == null || renamed == null) {
            return FieldChange.between(Json.object(), content("node", is).retain("config", "data", "credentials"))
                    .stream()
                    .filter(field -> !field.isBlank())
                    .toList();
        }
        Set<String> edited = FieldChange.between(content("node", renamed), content("node", is)).stream()
                .map(FieldChange::path)
                .collect(Collectors.toSet());
        return FieldChange.between(content("node", was), content("node", is)).stream()
                .filter(field -> edited.contains(field.path()))
                .map(field -> field.path().equals("/parentId")
                        ? new FieldChange("/in", parent(before, was), parent(after, is))
                        : field)
                .toList();
    }

    private static @Nullable JsonNode parent(Graph graph, Node node) {
        return node.parentId().map(id -> TextNode.valueOf(Labels.of(graph, id))).orElse(null);
    }

    private static ObjectNode content(String subject, Entity entity) {
        return ToolFields.copy(
                requireNonNull(EditorFields.LAYOUT.without(subject, "", entity.json())), "reactFlowOriginal");
    }

    private static List<Item> connections(Delta delta) {
        List<Item> items = new ArrayList<>();
        for (String id : delta.edgeIds()) {
            Edge was = delta.before().edges().get(id);
            Edge is = delta.after().edges().get(id);
            List<FieldChange> fields = was == null || is == null
                    ? List.of()
                    : FieldChange.between(content("edge", was), content("edge", is));
            if (was == null || is == null || !fields.isEmpty()) {
                items.add(new Item(
                        "connection",
                        id,
                        effect(was, is),
                        Labels.of(is == null ? delta.before() : delta.after(), requireNonNullElse(is, was)),
                        "",
                        fields));
            }
        }
        items.sort(Comparator.comparing(Item::name));
        return items;
    }

    /** Node-RED delivers a message in the order of an output's wires. */
    private static List<Item> reorderedOutputs(Graph before, Graph after) {
        if (!Notes.toolOf(after).equals("node-red")) {
            return List.of();
        }
        Map<String, List<Edge>> was = sharedByOutput(before, after);
        Function<List<Edge>, JsonNode> targets = edges -> TextNode.valueOf(
                edges.stream().map(edge -> Labels.of(after, edge.target())).collect(Collectors.joining(", ")));
        return sharedByOutput(after, before).entrySet().stream()
                .filter(output -> !ids(output.getValue()).equals(ids(requireNonNull(was.get(output.getKey())))))
                .map(output -> new Item(
                        "connection",
                        output.getValue().get(0).id(),
                        Effect.CHANGED,
                        "Wires from "
                                + Labels.of(after, output.getValue().get(0).source()),
                        "",
                        List.of(new FieldChange(
                                "/order",
                                targets.apply(requireNonNull(was.get(output.getKey()))),
                                targets.apply(output.getValue())))))
                .toList();
    }

    private static List<String> ids(List<Edge> edges) {
        return edges.stream().map(Edge::id).toList();
    }

    private static Map<String, List<Edge>> sharedByOutput(Graph graph, Graph other) {
        return Order.sorted(graph.edges().values()).stream()
                .filter(edge -> other.edges().containsKey(edge.id()))
                .collect(Collectors.groupingBy(
                        edge -> edge.sourceHandle() + " " + edge.source(), TreeMap::new, Collectors.toList()));
    }

    private static JsonNode settings(Graph graph) {
        ObjectNode json = graph.properties().differenceFrom(GraphProperties.named(""));
        graph.variables()
                .asMap()
                .forEach((key, value) -> json.withObjectProperty("variables").set(key, value));
        return requireNonNullElse(EditorFields.LAYOUT.without("graph", "", json), Json.object());
    }

    public boolean isEmpty() {
        return items.isEmpty() && moved.isEmpty();
    }

    List<String> movedNames() {
        return moved.stream().map(id -> Labels.of(after, id)).sorted().toList();
    }

    /** The counts, in one sentence. */
    String summary() {
        List<String> parts = new ArrayList<>();
        for (String kind : List.of("node", "connection")) {
            for (Effect effect : Effect.values()) {
                count(
                                items.stream()
                                        .filter(item -> item.kind().equals(kind) && item.effect() == effect)
                                        .count(),
                                kind,
                                effect.word())
                        .ifPresent(parts::add);
            }
        }
        count(moved.size(), "node", "moved").ifPresent(parts::add);
        items.stream().filter(item -> item.kind().equals("settings")).forEach(item -> parts.add("settings changed"));
        return parts.isEmpty() ? "No changes" : String.join(", ", parts);
    }

    private static Optional<String> count(long number, String noun, String verb) {
        return number == 0 ? Optional.empty() : Optional.of(number + " " + noun + (number == 1 ? " " : "s ") + verb);
    }
}
