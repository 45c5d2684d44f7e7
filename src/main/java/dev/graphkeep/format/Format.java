package dev.graphkeep.format;

import com.fasterxml.jackson.databind.JsonNode;
import dev.graphkeep.graph.Graph;
import dev.graphkeep.history.Snapshot;
import java.util.function.Consumer;

/** A way to write a graph as one JSON or YAML document. */
public interface Format {
    String name();

    /** Whether a document looks like this format. */
    boolean recognises(JsonNode document);

    /** The document in Graphkeep's own form. What had to be altered or left out goes to {@code warn}. */
    JsonNode read(JsonNode document, Consumer<String> warn);

    /**
     * What {@link #read} gave, with what only the graph that it is saved over can tell. Neither argument may be
     * modified.
     */
    default JsonNode fit(JsonNode converted, Graph stored) {
        return converted;
    }

    JsonNode write(String graphId, Snapshot snapshot);
}
