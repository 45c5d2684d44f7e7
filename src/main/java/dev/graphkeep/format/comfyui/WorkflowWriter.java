package dev.graphkeep.format.comfyui;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.DoubleNode;
import com.fasterxml.jackson.databind.node.IntNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.document.Json;
import dev.graphkeep.document.NotFinite;
import dev.graphkeep.format.tool.Notes;
import dev.graphkeep.format.tool.QuirkRestorer;
import dev.graphkeep.format.tool.ToolFields;
import dev.graphkeep.graph.Edge;
import dev.graphkeep.graph.Graph;
import dev.graphkeep.graph.Node;
import dev.graphkeep.graph.Order;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Builds a file for ComfyUI's editor, with all three copies of each link made from its edge. Where the imported file's
 * copies disagreed, that is given back only until a node or an edge is added or removed.
 */
final class WorkflowWriter {
    private final Graph graph;
    private final QuirkRestorer restorer;
    private final boolean rewired;
    private final Map<String, List<Node>> nodesByScope;
    private final Map<String, List<Edge>> edgesByScope;
    private final Map<String, JsonNode> linkIds = new HashMap<>();
    private final Map<String, Slots> inputs = new HashMap<>();
    private final Map<String, Slots> outputs = new HashMap<>();
    private long lastLink;

    WorkflowWriter(Graph graph, QuirkRestorer restorer) {
        this.graph = graph;
        this.restorer = restorer;
        this.rewired = !Notes.of(graph)
                .path(WorkflowReader.WIRING)
                .asText()
                .equals(Scope.wiring(graph.nodes().keySet(), graph.edges().keySet()));
        this.nodesByScope = Order.sorted(graph.nodes().values()).stream()
                .collect(Collectors.groupingBy(node -> node.parentId().orElse("")));
        this.edgesByScope = Order.sorted(graph.edges().values()).stream()
                .filter(edge -> !(rewired && Slots.isStale(edge)))
                .collect(Collectors.groupingBy(
                        edge -> node(edge.source()).parentId().orElse(""), TreeMap::new, Collectors.toList()));
        this.lastLink = Math.max(
                Scope.highestCounter(graph, Scope.LAST_LINK),
                Scope.highest(graph.edges().values().stream()
                        .map(edge -> Notes.of(edge).path(WorkflowReader.LINK_ID).asText())));
        edgesByScope.values().forEach(this::number);
    }

    JsonNode write() {
        return writeScope(null, Json.object());
    }

    private Node node(String id) {
        return requireNonNull(graph.nodes().get(id));
    }

    private Slots inputsOf(String id) {
        return inputs.computeIfAbsent(id, none -> new Slots(node(id), Slots.Side.INPUTS));
    }

    private Slots outputsOf(String id) {
        return outputs.computeIfAbsent(id, none -> new Slots(node(id), Slots.Side.OUTPUTS));
    }

    /** A link keeps its id unless an earlier one has it, as happens when two branches each add a link. */
    private void number(List<Edge> edges) {
        Set<String> taken = new HashSet<>();
        for (Edge edge : edges) {
            JsonNode own = Notes.of(edge).path(WorkflowReader.LINK_ID);
            linkIds.put(
                    edge.id(),
                    own.isValueNode() && (taken.add(own.asText()) || !rewired) ? own : Scope.whole(++lastLink));
        }
    }

    private JsonNode linkId(Edge edge) {
        return requireNonNull(linkIds.get(edge.id()));
    }

    /** An input takes one link. As in the editor, a new one replaces the old. */
    private List<Edge> withOnePerInput(List<Edge> edges) {
        Map<String, Edge> last = new HashMap<>();
        edges.forEach(
                edge -> last.put(inputsOf(edge.target()).require(edge.targetHandle()) + " " + edge.target(), edge));
        Set<Edge> kept = new HashSet<>(last.values());
        return edges.stream().filter(kept::contains).toList();
    }

    private JsonNode writeScope(@Nullable Node definition, ObjectNode json) {
        String scope = definition == null ? "" : definition.id();
        JsonNode settings = Scope.settings(graph, scope);
        boolean old = Scope.isOld(scope, settings);
        List<Node> members = nodesByScope.getOrDefault(scope, List.of());
        List<Edge> all = edgesByScope.getOrDefault(scope, List.of());
        List<Edge> edges = rewired ? withOnePerInput(all) : all;
        ArrayNode links = Json.array(edges, edge -> writeLink(edge, old));
        ObjectNode rest = GroupsAndReroutes.write(settings, old, edges, this::linkId);
        writeCounters(scope, old, json, rest);
        members.stream().filter(Scope::isBoundary).forEach(boundary -> writeBoundary(boundary, json));
        json.set(
                "nodes",
                Json.array(
                        members.stream()
                                .filter(node -> !node.isSubgraph() && !Scope.isBoundary(node))
                                .toList(),
                        this::writeNode));
        json.set("links", Link.keyed(links));
        List<Node> definitions = members.stream().filter(Node::isSubgraph).toList();
        if (!definitions.isEmpty()) {
            rest.set(
                    "definitions",
                    ToolFields.copy(rest.path("definitions"))
                            .set("subgraphs", Json.array(definitions, this::writeDefinition)));
        }
        rest.forEachEntry(json::putIfAbsent);
        json.putIfAbsent("version", old ? DoubleNode.valueOf(0.4) : IntNode.valueOf(1));
        ObjectNode restored = ToolFields.unkeyed(restorer.restore(definition, json), "links");
        return rewired ? repair(restored.set("links", links), members) : restored;
    }

    private ObjectNode repair(ObjectNode scope, List<Node> members) {
        ObjectNode json = scope;
        for (Node node : members) {
            if (node.template().equals(Scope.INPUTS_NODE)) {
                json = outputsOf(node.id()).repair(json, "inputs");
            } else if (node.template().equals(Scope.OUTPUTS_NODE)) {
                json = inputsOf(node.id()).repair(json, "outputs");
            }
        }
        Set<String> ids = members.stream().map(Scope::ownId).collect(Collectors.toSet());
        // A floating link has one end, and -1 for the other.
        return !json.path("floatingLinks").isArray()
                ? json
                : json.set(
                        "floatingLinks",
                        Json.array()
                                .addAll(json.get("floatingLinks")
                                        .valueStream()
                                        .filter(link -> ids.contains(
                                                        link.path("origin_id").asText())
                                                || ids.contains(
                                                        link.path("target_id").asText()))
                                        .toList()));
    }

    private JsonNode writeDefinition(Node definition) {
        ObjectNode json = Json.object()
                .put("id", definition.id())
                .put("name", definition.json().path("name").asText(definition.id()));
        json.putObject("inputNode")
                .put("id", -10)
                .putArray("bounding")
                .add(0)
                .add(0)
                .add(120)
                .add(60);
        json.putObject("outputNode")
                .put("id", -20)
                .putArray("bounding")
                .add(600)
                .add(0)
                .add(120)
                .add(60);
        return writeScope(definition, json);
    }

    /** Newer editors number all scopes from one counter, so the workflow's must cover them all. */
    private void writeCounters(String scope, boolean old, ObjectNode json, ObjectNode rest) {
        Predicate<Node> counted = node -> scope.isEmpty() || node.parentId().equals(Optional.of(scope));
        ObjectNode state = ToolFields.copy(Notes.of(graph).path(Scope.countersKey(scope)));
        BiConsumer<String, Stream<String>> cover = (counter, ids) ->
                state.set(counter, Scope.whole(Math.max(state.path(counter).asLong(), Scope.highest(ids))));
        cover.accept(
                Scope.LAST_NODE, graph.nodes().values().stream().filter(counted).map(Scope::ownId));
        cover.accept(
                Scope.LAST_LINK,
                edgesByScope.values().stream()
                        .flatMap(List::stream)
                        .filter(edge -> counted.test(node(edge.source())))
                        .map(edge -> linkId(edge).asText()));
        if (old) {
            json.<ObjectNode>set("last_node_id", state.get(Scope.LAST_NODE))
                    .set("last_link_id", state.get(Scope.LAST_LINK));
            return;
        }
        cover.accept(
                "lastGroupId",
                rest.path("groups").valueStream().map(group -> group.path("id").asText()));
        cover.accept(
                "lastRerouteId",
                rest.path("reroutes")
                        .valueStream()
                        .map(reroute -> reroute.path("id").asText()));
        json.set("state", state);
    }

    private JsonNode writeLink(Edge edge, boolean old) {
        Slots from = outputsOf(edge.source());
        Slots to = inputsOf(edge.target());
        boolean stale = Slots.isStale(edge);
        int output = stale ? from.indexOf(edge.sourceHandle()) : from.require(edge.sourceHandle());
        int input = stale ? to.indexOf(edge.targetHandle()) : to.require(edge.targetHandle());
        Link link = new Link(
                linkId(edge),
                Scope.idInFile(node(edge.source())),
                output,
                Scope.idInFile(node(edge.target())),
                input,
                edge.json().has("type") ? edge.json().get("type") : from.typeAt(output));
        if (!stale) {
            from.link(output, link.id());
            to.link(input, link.id());
        }
        ObjectNode object = ToolFields.addRest(edge, link.toObject());
        ToolFields.setIf(JsonNode::isNumber, object, "parentId", edge.json().path(Slots.REROUTE));
        JsonNode built = old ? link.toList() : object;
        return rewired ? built : restorer.restore(edge, built);
    }

    private void writeBoundary(Node node, ObjectNode definition) {
        boolean in = node.template().equals(Scope.INPUTS_NODE);
        ObjectNode json = Json.object()
                .<ObjectNode>set("id", Scope.idInFile(node))
                .set("bounding", ToolFields.position(node).addAll(ToolFields.size(node)));
        definition.set(in ? "inputNode" : "outputNode", ToolFields.addRest(node, json, "inputs", "outputs"));
        definition.set(in ? "inputs" : "outputs", (in ? outputsOf(node.id()) : inputsOf(node.id())).toJson());
    }

    private JsonNode writeNode(Node node) {
        JsonNode settings = NotFinite.fromObjects(node.json().path("config"));
        ObjectNode json =
                Json.object().<ObjectNode>set("id", Scope.idInFile(node)).put("type", node.template());
        json.<ObjectNode>set("pos", ToolFields.position(node)).set("size", ToolFields.size(node));
        json.set("flags", ToolFields.copy(node.json().path("flags")));
        json.set(
                WorkflowReader.ORDER,
                ToolFields.number(Notes.of(graph).path(WorkflowReader.ORDER).path(node.id()), 0));
        json.set("mode", ToolFields.number(settings.path("mode"), 0));
        json.<ObjectNode>set("inputs", inputsOf(node.id()).toJson())
                .set("outputs", outputsOf(node.id()).toJson());
        ToolFields.setIf(JsonNode::isTextual, json, "title", node.json().path("name"));
        json.set("properties", ToolFields.copy(settings.path("properties")));
        settings.forEachEntry(json::putIfAbsent);
        JsonNode restored = restorer.restore(node, ToolFields.addRest(node, json));
        return rewired
                ? outputsOf(node.id()).repair(inputsOf(node.id()).repair(restored, "inputs"), "outputs")
                : restored;
    }
}
