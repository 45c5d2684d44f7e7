package dev.graphkeep.history;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.document.Json;
import dev.graphkeep.document.Timestamps;
import dev.graphkeep.graph.Graph;
import java.lang.ref.SoftReference;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** One version of a graph, whole. */
public final class Snapshot {
    private final long version;
    private final Instant updatedAt;
    private final Graph graph;
    private final long redactions;
    private volatile @Nullable SoftReference<byte[]> encoded;

    public Snapshot(long version, Instant updatedAt, Graph graph) {
        this(version, updatedAt, graph, 0);
    }

    private Snapshot(long version, Instant updatedAt, Graph graph, long redactions) {
        this.redactions = redactions;
        this.version = version;
        this.updatedAt = updatedAt;
        this.graph = graph;
    }

    /** The version that an entry stands at. */
    public static Snapshot of(Entry entry, Graph graph) {
        return new Snapshot(
                entry.version(),
                entry.outline().updatedAt(),
                graph,
                entry.standing().redactions());
    }

    /** What a graph is before its first save. */
    public static Snapshot unsaved(String id) {
        return new Snapshot(0, Instant.EPOCH, Graph.empty(id));
    }

    public long version() {
        return version;
    }

    public Instant updatedAt() {
        return updatedAt;
    }

    public Graph graph() {
        return graph;
    }

    /** See {@link Standing#redactions}. */
    public long redactions() {
        return redactions;
    }

    /** The version and its time alone. */
    public ObjectNode stamp() {
        return Json.object().put("version", version).put("updatedAt", Timestamps.format(updatedAt));
    }

    /** The document that clients get. */
    public ObjectNode toJson() {
        return graph.writeTo(Json.object().put("name", "").setAll(stamp()));
    }

    /** That document as JSON, encoded once and shared: do not modify it. */
    public byte[] encoded() {
        SoftReference<byte[]> kept = encoded;
        byte[] bytes = kept == null ? null : kept.get();
        if (bytes == null) {
            bytes = Json.compact(toJson());
            encoded = new SoftReference<>(bytes);
        }
        return bytes;
    }
}
