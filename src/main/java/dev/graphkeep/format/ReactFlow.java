package dev.graphkeep.format;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.graphkeep.document.Fields;
import dev.graphkeep.document.Json;
import dev.graphkeep.document.ReadLimits;
import dev.graphkeep.document.Syntax;
import dev.graphkeep.document.Text;
import dev.graphkeep.graph.Graph;
import dev.graphkeep.graph.Node;
import dev.graphkeep.graph.Order;
import dev.graphkeep.history.Snapshot;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * React Flow's saved object, bare or as Langflow and Flowise wrap it.
 *
 * @param wrapped whether an export puts back the wrapping that was imported
 */
record ReactFlow(boolean wrapped) implements Format {
    private static final String NOTE = "reactFlowOriginal";

    @Override
    public String name() {
        return wrapped ? "react-flow-wrapped" : "react-flow";
    }

    /** Langflow holds the flow in {@code data}, and Flowise as JSON text in {@code flowData}. */
    private static String wrapper(JsonNode document) {
        return document.has("nodes")
                ? ""
                : document.has("flowData") ? "flowData" : document.path("data").has("nodes") ? "data" : "";
    }

    /** The object that has the nodes. */
    static JsonNode flowIn(JsonNode document) {
        String wrapper = wrapper(document);
        JsonNode inner = wrapper.isEmpty() ? document : document.get(wrapper);
        return inner.isTextual() ? Syntax.JSON.read(inner.asText().getBytes(UTF_8), ReadLimits.DEEPEST_GRAPH) : inner;
    }

    @Override
    public boolean recognises(JsonNode document) {
        JsonNode first = document.path("nodes").path(0);
        return !wrapper(document).isEmpty()
                || (document.path("nodes").isArray()
                        && (document.has("viewport")
                                || first.isMissingNode()
                                || (first.has("id") && (!first.has("template") || first.has("data")))));
    }

    @Override
    public JsonNode read(JsonNode document, Consumer<String> warn) {
        String wrapper = wrapper(document);
        Fields flow = Fields.of(flowIn(document), wrapper.isEmpty() ? "" : "/" + wrapper);
        List<Fields> nodes = flow.list("nodes", Fields::of);
        Set<String> ids = nodes.stream().map(node -> node.text("id")).collect(Collectors.toSet());
        Set<String> parents =
                nodes.stream().flatMap(node -> parentOf(node).stream()).collect(Collectors.toSet());
        ObjectNode graph = Json.object().set("nodes", Json.array(nodes, node -> node(node, ids, parents, warn)));
        List<Fields> given = flow.optionalList("edges", Fields::of).orElse(List.of());
        Map<String, ObjectNode> edges = new HashMap<>();
        Set<String> taken = new HashSet<>();
        // In the order of their own ids, so that which of two parallel edges keeps its handle does not depend on the
        // file's.
        for (Fields edge : given.stream()
                .sorted(Comparator.comparing(each -> each.optionalText("id").orElse("")))
                .toList()) {
            String own = edge.optionalText("id").orElse(edge.place());
            Stream.of("source", "target")
                    .map(end -> edge.optionalText(end).orElse(""))
                    .filter(end -> !ids.contains(end))
                    .findFirst()
                    .ifPresentOrElse(
                            gone -> warn.accept(
                                    "Edge " + Text.quote(own) + " was dropped: there is no node " + Text.quote(gone)),
                            () -> edges.put(
                                    edge.place(),
                                    new ImportedObject(edge.json(), NOTE).asEdge(own, taken, edge.place())));
        }
        graph.putArray("edges")
                .addAll(given.stream()
                        .map(edge -> edges.get(edge.place()))
                        .filter(Objects::nonNull)
                        .toList());
        ObjectNode note = graph.putObject("attributes")
                .putObject(NOTE)
                .set("flow", Json.shallowCopy(flow.json()).without(List.of("nodes", "edges")));
        if (!wrapper.isEmpty()) {
            note.put("wrappedIn", wrapper)
                    .set("wrapping", Json.shallowCopy((ObjectNode) document).without(wrapper));
        }
        return document.path("name").isTextual() ? graph.set("name", document.get("name")) : graph;
    }

    private static Optional<String> parentOf(Fields node) {
        return node.optionalText("parentId")
                .or(() -> node.optionalText("parentNode"))
                .filter(id -> !id.isEmpty());
    }

    private static String template(JsonNode node, Optional<String> type, boolean hasChildren) {
        if (hasChildren || type.equals(Optional.of("group"))) {
            return Node.SUBGRAPH;
        }
        return Stream.concat(Stream.ofNullable(node.path("template").textValue()), type.stream())
                .filter(text -> !text.isEmpty())
                .findFirst()
                .orElse("default");
    }

    private static ObjectNode node(Fields node, Set<String> ids, Set<String> parents, Consumer<String> warn) {
        ImportedObject adapted = new ImportedObject(node.json(), NOTE)
                .set("id", node.text("id"))
                .set("template", template(node.json(), node.optionalText("type"), parents.contains(node.text("id"))));
        parentOf(node).ifPresent(parent -> {
            if (!ids.contains(parent)) {
                warn.accept("Node " + Text.quote(node.text("id")) + " stands alone: there is no parent "
                        + Text.quote(parent));
            }
            adapted.set("parentId", ids.contains(parent) ? parent : null);
        });
        return adapted.json();
    }

    @Override
    public JsonNode fit(JsonNode converted, Graph stored) {
        ObjectNode graph = ParallelEdges.keepIds(converted, stored, NOTE);
        graph.set("nodes", Json.array(converted.path("nodes"), node -> withoutDefaults((ObjectNode) node, stored)));
        // A bare file says nothing of the wrapping.
        ObjectNode note = stored.properties().attributes().get(NOTE) instanceof ObjectNode old
                ? Json.shallowCopy(old)
                : Json.object();
        return graph.set("attributes", Json.object().set(NOTE, note.setAll((ObjectNode)
                converted.path("attributes").path(NOTE))));
    }

    /**
     * A node that did not come from React Flow keeps none of the fields that an export made up for it, unless they were
     * edited.
     */
    private static ObjectNode withoutDefaults(ObjectNode node, Graph stored) {
        Node old = stored.nodes().get(node.path("id").asText());
        if (old == null || old.json().has(NOTE) || node.has(NOTE)) {
            return node;
        }
        ObjectNode exported = export(old, stored);
        ObjectNode json = Json.shallowCopy(node);
        Stream.of("type", "position", "data")
                .filter(field -> !old.json().has(field) && Json.same(exported.get(field), node.get(field)))
                .forEach(json::remove);
        boolean retyped = !old.json().has("type")
                && json.path("type").isTextual()
                && node.path("template").asText().equals(old.template())
                && !old.isSubgraph();
        return retyped ? json.set("template", json.remove("type")) : json;
    }

    @Override
    public JsonNode write(String graphId, Snapshot snapshot) {
        Graph graph = snapshot.graph();
        JsonNode note = graph.properties().attributes().path(NOTE);
        ObjectNode flow = Json.object().set("nodes", Json.array(parentsFirst(graph), node -> export(node, graph)));
        flow.set(
                "edges",
                Json.array(
                        Order.sorted(graph.edges().values()),
                        edge -> ImportedObject.undo(Order.unnumbered(edge), NOTE)));
        flow.setAll(
                note.path("flow") instanceof ObjectNode rest
                        ? rest
                        : Json.object()
                                .<ObjectNode>set(
                                        "viewport",
                                        Json.object().put("x", 0).put("y", 0).put("zoom", 1)));
        String wrapper = note.path("wrappedIn").asText();
        return wrapped && note.path("wrapping") instanceof ObjectNode wrapping
                ? Json.shallowCopy(wrapping)
                        .set(wrapper, wrapper.equals("flowData") ? TextNode.valueOf(flow.toString()) : flow)
                : flow;
    }

    /** The nodes in order, except that a parent moves up before its first child, as React Flow needs. */
    private static List<Node> parentsFirst(Graph graph) {
        List<Node> nodes = new ArrayList<>();
        Set<String> placed = new HashSet<>();
        for (Node next : Order.sorted(graph.nodes().values())) {
            Deque<Node> ancestors = new ArrayDeque<>();
            for (Node node = next;
                    node != null && placed.add(node.id());
                    node = node.parentId().map(graph.nodes()::get).orElse(null)) {
                ancestors.addFirst(node);
            }
            nodes.addAll(ancestors);
        }
        return nodes;
    }

    /** A node that did not come from React Flow gets the fields that it cannot be drawn without. */
    private static ObjectNode export(Node node, Graph graph) {
        ObjectNode json = ImportedObject.undo(Order.unnumbered(node), NOTE);
        if (!node.json().has(NOTE)) {
            json.putIfAbsent("type", TextNode.valueOf(node.isSubgraph() ? "group" : node.template()));
            json.putIfAbsent("position", Json.object().put("x", 0).put("y", 0));
            json.putIfAbsent(
                    "data",
                    Json.object().put("label", json.path("config").path("title").asText(node.id())));
        }
        node.parentId()
                .ifPresent(parent ->
                        json.put(json.has("parentNode") && !json.has("parentId") ? "parentNode" : "parentId", parent));
        // What was changed through the API must show in the file, or its next import would undo that.
        if (node.parentId().isEmpty()
                && graph.nodes().containsKey(json.path("parentNode").asText())) {
            json.remove("parentNode");
        }
        if (!template(
                        json,
                        Optional.of(json.path("type").asText("")),
                        !graph.membersOf(node.id()).isEmpty())
                .equals(node.template())) {
            json.put(node.isSubgraph() || json.path("template").isTextual() ? "template" : "type", node.template());
        }
        return json;
    }
}
