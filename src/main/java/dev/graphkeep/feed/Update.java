package dev.graphkeep.feed;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.document.Json;
import dev.graphkeep.graph.change.Change;
import dev.graphkeep.history.Action;
import dev.graphkeep.history.Entry;
import dev.graphkeep.history.Event;
import dev.graphkeep.history.HistoryException;
import dev.graphkeep.history.Position;
import dev.graphkeep.history.Standing;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * An event as subscribers get it, encoded once for all of them.
 *
 * @param type {@code commit}, {@code active}, {@code deleted}, {@code presence} or {@code error}
 * @param position where to resume after it; null for one that is not in the log
 * @param data its JSON, on one line
 */
public record Update(String type, @Nullable Position position, ByteBuffer data) {
    private static final String PRESENCE = "presence";
    private static final String SILENT = "silent";
    private static final String REDACTED = "redacted";

    static Update of(Event event) {
        Entry entry = event.entry();
        if (entry.changedNothing() || entry.byline().action() != null) {
            return of(
                    Action.REDACTED.equals(entry.byline().action()) ? REDACTED : SILENT,
                    entry.position(),
                    Json.object());
        }
        Standing standing = entry.standing();

        ObjectNode data = entry.describe();
        data.put("activeVersion", standing.activeVersion() == 0 ? null : Long.valueOf(standing.activeVersion()));
        if (entry.isCommit()) {
            data.set("changes", Change.listToJson(event.changes()));
        } else {
            data.put("version", standing.deleted() ? entry.version() : standing.activeVersion())
                    .put("headVersion", entry.version())
                    .remove("summary");
        }
        return of(entry.type(), entry.position(), data);
    }

    /**
     * Whether it stands for an entry that subscribers are not sent: a tag, a redaction, or one that changed nothing.
     */
    boolean isSilent() {
        return type.equals(SILENT) || type.equals(REDACTED);
    }

    /**
     * Whether it is a redaction that a subscriber which started at a position may have missed. One at that same version
     * is taken to have read the graph since, or it would be sent to read it again and again.
     */
    boolean isRedactionMissedAt(Position start) {
        return type.equals(REDACTED)
                && start.version() > 0
                && start.version() < requireNonNull(position).version();
    }

    static Update presence(JsonNode visitors) {
        return of(PRESENCE, null, visitors);
    }

    /** Whether the stream ends with it. */
    boolean isLast() {
        return position == null && !type.equals(PRESENCE);
    }

    static Update purged() {
        return of("deleted", null, Json.object().put("purged", true));
    }

    static Update historyChanged() {
        return of(
                "error",
                null,
                Json.object()
                        .put("error", "HISTORY_CHANGED")
                        .put(
                                "message",
                                "This graph's history has changed, by a restore or a redaction; read the graph again"));
    }

    static Update failure(HistoryException cause) {
        ObjectNode data = cause instanceof HistoryException.Pruned pruned
                ? Json.object().put("error", "VERSION_PRUNED").put("oldest", pruned.oldest())
                : Json.object()
                        .put("error", cause instanceof HistoryException.NotFound ? "NOT_FOUND" : "VERSION_UNREADABLE");
        return of("error", null, data.put("message", cause.getMessage()));
    }

    private static Update of(String type, @Nullable Position position, JsonNode data) {
        return new Update(type, position, ByteBuffer.wrap(Json.compact(data)));
    }
}
