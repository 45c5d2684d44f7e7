package dev.graphkeep.remote;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.document.Json;
import dev.graphkeep.store.Bookkeeping;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.eclipse.jgit.lib.ObjectId;

/** The states of a remote's graphs, as the store keeps them. A dry run keeps its changes to itself. */
final class SyncStates {
    private final Bookkeeping bookkeeping;
    private final String group;
    private final boolean dryRun;
    private final Map<String, JsonNode> documents;

    /** The settings without which a state means nothing. */
    private final String scope;

    /** What a state is to be once the branch has a commit. */
    record Expected(ObjectId commit, ObjectNode state) {}

    SyncStates(Bookkeeping bookkeeping, RemoteSettings settings, boolean dryRun) {
        this.bookkeeping = bookkeeping;
        this.group = groupOf(settings);
        this.dryRun = dryRun;
        this.documents = new TreeMap<>(bookkeeping.read(group));
        this.scope = settings.account() + " " + settings.direction().label() + " /" + settings.folder();
    }

    static String groupOf(RemoteSettings settings) {
        return "remote-" + settings.name();
    }

    Set<String> graphIds() {
        return documents.keySet();
    }

    private JsonNode document(String id) {
        return documents.getOrDefault(id, Json.object());
    }

    /**
     * A graph's state, which is empty if it was never synced. A push that was not confirmed counts as far as it
     * arrived.
     */
    SyncState read(String id, Set<ObjectId> onBranch) {
        JsonNode document = document(id);
        if (!document.path("scope").asText().equals(scope)) {
            return new SyncState();
        }
        JsonNode state = document.path("state");
        for (JsonNode expected : document.path("expected")) {
            state = onBranch.contains(SyncState.id(expected.path("commit"))) ? expected.path("state") : state;
        }
        return SyncState.read(state);
    }

    /** How often a graph's state has been written. */
    long revision(String id) {
        return document(id).path("revision").asLong();
    }

    void write(String id, ObjectNode state, List<Expected> expected) {
        ObjectNode document =
                Json.object().put("scope", scope).put("revision", revision(id)).set("state", state);
        document.set(
                "expected",
                Json.array(
                        expected,
                        each -> Json.object()
                                .put("commit", each.commit().name())
                                .set("state", each.state())));
        if (!Json.same(document, documents.get(id))) {
            document.put("revision", revision(id) + 1);
            if (!dryRun) {
                bookkeeping.write(group, id, document);
            }
            documents.put(id, document);
        }
    }

    void remove(String id) {
        if (documents.remove(id) != null && !dryRun) {
            bookkeeping.remove(group, id);
        }
    }
}
