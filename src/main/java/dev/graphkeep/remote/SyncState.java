package dev.graphkeep.remote;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.document.Json;
import dev.graphkeep.document.Timestamps;
import dev.graphkeep.history.Entry;
import dev.graphkeep.history.Position;
import dev.graphkeep.history.Snapshot;
import dev.graphkeep.store.Listed;
import java.time.Instant;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import org.eclipse.jgit.lib.ObjectId;
import org.jspecify.annotations.Nullable;

/** How far one graph is synced with one remote. It holds numbers and commit ids, and none of the graph's content. */
final class SyncState {
    /** The last commit whose content the graph has taken in: the base of the next pull. */
    @Nullable
    ObjectId commit;

    /** The graph's folder as it was last dealt with, or null if it was absent. */
    @Nullable
    ObjectId tree;

    /** The first version that holds all of {@link #commit}. */
    long version;

    /** A pulled version that is to become active once the pull is complete, or 0. */
    long goingLive;

    /** How far the graph's log has been pushed. */
    @Nullable
    Mark cursor;

    /** The version that was active at the cursor, or 0. */
    long activeAtCursor;

    /** The version that was last pushed: the base of the next push. */
    @Nullable
    Mark pushedVersion;

    /** A commit with just that version's content, if there is one. It outlasts pruning. */
    @Nullable
    ObjectId pushedCommit;

    /** Pulled versions that have not been active yet, with their commits. A version after one is pushed from there. */
    final NavigableMap<Long, ObjectId> drafts = new TreeMap<>();

    /** A place in a graph's log. The time tells it from the same place in a graph that was purged and made again. */
    record Mark(Position position, Instant updatedAt) {
        static Mark of(Entry entry) {
            return new Mark(entry.position(), entry.outline().updatedAt());
        }

        static Mark of(Listed listed) {
            return new Mark(listed.position(), listed.outline().updatedAt());
        }

        static Mark of(Snapshot version) {
            return new Mark(Position.of(version.version()), version.updatedAt());
        }

        private static @Nullable Mark read(JsonNode json) {
            return Position.parse(json.path("position").asText())
                    .flatMap(position ->
                            Timestamps.parse(json.path("updatedAt").asText()).map(time -> new Mark(position, time)))
                    .orElse(null);
        }

        private ObjectNode toJson() {
            return Json.object().put("position", position.toString()).put("updatedAt", Timestamps.format(updatedAt));
        }
    }

    /** Has the next push send the active version, whatever was pushed before. */
    void pushAgain() {
        cursor = null;
        activeAtCursor = 0;
    }

    ObjectNode toJson() {
        ObjectNode json = Json.object()
                .put("commit", name(commit))
                .put("tree", name(tree))
                .put("version", version)
                .put("goingLive", goingLive)
                .put("activeAtCursor", activeAtCursor)
                .put("pushedCommit", name(pushedCommit));
        json.set("cursor", cursor == null ? null : cursor.toJson());
        json.set("pushedVersion", pushedVersion == null ? null : pushedVersion.toJson());
        return json.set(
                "drafts",
                Json.array(
                        drafts.entrySet(),
                        draft -> Json.object()
                                .put("version", draft.getKey())
                                .put("commit", draft.getValue().name())));
    }

    static SyncState read(JsonNode json) {
        SyncState state = new SyncState();
        state.commit = id(json.path("commit"));
        state.tree = id(json.path("tree"));
        state.version = json.path("version").asLong();
        state.goingLive = json.path("goingLive").asLong();
        state.activeAtCursor = json.path("activeAtCursor").asLong();
        state.pushedCommit = id(json.path("pushedCommit"));
        state.cursor = Mark.read(json.path("cursor"));
        state.pushedVersion = Mark.read(json.path("pushedVersion"));
        json.path("drafts")
                .forEach(draft -> Optional.ofNullable(id(draft.path("commit")))
                        .ifPresent(
                                commit -> state.drafts.put(draft.path("version").asLong(), commit)));
        return state;
    }

    private static @Nullable String name(@Nullable ObjectId id) {
        return id == null ? null : id.name();
    }

    static @Nullable ObjectId id(JsonNode json) {
        return ObjectId.isId(json.asText()) ? ObjectId.fromString(json.asText()) : null;
    }
}
