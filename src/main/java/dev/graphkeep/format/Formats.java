package dev.graphkeep.format;

import com.fasterxml.jackson.databind.JsonNode;
import dev.graphkeep.document.DocumentException;
import dev.graphkeep.document.Text;
import dev.graphkeep.graph.GraphDocument;
import dev.graphkeep.history.Snapshot;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/** The formats that are known. */
public final class Formats {
    private static final List<Format> ALL =
            List.of(new Pipeline(), new Native(), new ReactFlow(false), new ReactFlow(true));

    private Formats() {}

    public static Format named(String name) {
        return ALL.stream()
                .filter(format -> format.name().equals(name))
                .findFirst()
                .orElseThrow(() -> new DocumentException("There is no file format " + Text.quote(name) + "; they are "
                        + ALL.stream().map(Format::name).collect(Collectors.joining(", "))
                        + ". The command line also has graphrefly, loom and loom-spec, which are folders"));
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

    /** Reads a document in the named format, or with no name in the one that it looks like. */
    public static GraphDocument read(Optional<String> name, JsonNode document, Consumer<String> warn) {
        Optional<String> guess = guess(document);
        Format format = named(name.or(() -> guess).orElse("native"));
        if (!format.recognises(document) && guess.isPresent()) {
            throw new DocumentException(
                    "This is not " + format.name() + "; it looks like " + guess.get() + ", so give that as the format");
        }
        return format instanceof Native
                ? GraphDocument.read(document)
                : GraphDocument.readConverted(format.read(document, warn), format::fit);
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
