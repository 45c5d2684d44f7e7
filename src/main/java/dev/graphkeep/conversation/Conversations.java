package dev.graphkeep.conversation;

import com.fasterxml.jackson.databind.node.ObjectNode;
import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.graphkeep.document.Fields;
import dev.graphkeep.document.Json;
import dev.graphkeep.document.Timestamps;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.history.Head;
import dev.graphkeep.history.HistoryException;
import dev.graphkeep.history.Snapshot;
import dev.graphkeep.service.Graphs;
import dev.graphkeep.service.Intent;
import dev.graphkeep.service.Saved;
import dev.graphkeep.service.Saves;
import dev.graphkeep.store.GraphStore;
import dev.graphkeep.store.Listed;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Conversations in a store. Each change is one commit, made on whatever the head is when its turn comes. */
public final class Conversations {
    private static final long TOPOLOGY_NODES = 1_000_000;

    private final GraphStore store;
    private final Graphs graphs;
    private final Saves saves;
    private final Cache<GraphKey, Topology> topologies = Caffeine.newBuilder()
            .executor(Runnable::run)
            .maximumWeight(TOPOLOGY_NODES)
            .<GraphKey, Topology>weigher((key, topology) -> topology.nodes().size())
            .softValues()
            .build();

    /** The shape of one version of a tree, with no content. It outlives the tree's own place in memory. */
    private record Topology(long version, Instant updatedAt, List<Link> nodes) {}

    /** A node's place in its tree. */
    public record Link(String id, @Nullable String parentId, List<String> childIds, String role) {
        public ObjectNode toJson() {
            return Json.object()
                    .put("id", id)
                    .put("parentId", parentId)
                    .<ObjectNode>set("childIds", Json.texts(childIds))
                    .put("role", role);
        }
    }

    public Conversations(GraphStore store, Graphs graphs, Saves saves) {
        this.store = store;
        this.graphs = graphs;
        this.saves = saves;
    }

    /** Live roots, by id. No tree is loaded for them. */
    public Graphs.Page<Listed> list(String account, String cursor, Predicate<ObjectNode> card, int limit) {
        return graphs.list(
                account,
                cursor,
                listed -> !listed.standing().deleted()
                        && listed.outline().conversation().filter(card).isPresent(),
                limit);
    }

    /** A root as clients see it. */
    public static ObjectNode describe(Listed root) {
        return Json.object()
                .put("id", root.key().id())
                .<ObjectNode>setAll(root.outline().conversation().orElseGet(Json::object))
                .put("version", root.position().version())
                .put("updatedAt", Timestamps.format(root.outline().updatedAt()))
                .put("nodeCount", root.outline().nodeCount() - 1);
    }

    public Listed root(GraphKey key) {
        return store.find(key)
                .filter(listed ->
                        !listed.standing().deleted() && listed.outline().isConversation())
                .orElseThrow(() -> missing(key));
    }

    private static HistoryException missing(GraphKey key) {
        return new HistoryException.NotFound("There is no conversation \"" + key.id() + "\"");
    }

    public Tree tree(GraphKey key) {
        return new Tree(
                key.id(),
                graphs.find(key)
                        .map(Head::graph)
                        .filter(graph -> graph.properties().conversation().isPresent())
                        .orElseThrow(() -> missing(key)));
    }

    /** Every node's place, the root first. */
    public List<Link> structure(GraphKey key) {
        Listed now = root(key);
        Topology kept = topologies.getIfPresent(key);
        if (kept == null
                || kept.version() != now.position().version()
                || !kept.updatedAt().equals(now.outline().updatedAt())) {
            Snapshot snapshot = graphs.head(key).snapshot();
            Tree tree = new Tree(key.id(), snapshot.graph());
            kept = new Topology(
                    snapshot.version(),
                    snapshot.updatedAt(),
                    tree.subtree(key.id()).stream()
                            .map(id -> new Link(id, tree.parent(id).orElse(null), tree.children(id), tree.role(id)))
                            .toList());
            topologies.put(key, kept);
        }
        return kept.nodes();
    }

    /** Makes a root from {@code systemPrompt} and {@code tags}, and returns its key. */
    public GraphKey create(String account, Fields given, Intent intent) {
        Instant now = Instant.now();
        GraphKey key = keyFor(account, intent)
                .orElseGet(() -> new GraphKey(
                        account,
                        "root_" + now.toEpochMilli() + "_"
                                + HexFormat.of()
                                        .toHexDigits(ThreadLocalRandom.current().nextLong(), 10)));
        write(key, intent, tree -> {
            tree.card(updated(Json.object().put("createdAt", Timestamps.format(now)), given));
            return key.id();
        });
        return key;
    }

    /** A request that may be repeated always names the same root, whose log then has its receipt. */
    private static Optional<GraphKey> keyFor(String account, Intent intent) {
        return Optional.ofNullable(intent.receipt()).map(receipt -> new GraphKey(account, "root_" + receipt.key()));
    }

    /** Whether a request with this one's key has made a root before. */
    public boolean wasCreatedBy(String account, Intent intent) {
        return keyFor(account, intent).flatMap(store::find).isPresent();
    }

    /** Hides a conversation. One that is hidden already is missing, except to a repeat of the request that hid it. */
    public Head delete(GraphKey key, Intent intent) {
        if (store.find(key)
                .filter(listed ->
                        listed.outline().isConversation() && (!listed.standing().deleted() || intent.receipt() != null))
                .isEmpty()) {
            throw missing(key);
        }
        return saves.delete(key, intent);
    }

    /** A root's card with the given {@code systemPrompt} and {@code tags}, of which null removes one. */
    public static ObjectNode updated(ObjectNode card, Fields given) {
        ObjectNode updated = Json.shallowCopy(card)
                .without(given.allowOnly("systemPrompt", "tags")
                        .json()
                        .propertyStream()
                        .map(Map.Entry::getKey)
                        .toList());
        given.optionalText("systemPrompt").ifPresent(prompt -> updated.put("systemPrompt", prompt));
        given.optionalList("tags", Fields::text).ifPresent(tags -> updated.set("tags", Json.texts(tags)));
        return updated;
    }

    /** What an edit returned, and the version that the conversation is at. */
    public record Done<T>(T result, long version) {}

    /** Edits a conversation that exists. */
    public <T> Done<T> edit(GraphKey key, Intent intent, Function<Edits, T> edit) {
        return write(key, intent, tree -> {
            if (!tree.has(key.id())) {
                throw missing(key);
            }
            return edit.apply(new Edits(tree));
        });
    }

    /** Edits a conversation, which is empty if there is none. The edit may be run more than once. */
    public <T> Done<T> write(GraphKey key, Intent intent, Function<Tree, T> edit) {
        List<T> results = new ArrayList<>();
        Saved saved = saves.editConversation(key, intent, graph -> {
            Tree tree = new Tree(key.id(), graph);
            results.add(edit.apply(tree));
            return tree.delta();
        });
        return new Done<>(results.get(results.size() - 1), saved.head().version());
    }
}
