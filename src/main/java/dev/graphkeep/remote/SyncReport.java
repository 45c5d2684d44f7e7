package dev.graphkeep.remote;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.document.Json;
import dev.graphkeep.graph.change.Delta;
import dev.graphkeep.graph.change.Summary;
import dev.graphkeep.graph.merge.Conflict;
import dev.graphkeep.history.Byline;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.eclipse.jgit.lib.ObjectId;
import org.jspecify.annotations.Nullable;

/** What a sync did, or in a dry run would do. */
public final class SyncReport {
    private final String remote;
    private final boolean dryRun;
    private final List<ObjectNode> pulled = new ArrayList<>();
    private final List<ObjectNode> pushed = new ArrayList<>();
    private final List<ObjectNode> prepared = new ArrayList<>();
    private final Map<String, Held> held = new TreeMap<>();
    private final Set<String> warnings = new LinkedHashSet<>();
    private @Nullable ObjectId commit;

    /**
     * A graph that is held back.
     *
     * @param facts where both sides stood, so that it need not be tried again until one moves
     */
    record Held(String graph, String reason, List<Conflict> conflicts, String facts) {
        ObjectNode toJson() {
            return Json.object()
                    .put("graph", graph)
                    .put("reason", reason)
                    .set(
                            "conflicts",
                            Json.array(
                                    conflicts,
                                    conflict ->
                                            Json.object().put("graph", graph).setAll(conflict.toJson())));
        }
    }

    SyncReport(String remote, boolean dryRun) {
        this.remote = remote;
        this.dryRun = dryRun;
    }

    /** Forgets what the round before had held back, and what it could not push. */
    void startRound(@Nullable ObjectId tip) {
        prepared.clear();
        held.clear();
        commit = tip;
    }

    void confirmPushes() {
        pushed.addAll(prepared);
        prepared.clear();
    }

    void pulled(String graph, long version, ObjectId from, Byline byline, @Nullable Delta delta) {
        pulled.add(item(pulled, graph, version, byline, delta)
                .put("commit", from.name())
                .put("active", false));
    }

    void activated(String graph, long version) {
        pulled.stream()
                .filter(item -> item.path("graph").asText().equals(graph)
                        && item.path("version").asLong() == version)
                .forEach(item -> item.put("active", true));
    }

    void pushed(String graph, long version, ObjectId as, Byline byline, @Nullable Delta delta) {
        prepared.add(item(prepared, graph, version, byline, delta).put("commit", as.name()));
    }

    /** No delta stands for a deletion. */
    private ObjectNode item(
            List<ObjectNode> earlier, String graph, long version, Byline byline, @Nullable Delta delta) {
        ObjectNode item =
                Json.object().put("graph", graph).put("version", version).put("message", byline.message());
        item.set("author", byline.author().toJson());
        if (delta == null) {
            return item.put("deleted", true);
        }
        boolean continues = !earlier.isEmpty()
                && earlier.get(earlier.size() - 1).path("graph").asText().equals(graph);
        if (dryRun && !continues) {
            // A push changes what the repository has, which a client has no other way to see.
            item.set("before", delta.before().writeTo(Json.object().put("version", 0)));
        }
        return dryRun
                ? item.setAll(delta.toJson())
                : item.set("summary", Summary.abridged(delta).toJson());
    }

    void warn(String graph, String warning) {
        warnings.add(graph + ": " + warning);
    }

    Map<String, Held> held() {
        return held;
    }

    void endedAt(@Nullable ObjectId tip) {
        commit = tip;
    }

    @Nullable
    String commit() {
        return commit == null ? null : commit.name();
    }

    /** Whether anything was pulled or pushed. */
    boolean changedAnything() {
        return !pulled.isEmpty() || !pushed.isEmpty();
    }

    /** The graphs that changed on each side. */
    ObjectNode toAudit() {
        ObjectNode json = Json.object().put("remote", remote).put("commit", commit());
        json.set(
                "pulled",
                Json.texts(pulled.stream()
                        .map(item -> item.path("graph").asText())
                        .distinct()
                        .toList()));
        return json.set(
                "pushed",
                Json.texts(pushed.stream()
                        .map(item -> item.path("graph").asText())
                        .distinct()
                        .toList()));
    }

    Set<String> warnings() {
        return warnings;
    }

    public ObjectNode toJson() {
        ObjectNode json =
                Json.object().put("remote", remote).put("dryRun", dryRun).put("commit", commit());
        json.set("pulled", Json.array(pulled, item -> item));
        json.set("pushed", Json.array(pushed, item -> item));
        json.set("held", Json.array(held.values(), Held::toJson));
        return json.set("warnings", Json.texts(warnings));
    }
}
