package dev.graphkeep.format.tool;

import com.fasterxml.jackson.databind.JsonNode;
import dev.graphkeep.graph.Edge;
import dev.graphkeep.graph.Graph;
import dev.graphkeep.graph.Node;
import dev.graphkeep.graph.Problem;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** One tool's file format. */
public interface Tool {
    /** The format's name, which is also the attribute that holds the file's own settings. */
    String name();

    /** Whether a document is surely this tool's. */
    boolean recognises(JsonNode document);

    void read(JsonNode document, Reading reading);

    /** Builds the file, and passes each of its objects through {@code restorer}, inner ones first. */
    JsonNode write(Graph graph, QuirkRestorer restorer);

    /** Why the file has no way to hold a node, as the rest of a sentence about it. */
    default Optional<String> flaw(Graph graph, Node node) {
        return Optional.empty();
    }

    /** Why the file has no way to hold an edge whose nodes exist. */
    default Optional<String> flaw(Graph graph, Edge edge) {
        return Optional.empty();
    }

    /** Makes the sides of a merge agree on what their ids and names stand for. */
    default Sides align(Sides sides, Consumer<String> warn) {
        return sides;
    }

    /** What is wrong with a node in a merged graph, where an export would have to choose between the two sides. */
    default Optional<Problem> clash(Graph graph, Node node) {
        return Optional.empty();
    }

    /** The same for an edge whose nodes exist. */
    default Optional<Problem> clash(Graph graph, Edge edge) {
        return Optional.empty();
    }

    /** What other nodes' settings call a node. */
    default String mentionedAs(Node node) {
        return node.id();
    }

    /** Texts in a node that may be what {@link #mentionedAs} gives for another. */
    default Stream<String> mentions(Node node) {
        return ToolFields.texts(node.json().path("config"));
    }

    /** What decides the meaning of a node's settings. */
    default String schemaOf(Node node) {
        return node.template();
    }
}
