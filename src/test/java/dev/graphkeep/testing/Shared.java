package dev.graphkeep.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.document.Json;
import dev.graphkeep.document.Syntax;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.zip.GZIPInputStream;

/** Real data that is kept beside the project and not in it. A test that asks for it is skipped where it is absent. */
public final class Shared {
    private Shared() {}

    public static Path file(String name) {
        Path file = Path.of("..", "shared", "data", name).toAbsolutePath().normalize();
        assumeTrue(Files.exists(file), "Skipped: the optional data file ../shared/data/" + name + " is absent");
        return file;
    }

    public static ObjectNode document(String name) {
        return ((ObjectNode) Fixtures.read(file(name))).put("version", 0);
    }

    /** The whole document that the editor sent at each of its saves. */
    public static List<ObjectNode> editorSaves() throws IOException {
        Map<String, JsonNode> nodes = new LinkedHashMap<>();
        Map<String, JsonNode> edges = new LinkedHashMap<>();
        List<ObjectNode> documents = new ArrayList<>();
        try (InputStream in = new GZIPInputStream(Files.newInputStream(file("editor-saves.ndjson.gz")))) {
            for (String line : new String(in.readAllBytes(), UTF_8).lines().toList()) {
                JsonNode save = Syntax.JSON.read(line.getBytes(UTF_8));
                save.path("deleteNodes").forEach(id -> nodes.remove(id.asText()));
                save.path("deleteEdges").forEach(id -> edges.remove(id.asText()));
                save.path("putNodes").forEach(node -> nodes.put(node.get("id").asText(), node));
                save.path("putEdges").forEach(edge -> edges.put(edge.get("id").asText(), edge));
                ObjectNode document = Json.object();
                document.putArray("nodes").addAll(nodes.values());
                document.putArray("edges").addAll(edges.values());
                documents.add(document);
            }
        }
        return documents;
    }
}
