package dev.graphkeep.flowfile;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.graphkeep.document.DocumentException;
import dev.graphkeep.document.JsonEdit;
import dev.graphkeep.document.ReadLimits;
import dev.graphkeep.document.Syntax;
import dev.graphkeep.document.Text;
import dev.graphkeep.document.YamlEdit;
import dev.graphkeep.document.YamlOfPython;
import dev.graphkeep.format.Format;
import dev.graphkeep.format.Formats;
import dev.graphkeep.graph.Graph;
import dev.graphkeep.graph.GraphDocument;
import dev.graphkeep.graph.Integrity;
import dev.graphkeep.graph.InvalidGraphException;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/** A file that holds a whole graph, or is empty because there was none yet or is none any more. */
@SuppressWarnings("ArrayRecordComponent") // Files are never compared.
public record FlowFile(byte[] bytes, Syntax syntax, JsonNode document) {
    /**
     * Reads a file. Git's temporary files have no telling name, so a name that says nothing leaves it to the content.
     */
    public static FlowFile read(String name, byte[] bytes, ReadLimits limits) {
        Syntax syntax = Syntax.ofFile(name)
                .orElseGet(() -> Text.decode(bytes).stripLeading().matches("(?s)[\\[{].*") ? Syntax.JSON : Syntax.YAML);
        try {
            return new FlowFile(
                    bytes, syntax, syntax.readForeign(new ByteArrayInputStream(bytes), bytes.length, limits));
        } catch (DocumentException e) {
            throw new String(bytes, UTF_8).lines().anyMatch(line -> line.startsWith("<<<<<<< "))
                    ? new DocumentException("The file has Git's conflict markers; settle those first")
                    : e;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public static FlowFile read(String name, byte[] bytes) {
        return read(name, bytes, ReadLimits.DEEPEST_GRAPH);
    }

    /** An empty list counts too: it is what Node-RED writes for no flows, and tells no format. */
    public boolean isEmpty() {
        return document.isMissingNode() || (document.isArray() && document.isEmpty());
    }

    /** The format that some versions of a file are in. Each that is not empty must be in the same. */
    public static Format formatOf(List<FlowFile> versions) {
        List<Format> formats = versions.stream()
                .filter(file -> !file.isEmpty())
                .map(file -> Formats.detect(file.document()))
                .distinct()
                .toList();
        if (formats.size() > 1) {
            throw new DocumentException("The files are in different formats: "
                    + formats.stream().map(Format::name).collect(Collectors.joining(" and ")));
        }
        return formats.isEmpty() ? Formats.named("node-red") : formats.get(0);
    }

    /** The graph that this file gives as the next version of another. */
    public Graph over(Graph older, Format format, Consumer<String> warn) {
        if (document.isMissingNode()) {
            return Graph.empty(older.properties().name());
        }
        GraphDocument read = Formats.read(Optional.of(format.name()), document, warn);
        InvalidGraphException.throwIfAny(read.problems());
        Graph graph = read.over(older);
        InvalidGraphException.throwIfAny(Integrity.check(graph));
        return graph;
    }

    /** This file's text, changed as little as it must be to hold another document. */
    String changedTo(JsonNode after) {
        if (syntax == Syntax.YAML) {
            return new String(
                    YamlEdit.apply(bytes, after, yaml -> YamlOfPython.read(Syntax.YAML.read(yaml)))
                            .or(() -> YamlEdit.apply(bytes, after))
                            .orElseGet(() -> syntax.write(after)),
                    UTF_8);
        }
        String mark = new String(bytes, 0, Math.min(3, bytes.length), UTF_8).equals("\uFEFF") ? "\uFEFF" : "";
        return mark + JsonEdit.apply(Text.decode(bytes), document, after);
    }
}
