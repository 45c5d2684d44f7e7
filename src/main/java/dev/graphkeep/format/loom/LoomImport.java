package dev.graphkeep.format.loom;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.conversation.Conversations;
import dev.graphkeep.conversation.Tree;
import dev.graphkeep.disk.Sha256;
import dev.graphkeep.document.DocumentException;
import dev.graphkeep.document.Fields;
import dev.graphkeep.document.Json;
import dev.graphkeep.document.Text;
import dev.graphkeep.document.TooLargeException;
import dev.graphkeep.graph.InvalidGraphException;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.service.Intent;
import dev.graphkeep.service.Saves;
import dev.graphkeep.store.GraphStore;
import dev.graphkeep.store.Listed;
import dev.graphkeep.store.StoreException;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Brings a Loom folder's conversations in, one commit for each. A later run brings only what is new or has changed there. */
public final class LoomImport {
    private final GraphStore store;
    private final Conversations conversations;
    private final Saves saves;
    private final Consumer<String> report;

    public LoomImport(GraphStore store, Conversations conversations, Saves saves, Consumer<String> report) {
        this.store = store;
        this.conversations = conversations;
        this.saves = saves;
        this.report = report;
    }

    /** Imports every root, or only one. {@code intent} is asked for each commit. */
    public void run(Path path, String account, Optional<String> only, Supplier<Intent> intent) throws IOException {
        LoomFolder folder = new LoomFolder(path, report);
        List<ObjectNode> bookmarks = folder.bookmarks();
        Map<String, ObjectNode> roots = folder.roots();
        only.ifPresent(id -> roots.keySet().retainAll(Set.of(id)));
        if (only.isPresent() && roots.isEmpty()) {
            throw new DocumentException("There is no root " + Text.quote(only.get()) + " there");
        }
        for (Map.Entry<String, ObjectNode> root : roots.entrySet()) {
            try {
                GraphKey key = new GraphKey(account, root.getKey());
                importRoot(key, Fields.of(root.getValue()), folder.nodes(key.id()), bookmarks, intent);
            } catch (DocumentException | InvalidGraphException | TooLargeException | StoreException.IdTaken e) {
                report.accept("Skipped the root " + Text.quote(root.getKey()) + ": " + e.getMessage());
            }
        }
    }

    private void importRoot(
            GraphKey key,
            Fields root,
            Map<String, LoomFolder.Filed> nodes,
            List<ObjectNode> bookmarks,
            Supplier<Intent> intent) {
        Optional<Listed> existing = store.find(key);
        if (existing.filter(listed -> listed.standing().deleted()).isPresent()) {
            report.accept(key.id() + ": left deleted");
            return;
        }
        if (existing.filter(listed -> listed.outline()
                        .conversation()
                        .filter(card -> !root.json().has("createdAt")
                                || !card.has("createdAt")
                                || card.get("createdAt").equals(root.json().get("createdAt")))
                        .isEmpty())
                .isPresent()) {
            throw new DocumentException("another graph or conversation has its id; import into another account");
        }
        Map<String, String> parents = new Links(
                        key.id(), root.optionalList("child_ids", Fields::text).orElse(List.of()), nodes, report)
                .parents();
        UnaryOperator<String> ownId = id -> nodes.containsKey(id)
                ? nodes.get(id).metadata().path(LoomFolder.OWN_ID).asText(id)
                : id;
        int count = conversations
                .write(key, intent.get(), tree -> {
                    if (!tree.card().has("createdAt")) {
                        tree.card(card(root));
                    }
                    Set<String> deleted = tree.deletedImports();
                    int brought = 0;
                    for (Map.Entry<String, String> link : parents.entrySet()) {
                        brought += bring(
                                        tree,
                                        requireNonNull(nodes.get(link.getKey())),
                                        ownId.apply(link.getValue()),
                                        ownId,
                                        deleted)
                                ? 1
                                : 0;
                    }
                    bringBookmarks(tree, bookmarks, ownId);
                    return brought;
                })
                .result();
        if (root.json().path("deleted").asBoolean() && existing.isEmpty()) {
            saves.delete(key, intent.get());
        }
        report.accept(key.id() + ": imported " + count + " of " + nodes.size() + " messages");
    }

    private static ObjectNode card(Fields root) {
        ObjectNode card = Json.shallowCopy(root.json()).retain("createdAt", "tags");
        ObjectNode config =
                Json.shallowCopy(root.optionalObject("config").map(Fields::json).orElseGet(Json::object));
        Optional.ofNullable(config.remove("systemPrompt"))
                .or(() -> root.optional("systemPrompt"))
                .ifPresent(prompt -> card.set("systemPrompt", prompt));
        return config.isEmpty() ? card : card.set("config", config);
    }

    /** A node whose source is as it was at the last import is left as it is here, edited or deleted. */
    private static boolean bring(
            Tree tree, LoomFolder.Filed node, String parent, UnaryOperator<String> ownId, Set<String> deleted) {
        String id = ownId.apply(node.id());
        ObjectNode metadata = Json.shallowCopy(node.metadata()).without(LoomFolder.OWN_ID);
        if (metadata.path("split_source").isTextual()) {
            metadata.put(
                    "split_source", ownId.apply(metadata.get("split_source").asText()));
        }
        String mark = Sha256.of(Json.compact(Json.array()
                        .add(id)
                        .add(parent)
                        .add(node.message().json())
                        .add(metadata)))
                .substring(0, 16);
        if (!tree.has(parent) || deleted.contains(mark)) {
            return false;
        }
        if (tree.has(id)) {
            boolean same = Json.same(tree.message(id).json(), node.message().json())
                    && Json.same(tree.metadata(id), metadata)
                    && tree.parent(id).equals(Optional.of(parent));
            if (same || tree.importMark(id).orElse(mark).equals(mark)) {
                return false;
            }
            if (!tree.metadata(id).path("timestamp").equals(metadata.path("timestamp"))
                    && !Json.same(tree.message(id).json(), node.message().json())) {
                moveAside(tree, id);
            }
        }
        boolean placed = tree.has(id)
                && (tree.parent(id).equals(Optional.of(parent))
                        || tree.path(parent).contains(id));
        tree.put(id, node.message(), metadata);
        tree.importMark(id, mark);
        if (!placed) {
            tree.attach(id, parent);
        }
        if (id.matches(Pattern.quote(tree.root()) + "_node_\\d{1,15}")) {
            tree.reserve(Long.parseLong(id.substring(id.lastIndexOf('_') + 1)));
        }
        return true;
    }

    /** Loom gives a deleted node's id to a new one. The old one stays here, under a new id. */
    private static void moveAside(Tree tree, String id) {
        String renamed = tree.newId();
        tree.put(renamed, tree.message(id), tree.metadata(id));
        tree.attach(renamed, tree.parent(id).orElse(tree.root()));
        tree.children(id).forEach(child -> tree.attach(child, renamed));
        tree.remove(List.of(id));
    }

    private static void bringBookmarks(Tree tree, List<ObjectNode> bookmarks, UnaryOperator<String> ownId) {
        for (ObjectNode bookmark : bookmarks) {
            String id = ownId.apply(bookmark.get("nodeId").asText());
            if (bookmark.path("rootId").asText(tree.root()).equals(tree.root())
                    && tree.has(id)
                    && tree.bookmarks().stream()
                            .noneMatch(kept -> kept.path("title").equals(bookmark.get("title")))) {
                tree.bookmarks(Stream.concat(
                                tree.bookmarks().stream(),
                                Stream.<JsonNode>of(Json.shallowCopy(bookmark)
                                        .put("nodeId", id)
                                        .without("rootId")))
                        .toList());
            }
        }
    }
}
