package dev.graphkeep.remote;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.document.Json;
import dev.graphkeep.document.Text;
import dev.graphkeep.document.Timestamps;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** How a remote stood after this server's last sync. */
public final class RemoteStatus {
    private final RemoteSettings settings;
    private final @Nullable Instant syncedAt;
    private final @Nullable String commit;
    private final @Nullable String error;
    private final Map<String, SyncReport.Held> held;
    private final List<String> warnings;

    private RemoteStatus(
            RemoteSettings settings,
            @Nullable Instant syncedAt,
            @Nullable String commit,
            @Nullable String error,
            Map<String, SyncReport.Held> held,
            List<String> warnings) {
        this.settings = settings;
        this.syncedAt = syncedAt;
        this.commit = commit;
        this.error = error;
        this.held = held;
        this.warnings = warnings;
    }

    static RemoteStatus unsynced(RemoteSettings settings) {
        return new RemoteStatus(settings, null, null, null, Map.of(), List.of());
    }

    /** Warnings stay until a sync changes something, since the next look comes before anyone has read them. */
    RemoteStatus after(SyncReport report) {
        return new RemoteStatus(
                settings,
                Timestamps.now(),
                report.commit(),
                null,
                report.held(),
                report.changedAnything() || !report.warnings().isEmpty() ? List.copyOf(report.warnings()) : warnings);
    }

    RemoteStatus failing(SyncReport unfinished, String reason) {
        return new RemoteStatus(
                settings, syncedAt, commit, reason, unfinished.commit() == null ? held : unfinished.held(), warnings);
    }

    /** What has gone wrong since an earlier status, a line for each. */
    List<String> newsSince(RemoteStatus earlier) {
        List<String> news = new ArrayList<>();
        if (error != null && earlier.error == null) {
            news.add("is failing, and will catch up later: " + error);
        }
        held.values().stream()
                .filter(graph -> !earlier.held.containsKey(graph.graph()))
                .forEach(graph -> news.add("holds back " + graph.graph() + ": " + graph.reason()));
        return news;
    }

    Map<String, SyncReport.Held> held() {
        return held;
    }

    public @Nullable String error() {
        return error;
    }

    public int heldCount() {
        return held.size();
    }

    /** One line for a health check. Without {@code details} it names no graph and no address. */
    public String describe(boolean details) {
        List<String> parts = new ArrayList<>(
                List.of(syncedAt == null ? "not synced yet" : "synced at " + Timestamps.format(syncedAt)));
        if (error != null) {
            parts.add("failing: " + (details ? error : "the log has the cause"));
        }
        if (!held.isEmpty()) {
            parts.add(
                    held.size() + " held back" + (details ? ": " + Text.abridge(List.copyOf(held.keySet()), 10) : ""));
        }
        return String.join(", ", parts);
    }

    public ObjectNode toJson() {
        ObjectNode json = Json.object()
                .put("name", settings.name())
                .put("url", settings.address().toString())
                .put("branch", settings.branch())
                .put("folder", settings.folder())
                .put("direction", settings.direction().label())
                .put("activate", settings.activate())
                .put("syncedAt", syncedAt == null ? null : Timestamps.format(syncedAt))
                .put("commit", commit)
                .put("error", error);
        return json.<ObjectNode>set("held", Json.array(held.values(), SyncReport.Held::toJson))
                .set("warnings", Json.texts(warnings));
    }
}
