package dev.graphkeep.format;

import com.fasterxml.jackson.databind.JsonNode;
import dev.graphkeep.document.DocumentException;
import dev.graphkeep.document.NotFinite;
import dev.graphkeep.document.Text;
import dev.graphkeep.format.tool.Notes;
import dev.graphkeep.format.tool.Tool;
import dev.graphkeep.format.tool.ToolFields;
import dev.graphkeep.graph.Graph;
import dev.graphkeep.graph.GraphDocument;
import dev.graphkeep.history.Snapshot;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The formats that are known. */
public final class Formats {
    private static final List<Format> ALL = Stream.<Format>concat(
                    ToolGraphs.TOOLS.stream().map(ToolFormat::new),
                    Stream.of(new Pipeline(), new Native(), new ReactFlow(false), new ReactFlow(true)))
            .toList();

    private Formats() {}

    public static Format named(String name) {
        return ALL.stream()
                .filter(format -> format.name().equals(name))
                .findFirst()
                .orElseThrow(() -> new DocumentException("There is no file format " + Text.quote(name) + "; they are "
                        + names() + ". The command line also has graphrefly, loom and loom-spec, which are folders"));
    }

    /** The name of the format that a document looks like. */
    public static Optional<String> guess(JsonNode document) {
        return ALL.stream()
                .filter(format -> format.recognises(document))
                .map(Format::name)
                .findFirst()
                .or(() -> Optional.of("graphrefly")
                        .filter(any -> document.has("frame_seq") || document.has("timestamp_ns")))
                .or(() -> Optional.of("loom")
                        .filter(any ->
                                document.has("child_ids") || document.path(0).has("child_ids")));
    }

    /** Reads a document in the named format, or with no name in the one that it surely is. */
    public static GraphDocument read(Optional<String> name, JsonNode document, Consumer<String> warn) {
        Format format = name.map(Formats::named).orElseGet(() -> detect(document));
        Optional<String> guess = guess(document);
        if (!format.recognises(document) && guess.isPresent()) {
            throw new DocumentException(
                    "This is not " + format.name() + "; it looks like " + guess.get() + ", so give that as the format");
        }
        if (format instanceof ToolFormat tool) {
            JsonNode alone = tool.read(document, warn);
            NotFinite.refuseIn(alone);
            return GraphDocument.readConverted(alone, (any, stored) -> tool.read(document, stored, repeated -> {}));
        }
        NotFinite.refuseIn(document);
        if (format instanceof Native) {
            return GraphDocument.read(document);
        }
        UnreadConnections.refuseIn(ReactFlow.flowIn(document), format.name());
        return GraphDocument.readConverted(
                format.read(document, warn), (converted, stored) -> leavingTool(format.fit(converted, stored), stored));
    }

    /** A graph that another format replaces is no longer held to the rules of the tool that it came from. */
    private static JsonNode leavingTool(JsonNode converted, Graph stored) {
        return Notes.toolOf(stored).isEmpty()
                ? converted
                : ToolFields.copy(converted)
                        .set(
                                "attributes",
                                ToolFields.copy(converted.path("attributes")).putNull(Notes.FIELD));
    }

    /** The format that a document is in. One that fits none, or has the connections of two, is refused. */
    public static Format detect(JsonNode document) {
        List<String> fitting = Stream.concat(
                        ToolGraphs.TOOLS.stream()
                                .filter(tool -> tool.recognises(document))
                                .map(Tool::name),
                        Stream.of("react-flow")
                                .filter(any -> !document.path("edges").isEmpty()))
                .toList();
        if (fitting.size() > 1) {
            throw new DocumentException("This file could be " + String.join(" or ", fitting) + ", so give its format");
        }
        // A document with any of these was meant to be Graphkeep's own, whose reader says best what is wrong with it.
        return named(guess(document)
                .or(() -> Optional.of("native")
                        .filter(any -> document.has("edges")
                                || document.path("nodes").path(0).has("template")))
                .orElseThrow(() -> new DocumentException("The format of this file is not clear. " + likely(document))));
    }

    /** A sentence that names the formats that a document is nearest to. */
    static String likely(JsonNode document) {
        List<String> near = Stream.of(
                        Map.entry(
                                "n8n",
                                document.path(0).has("nodes")
                                        || document.has("connections")
                                        || document.path("workflow").has("connections")),
                        Map.entry(
                                "node-red",
                                document.isArray()
                                        || document.has("flows")
                                        || document.path("nodes").path(0).has("wires")),
                        Map.entry(
                                "comfyui",
                                document.has("links")
                                        || document.valueStream().anyMatch(node -> node.has("class_type"))),
                        Map.entry(
                                "dify",
                                document.has("app") || document.path("workflow").has("graph")))
                .filter(Map.Entry::getValue)
                .map(Map.Entry::getKey)
                .toList();
        return near.isEmpty()
                ? "The formats are " + names()
                : "It is nearest to " + String.join(" or ", near) + "; if it is such a file, give that as the format";
    }

    private static String names() {
        return ALL.stream().map(Format::name).collect(Collectors.joining(", "));
    }

    /** Graphkeep's own document. */
    private record Native() implements Format {
        @Override
        public String name() {
            return "native";
        }

        @Override
        public boolean recognises(JsonNode document) {
            return document.path("nodes").isArray()
                    && !document.has("viewport")
                    && document.path("nodes").valueStream().allMatch(node -> node.has("template"));
        }

        @Override
        public JsonNode read(JsonNode document, Consumer<String> warn) {
            return document;
        }

        @Override
        public JsonNode write(String graphId, Snapshot snapshot) {
            return snapshot.toJson();
        }
    }
}
