package dev.graphkeep.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.core.JsonPointer;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.document.Syntax;
import dev.graphkeep.flowfile.FlowFile;
import dev.graphkeep.format.Formats;
import dev.graphkeep.format.tool.Notes;
import dev.graphkeep.graph.Graph;
import dev.graphkeep.history.Snapshot;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Optional;

/** Tools' files for tests: the examples, edits to them, and the real histories where those are at hand. */
public final class Flows {
    private Flows() {}

    public static Path example(String name) {
        return Path.of("examples/flows", name).toAbsolutePath();
    }

    /** An example after some edits, each {@code POINTER=YAML}, or {@code POINTER} to remove. {@code -} appends. */
    public static JsonNode edited(String name, String... edits) {
        return edited(Fixtures.read(example(name)), edits);
    }

    public static JsonNode edited(JsonNode original, String... edits) {
        JsonNode document = original.deepCopy();
        for (String edit : edits) {
            String[] parts = edit.split("=", 2);
            JsonPointer pointer = JsonPointer.compile(parts[0]);
            JsonNode parent = document.requiredAt(pointer.head());
            String key = pointer.last().getMatchingProperty();
            if (parts.length == 1) {
                assertThat(
                                parent instanceof ArrayNode list
                                        ? list.remove(Integer.parseInt(key))
                                        : ((ObjectNode) parent).remove(key))
                        .as(edit)
                        .isNotNull();
            } else if (parent instanceof ObjectNode object) {
                object.set(key, Fixtures.json(parts[1]));
            } else if (key.equals("-")) {
                ((ArrayNode) parent).add(Fixtures.json(parts[1]));
            } else {
                ((ArrayNode) parent).set(Integer.parseInt(key), Fixtures.json(parts[1]));
            }
        }
        return document;
    }

    public static FlowFile file(JsonNode document) {
        return FlowFile.read("flow.json", Syntax.JSON.write(document));
    }

    public static Graph imported(JsonNode document, Graph stored) {
        return Formats.read(Optional.empty(), document, warning -> {}).over(stored);
    }

    public static Graph imported(JsonNode document) {
        return imported(document, Graph.empty("g"));
    }

    public static JsonNode exported(Graph graph) {
        return Formats.named(Notes.toolOf(graph)).write("g", new Snapshot(1, Instant.EPOCH, graph));
    }

    /** Each version of a tool's real file, oldest first. */
    public static List<FlowFile> history(String tool, Path scratch) {
        Git git = new Git(scratch.resolve(tool));
        git.run("clone", "-q", Shared.file("flows/" + tool + ".bundle").toString(), ".");
        return git.run("rev-list", "--reverse", "HEAD")
                .lines()
                .map(commit -> FlowFile.read(
                        "flow.json", git.run("show", commit + ":flow.json").getBytes(UTF_8)))
                .toList();
    }
}
