package dev.graphkeep.format.loom;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.graphkeep.conversation.Tree;
import dev.graphkeep.disk.Disk;
import dev.graphkeep.document.DocumentException;
import dev.graphkeep.document.Fields;
import dev.graphkeep.document.Json;
import dev.graphkeep.document.Syntax;
import dev.graphkeep.document.Text;
import dev.graphkeep.store.tree.FileNames;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;

/** Writes conversations as a Loom folder. Each file is renamed into place, and {@code roots.json} comes last. */
public final class LoomExport {
    private static final String BANNER = "# Bookmarks exported by Graphkeep.\n";

    private final Path folder;
    private final boolean specLayout;
    private final StringBuilder bookmarks = new StringBuilder(BANNER);
    private final Set<String> exported = new HashSet<>();
    private final Map<String, JsonNode> roots = new LinkedHashMap<>();

    /** Roots that the folder has already stay in it. */
    public LoomExport(Path folder, boolean specLayout) throws IOException {
        this.folder = folder;
        this.specLayout = specLayout;
        Disk.read(folder.resolve(LoomFolder.ROOTS))
                .ifPresent(bytes -> Fields.elements(Syntax.JSON.read(bytes), "", Fields::of)
                        .forEach(root -> roots.put(root.text("id"), root.json())));
    }

    /** Writes one conversation's nodes, and returns how many. */
    public int add(Tree tree) throws IOException {
        String root = tree.root();
        exported.add(root);
        if (roots.containsKey(root)
                && !roots.get(root).path("createdAt").equals(tree.card().path("createdAt"))) {
            throw new DocumentException(
                    folder + " holds another conversation with the id " + root + "; export to an empty folder");
        }
        Map<String, String> ids = loomIds(tree);
        Path home = (specLayout ? folder.resolve(LoomFolder.SPEC_FOLDER) : folder).resolve(root);
        Set<String> stale = new HashSet<>(Disk.names(home.resolve("nodes")));
        for (String id : ids.keySet().stream().skip(1).toList()) {
            String loomId = requireNonNull(ids.get(id));
            String name = FileNames.encode(specLayout ? loomId : loomId.substring(root.length() + 1)) + ".json";
            ObjectNode node = node(tree, id, ids);
            if (stale.remove(name) && !isSameMessage(home.resolve("nodes").resolve(name), node)) {
                setAside(home.resolve("nodes").resolve(name));
            }
            write(home.resolve("nodes").resolve(name), node);
        }
        for (String name : stale.stream().filter(each -> each.endsWith(".json")).toList()) {
            setAside(home.resolve("nodes").resolve(name));
        }
        ObjectNode dated = Json.shallowCopy(tree.card()).retain("createdAt", "tags");
        if (specLayout) {
            write(home.resolve("metadata.json"), dated);
        }
        ObjectNode config = Json.shallowCopy(tree.card()).retain("systemPrompt");
        tree.card().path("config").forEachEntry(config::set);
        roots.put(
                root,
                Json.object()
                        .put("id", root)
                        .<ObjectNode>setAll(dated)
                        .<ObjectNode>set("config", config)
                        .set("child_ids", childIds(tree, root, ids)));
        tree.bookmarks()
                .forEach(bookmark -> addBookmark(Json.shallowCopy((ObjectNode) bookmark)
                        .put("nodeId", ids.get(bookmark.path("nodeId").asText()))
                        .put("rootId", root)));
        return ids.size() - 1;
    }

    /** A file that is not this export's may be a message that was never imported, so it is kept, out of the engine's sight. */
    private static void setAside(Path file) throws IOException {
        Files.move(
                file, file.resolveSibling(file.getFileName() + ".backup-" + System.currentTimeMillis()), ATOMIC_MOVE);
    }

    private static boolean isSameMessage(Path file, JsonNode node) throws IOException {
        try {
            return Json.same(Syntax.JSON.read(Files.readAllBytes(file)).get("message"), node.get("message"));
        } catch (DocumentException e) {
            return false;
        }
    }

    /** The engine finds a node's file by an id of the form {@code <root>/node-<n>}, so any other gets one. The root is first. */
    private Map<String, String> loomIds(Tree tree) {
        Map<String, String> ids = new LinkedHashMap<>();
        Pattern fit = Pattern.compile(Pattern.quote(tree.root()) + "(/[\\w-]+)?");
        int number = 0;
        for (String id : tree.subtree(tree.root())) {
            String given = id;
            while (!specLayout && (!fit.matcher(given).matches() || (!given.equals(id) && tree.has(given)))) {
                given = tree.root() + "/node-" + ++number;
            }
            ids.put(id, given);
        }
        return ids;
    }

    private static ObjectNode node(Tree tree, String id, Map<String, String> ids) {
        ObjectNode metadata = Json.shallowCopy(tree.metadata(id));
        if (!id.equals(ids.get(id))) {
            metadata.put(LoomFolder.OWN_ID, id);
        }
        Optional.ofNullable(ids.get(metadata.path("split_source").asText()))
                .ifPresent(source -> metadata.put("split_source", source));
        ObjectNode node = Json.object()
                .put("id", ids.get(id))
                .put("root_id", tree.root())
                .put("parent_id", ids.get(tree.parent(id).orElseThrow()));
        return node.<ObjectNode>set("child_ids", childIds(tree, id, ids))
                .<ObjectNode>set("message", tree.message(id).json())
                .set("metadata", metadata);
    }

    private static ArrayNode childIds(Tree tree, String id, Map<String, String> ids) {
        return Json.texts(tree.children(id).stream().map(ids::get).toList());
    }

    /** A JSON string is also a TOML string. */
    private void addBookmark(ObjectNode bookmark) {
        bookmarks.append("\n[[bookmarks]]\n");
        bookmark.forEachEntry((key, value) -> bookmarks
                .append(key)
                .append(" = ")
                .append(new String(Syntax.JSON.write(TextNode.valueOf(Text.asKey(value.asText()))), UTF_8)
                        .replace("\177", "\\u007f")));
    }

    /** Writes the bookmarks and the list of roots. Someone else's {@code config.toml}, which may hold keys, is left alone. */
    public void finish() throws IOException {
        Disk.createFolder(folder);
        boolean free = Disk.read(folder.resolve("config.toml"))
                .map(bytes -> new String(bytes, UTF_8))
                .map(text -> text.startsWith(BANNER)
                        && text.lines()
                                .allMatch(line -> line.matches(
                                        "|#.*|\\[\\[bookmarks]]|(title|nodeId|rootId|createdAt|updatedAt) = .*")))
                .orElse(true);
        Path config = folder.resolve(free ? "config.toml" : LoomFolder.OWN_CONFIG);
        Arrays.stream(new String(Disk.read(config).orElse(new byte[0]), UTF_8).split("(?=\n\\[\\[bookmarks]]\n)", -1))
                .skip(1)
                .filter(block -> exported.stream().noneMatch(root -> block.contains("\nrootId = \"" + root + "\"")))
                .forEach(bookmarks::append);
        Disk.replace(config, bookmarks.toString().getBytes(UTF_8));
        write(folder.resolve(LoomFolder.ROOTS), Json.array().addAll(roots.values()));
    }

    private static void write(Path file, JsonNode json) throws IOException {
        Disk.createFolder(requireNonNull(file.getParent()));
        byte[] bytes = Syntax.JSON.write(json);
        Disk.replace(file, Arrays.copyOf(bytes, bytes.length - 1));
    }
}
