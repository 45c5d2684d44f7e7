package dev.graphkeep.format.tool;

import com.fasterxml.jackson.databind.JsonNode;
import dev.graphkeep.graph.Edge;
import dev.graphkeep.graph.Graph;
import dev.graphkeep.graph.Node;
import dev.graphkeep.graph.Problem;
import java.util.List;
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
    default Optional<Problem> clash(Sides sides, Graph graph, Node node) {
        return Optional.empty();
    }

    /** The same for an edge whose nodes exist. */
    default Optional<Problem> clash(Sides sides, Graph graph, Edge edge) {
        return Optional.empty();
    }

    /** One of a node's outputs. {@code all} has, for each of those, what decides which messages leave by it. */
    record Output(int index, List<JsonNode> all) {}

    /** The output that an edge starts at, if the node's outputs are numbered by a list that can shift. */
    default Optional<Output> outputOf(Graph graph, Edge edge) {
        return Optional.empty();
    }

    /** What a person should check in a merged graph. */
    default Stream<String> warnings(Sides sides, Graph merged) {
        return Stream.empty();
    }

    /** Why a PATCH may not add an edge, although a file that has one is taken. */
    default Optional<String> mistake(Graph graph, Edge edge) {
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
