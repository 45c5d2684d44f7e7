package dev.graphkeep.format.loom;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.dataformat.toml.TomlMapper;
import dev.graphkeep.conversation.Message;
import dev.graphkeep.disk.Disk;
import dev.graphkeep.document.DocumentException;
import dev.graphkeep.document.Fields;
import dev.graphkeep.document.Json;
import dev.graphkeep.document.ReadLimits;
import dev.graphkeep.document.Syntax;
import dev.graphkeep.document.Text;
import dev.graphkeep.history.GraphKey;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.function.Function;

/** Reads a Loom folder, and never changes it. A file that cannot be read is named, and the rest is read without it. */
final class LoomFolder {
    static final String ROOTS = "roots.json";
    static final String SPEC_FOLDER = "conversations";

    /** In an exported node's metadata: its id in Graphkeep, where the engine needs one of another shape. */
    static final String OWN_ID = "graphkeep_id";

    /** Where an export puts bookmarks when {@code config.toml} is someone else's. */
    static final String OWN_CONFIG = "config.graphkeep.toml";

    private final Path folder;
    private final Consumer<String> report;

    /** A node as its file has it. */
    record Filed(String id, String parent, List<String> children, Message message, ObjectNode metadata) {}

    LoomFolder(Path folder, Consumer<String> report) {
        this.folder = folder;
        this.report = report;
    }

    private <T> Optional<T> read(Path file, Function<JsonNode, T> reader) {
        try {
            return Optional.of(reader.apply(Syntax.JSON.read(Files.readAllBytes(file), ReadLimits.DEEPEST_GRAPH)));
        } catch (DocumentException | IOException e) {
            report.accept("Skipped " + folder.relativize(file) + ": "
                    + (e instanceof IOException io ? Disk.describe(io) : e.getMessage()));
            return Optional.empty();
        }
    }

    /** The roots by id: those that {@code roots.json} lists, and any other that has node files. */
    Map<String, ObjectNode> roots() throws IOException {
        Map<String, ObjectNode> roots = new LinkedHashMap<>();
        if (Files.exists(folder.resolve(ROOTS))) {
            read(folder.resolve(ROOTS), json -> Fields.elements(json, "", Fields::of))
                    .orElse(List.of())
                    .forEach(root -> roots.put(root.json().path("id").asText(), Json.shallowCopy(root.json())));
        }
        for (Path parent : List.of(folder, folder.resolve(SPEC_FOLDER))) {
            for (String id : new TreeSet<>(Disk.names(parent))) {
                Path metadata = parent.resolve(id).resolve("metadata.json");
                if (!roots.containsKey(id)
                        && (Files.isDirectory(parent.resolve(id).resolve("nodes")) || Files.exists(metadata))
                        && GraphKey.isName(id)) {
                    report.accept("Repaired " + id + ": it has files, but " + ROOTS + " does not list it");
                    roots.put(id, Json.object().put("id", id));
                }
                if (roots.containsKey(id) && Files.exists(metadata)) {
                    read(metadata, Fields::of)
                            .ifPresent(more -> more.json().forEachEntry(requireNonNull(roots.get(id))::putIfAbsent));
                }
            }
        }
        if (roots.isEmpty() && !Files.exists(folder.resolve(ROOTS))) {
            throw new DocumentException(folder + " holds no " + ROOTS + ", so it is not a Loom data folder");
        }
        return roots;
    }

    /** A root's nodes by id, oldest first. */
    Map<String, Filed> nodes(String root) throws IOException {
        List<Filed> found = new ArrayList<>();
        for (Path nodes : List.of(
                folder.resolve(root).resolve("nodes"),
                folder.resolve(SPEC_FOLDER).resolve(root).resolve("nodes"))) {
            new TreeSet<>(Disk.names(nodes))
                    .stream()
                            .filter(name ->
                                    name.endsWith(".json") && !name.startsWith(".") && !name.endsWith(".tmp.json"))
                            .forEach(name ->
                                    read(nodes.resolve(name), LoomFolder::filed).ifPresent(found::add));
        }
        found.sort(
                Comparator.comparing(node -> node.metadata().path("timestamp").asText()));
        Map<String, Filed> byId = new LinkedHashMap<>();
        found.stream()
                .filter(node -> node.id().equals(root) || byId.putIfAbsent(node.id(), node) != null)
                .toList()
                .forEach(node -> report.accept("Skipped a second file for " + Text.quote(node.id())));
        return byId;
    }

    private static Filed filed(JsonNode json) {
        Fields node = Fields.of(json);
        return new Filed(
                node.text("id"),
                node.optionalText("parent_id").orElse(""),
                node.optionalList("child_ids", Fields::text).orElse(List.of()),
                Message.read(node.required("message"), "/message")
                        .orElseThrow(() -> new DocumentException("its message is blank")),
                node.optionalObject("metadata").map(Fields::json).orElseGet(Json::object));
    }

    /** The bookmarks, and nothing else of a file that may hold keys. The parser's own message could quote one, so it is not shown. */
    List<ObjectNode> bookmarks() throws IOException {
        List<ObjectNode> bookmarks = new ArrayList<>();
        for (String name : List.of("config.toml", OWN_CONFIG)) {
            try {
                new TomlMapper()
                        .readTree(Text.decode(Disk.read(folder.resolve(name)).orElse(new byte[0])))
                        .path("bookmarks")
                        .valueStream()
                        .filter(each -> each.path("title").isTextual()
                                && each.path("nodeId").isTextual())
                        .forEach(each -> bookmarks.add(
                                ((ObjectNode) each).retain("title", "nodeId", "rootId", "createdAt", "updatedAt")));
            } catch (JsonProcessingException | DocumentException e) {
                report.accept("Skipped the bookmarks in " + name + ": it is not valid TOML");
            }
        }
        return bookmarks;
    }
}
