package dev.graphkeep.format;

import com.fasterxml.jackson.databind.JsonNode;
import dev.graphkeep.format.tool.Tool;
import dev.graphkeep.format.tool.ToolFiles;
import dev.graphkeep.graph.Graph;
import dev.graphkeep.history.Snapshot;
import java.util.function.Consumer;

/** The format of one of the tools that {@link Tool} describes. */
record ToolFormat(Tool tool) implements Format {
    @Override
    public String name() {
        return tool.name();
    }

    @Override
    public boolean recognises(JsonNode document) {
        return tool.recognises(document);
    }

    @Override
    public JsonNode read(JsonNode document, Consumer<String> warn) {
        return read(document, Graph.empty(""), warn);
    }

    JsonNode read(JsonNode document, Graph stored, Consumer<String> warn) {
        return new ToolFiles(tool).read(document, stored, warn);
    }

    @Override
    public JsonNode write(String graphId, Snapshot snapshot) {
        return new ToolFiles(tool).write(snapshot.graph());
    }
}
