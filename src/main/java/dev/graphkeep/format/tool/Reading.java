package dev.graphkeep.format.tool;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.document.DocumentException;
import dev.graphkeep.document.Json;
import dev.graphkeep.graph.Edge;
import dev.graphkeep.graph.Entity;
import dev.graphkeep.graph.Graph;
import dev.graphkeep.graph.Node;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The graph that a {@link Tool} makes of a file, with the file's own value for each part of it. */
public final class Reading {
    private final Graph stored;
    private final Consumer<String> warn;
    private final Map<String, ObjectNode> nodes = new LinkedHashMap<>();
    private final Map<String, ObjectNode> edges = new LinkedHashMap<>();
    private final Map<String, JsonNode> originalNodes = new HashMap<>();
    private final Map<String, JsonNode> originalEdges = new HashMap<>();
    private final ObjectNode document = Json.object();
    private final ObjectNode note = Json.object();
    private final String tool;
    private JsonNode original = MissingNode.getInstance();

    Reading(String tool, Graph stored, Consumer<String> warn) {
        this.tool = tool;
        this.stored = stored;
        this.warn = warn;
        note.put("format", tool);
    }

    /** The graph that the file is saved over. */
    public Graph stored() {
        return stored;
    }

    public void warn(String sentence) {
        warn.accept(sentence);
    }

    /**
     * Takes what the file says beside its nodes and edges. {@code whole} is in the form that is given to the restorer.
     */
    public void graph(JsonNode name, ObjectNode settings, JsonNode whole) {
        ToolFields.setIf(JsonNode::isTextual, document, "name", name);
        document.putObject("attributes").<ObjectNode>set(tool, settings).set(Notes.FIELD, note);
        original = whole;
    }

    /** The graph's note, to be filled in. */
    public ObjectNode note() {
        return note;
    }

    /** Adds a node, to be filled in. It gets another id if this one is taken. */
    public ObjectNode node(String id, String template, JsonNode inFile) {
        String free = ToolFields.unique(id, nodes::containsKey);
        ObjectNode node = Json.object().put("id", free).put("template", template);
        nodes.put(free, node);
        originalNodes.put(free, inFile);
        return node;
    }

    /** Adds an edge that has no value of its own in the file, unless it is there already. */
    public void edge(String source, String sourceHandle, String target, String targetHandle) {
        Edge edge = between(source, sourceHandle, target, targetHandle);
        ObjectNode other = edges.putIfAbsent(edge.id(), edge.json());
        if (other != null && !Edge.read(other, "").hasEndsOf(edge)) {
            throw new DocumentException("The connections " + edge.describeEnds() + " and "
                    + Edge.read(other, "").describeEnds()
                    + " would have the same id in Graphkeep; give one of their nodes another id");
        }
    }

    /** Adds an edge, to be filled in. A second one between the same handles gets {@code #2} after its target handle. */
    public ObjectNode edge(String source, String sourceHandle, String target, String targetHandle, JsonNode inFile) {
        Edge edge = between(
                source,
                sourceHandle,
                target,
                ToolFields.unique(
                        targetHandle,
                        handle -> edges.containsKey(
                                between(source, sourceHandle, target, handle).id())));
        edges.put(edge.id(), edge.json());
        originalEdges.put(edge.id(), inFile);
        return edge.json();
    }

    private static Edge between(String source, String sourceHandle, String target, String targetHandle) {
        return Edge.read(
                Json.object()
                        .put("source", source)
                        .put("sourceHandle", sourceHandle)
                        .put("target", target)
                        .put("targetHandle", targetHandle),
                "");
    }

    ObjectNode toJson() {
        document.putArray("nodes").addAll(nodes.values());
        document.putArray("edges").addAll(edges.values());
        return document;
    }

    /** A {@link QuirkRestorer} that notes how the file differs from what was built. */
    JsonNode noteQuirks(@Nullable Entity owner, JsonNode built) {
        JsonNode inFile = owner == null
                ? original
                : requireNonNull((owner instanceof Node ? originalNodes : originalEdges).get(owner.id()));
        ObjectNode quirks = Quirks.between(built, inFile);
        if (owner == null) {
            note.setAll(quirks);
        } else if (!quirks.isEmpty()) {
            requireNonNull((owner instanceof Node ? nodes : edges).get(owner.id()))
                    .withObjectProperty(Notes.FIELD)
                    .setAll(quirks);
        }
        return inFile;
    }
}
