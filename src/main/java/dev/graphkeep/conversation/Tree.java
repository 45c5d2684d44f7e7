package dev.graphkeep.conversation;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.LongNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.document.DocumentException;
import dev.graphkeep.document.Fields;
import dev.graphkeep.document.Json;
import dev.graphkeep.document.Text;
import dev.graphkeep.graph.Edge;
import dev.graphkeep.graph.Graph;
import dev.graphkeep.graph.GraphProperties;
import dev.graphkeep.graph.Node;
import dev.graphkeep.graph.change.Delta;
import dev.graphkeep.history.HistoryException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A conversation's graph, read and edited as a tree. An edge is the only record of a link, so parents and children
 * cannot disagree. Nothing here recurses, and nothing costs more than what it touches.
 */
public final class Tree {
    private static final String BOOKMARKS = "bookmarks";
    private static final String DELETED_IMPORTS = "deletedImports";
    private static final String IMPORTED = "imported";

    private final String root;
    private final Graph start;
    private final Set<String> nodeIds = new HashSet<>();
    private final Set<String> edgeIds = new HashSet<>();
    private Graph graph;

    public Tree(String root, Graph graph) {
        this.root = root;
        this.start = graph;
        this.graph = graph;
    }

    public String root() {
        return root;
    }

    /** What has been edited. */
    Delta delta() {
        return new Delta(start, graph, nodeIds, edgeIds);
    }

    /** The root's {@code createdAt}, {@code systemPrompt} and {@code tags}. */
    public ObjectNode card() {
        return graph.properties().conversation().orElseGet(Json::object);
    }

    public void card(ObjectNode card) {
        graph = graph.with(graph.properties().withConversation(card));
        if (!has(root)) {
            put(Json.object().put("id", root).put("template", "conversation-root"));
        }
    }

    public boolean has(String id) {
        return graph.nodes().containsKey(id);
    }

    /** Throws unless the node is there. */
    void require(String id) {
        node(id);
    }

    private ObjectNode node(String id) {
        return Optional.ofNullable(graph.nodes().get(id))
                .map(Node::json)
                .orElseThrow(() -> new HistoryException.NotFound(
                        "There is no node " + Text.quote(id) + " in conversation \"" + root + "\""));
    }

    /** The node of a message, which the root is not. */
    private ObjectNode messageNode(String id) {
        if (id.equals(root)) {
            throw new DocumentException("The root holds no message; use the conversation's own route");
        }
        return node(id);
    }

    public Message message(String id) {
        return new Message(Fields.of(messageNode(id), id).object("message").json());
    }

    public ObjectNode metadata(String id) {
        return Fields.of(messageNode(id), id)
                .optionalObject("metadata")
                .map(Fields::json)
                .orElseGet(Json::object);
    }

    public String role(String id) {
        return id.equals(root)
                ? "system"
                : node(id).path("message").path("role").asText();
    }

    private Stream<Edge> edgesAt(String id) {
        require(id);
        return graph.edgesAt(id).stream().map(graph.edges()::get);
    }

    public Optional<String> parent(String id) {
        return edgesAt(id)
                .filter(edge -> edge.target().equals(id))
                .map(Edge::source)
                .findFirst();
    }

    public List<String> children(String id) {
        return edgesAt(id)
                .filter(edge -> edge.source().equals(id))
                .sorted(Comparator.comparingLong(Tree::order))
                .map(Edge::target)
                .toList();
    }

    private static long order(Edge edge) {
        return edge.json().path("order").asLong();
    }

    /** A node and all below it, each parent before its children. */
    public List<String> subtree(String id) {
        List<String> ids = new ArrayList<>(List.of(id));
        Set<String> seen = new HashSet<>(ids);
        for (int i = 0; i < ids.size(); i++) {
            children(ids.get(i)).stream().filter(seen::add).forEach(ids::add);
        }
        return ids;
    }

    /** The nodes from just below the root down to this one. */
    public List<String> path(String id) {
        Deque<String> path = new ArrayDeque<>();
        for (String at = id; !at.equals(root); ) {
            path.addFirst(at);
            at = parent(at)
                    .filter(any -> path.size() < graph.nodes().size())
                    .orElseThrow(() -> new DocumentException(
                            "Node " + Text.quote(id) + " does not lead to the root; its files were edited"));
        }
        return List.copyOf(path);
    }

    /** A node as clients see it. */
    public ObjectNode describe(String id) {
        ObjectNode json = Json.object()
                .put("id", id)
                .put("parentId", parent(id).orElse(null))
                .set("childIds", Json.texts(children(id)));
        return id.equals(root)
                ? json.setAll(card())
                : json.<ObjectNode>set("message", message(id).json()).set("metadata", metadata(id));
    }

    /** An id that this conversation has never used. */
    public String newId() {
        String id;
        do {
            reserve(sequence() + 1);
            id = root + "_node_" + sequence();
        } while (has(id));
        return id;
    }

    private long sequence() {
        return variable(GraphProperties.CONVERSATION_SEQUENCE).asLong();
    }

    /** Notes that the numbers up to one are taken. */
    public void reserve(long number) {
        variable(GraphProperties.CONVERSATION_SEQUENCE, LongNode.valueOf(Math.max(number, sequence())));
    }

    /** Adds a message's node, or replaces what it holds. */
    public void put(String id, Message message, ObjectNode metadata) {
        ObjectNode node = has(id)
                ? Json.shallowCopy(messageNode(id))
                : Json.object().put("id", id).put("template", "message");
        put(node.<ObjectNode>set("message", message.json()).set("metadata", metadata));
    }

    private void put(ObjectNode json) {
        Node node = Node.read(json, "");
        nodeIds.add(node.id());
        graph = graph.with(node);
    }

    /** Makes a node the last child of a parent. */
    public void attach(String id, String parent) {
        edgesAt(id).filter(edge -> edge.target().equals(id)).toList().forEach(this::remove);
        long order = 1
                + edgesAt(parent)
                        .filter(edge -> edge.source().equals(parent))
                        .mapToLong(Tree::order)
                        .max()
                        .orElse(0);
        Edge edge =
                Edge.read(Json.object().put("source", parent).put("target", id).put("order", order), "");
        edgeIds.add(edge.id());
        graph = graph.with(edge);
    }

    private void remove(Edge edge) {
        edgeIds.add(edge.id());
        graph = graph.withEdge(edge.id(), null);
    }

    /** Removes nodes with their links and bookmarks. Those that were imported are remembered, so that they stay removed. */
    public void remove(List<String> ids) {
        ArrayNode deleted = Json.array(variable(DELETED_IMPORTS), each -> each);
        for (String id : ids) {
            Optional.ofNullable(messageNode(id).get(IMPORTED)).ifPresent(deleted::add);
            edgesAt(id).toList().forEach(this::remove);
            nodeIds.add(id);
            graph = graph.withNode(id, null);
        }
        variable(DELETED_IMPORTS, deleted);
        bookmarks(bookmarks().stream()
                .filter(bookmark -> has(bookmark.path("nodeId").asText()))
                .toList());
    }

    /** What an importer noted of a node's source, to tell later whether that has changed. */
    public Optional<String> importMark(String id) {
        return Optional.ofNullable(node(id).path(IMPORTED).textValue());
    }

    public void importMark(String id, String mark) {
        put(Json.shallowCopy(node(id)).put(IMPORTED, mark));
    }

    /** The marks of imported nodes that have been removed. */
    public Set<String> deletedImports() {
        return variable(DELETED_IMPORTS).valueStream().map(JsonNode::asText).collect(Collectors.toSet());
    }

    /** Each has {@code title}, {@code nodeId}, {@code createdAt} and {@code updatedAt}. */
    public List<JsonNode> bookmarks() {
        return variable(BOOKMARKS).valueStream().toList();
    }

    public void bookmarks(List<JsonNode> all) {
        variable(BOOKMARKS, Json.array().addAll(all));
    }

    private JsonNode variable(String key) {
        return graph.variables().asMap().getOrDefault(key, MissingNode.getInstance());
    }

    private void variable(String key, JsonNode value) {
        graph = graph.with(
                value.isArray() && value.isEmpty()
                        ? graph.variables().without(key)
                        : graph.variables().with(key, value));
    }
}
