package dev.graphkeep.mirror;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.database.Storable;
import dev.graphkeep.document.Json;
import dev.graphkeep.document.Timestamps;
import dev.graphkeep.history.Author;
import dev.graphkeep.history.Entry;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.history.Redaction;
import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import java.time.Instant;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A row of {@code graph_version_mirror}. */
@Entity(name = "MirroredVersion")
@Table(name = "graph_version_mirror")
public class MirroredVersion {
    @Id
    @Column(name = "account_id")
    private String account;

    @Id
    @Column(name = "graph_id")
    private String graph;

    @Id
    private long version;

    @Column(name = "author_name")
    private String authorName;

    @Column(name = "author_email")
    private String authorEmail;

    @Column(name = "created_at")
    private Instant createdAt;

    private String message;

    @Column(name = "node_count")
    private int nodeCount;

    @Column(name = "edge_count")
    private int edgeCount;

    private String seal;

    @SuppressWarnings("NullAway.Init") // Hibernate fills the fields.
    MirroredVersion() {}

    MirroredVersion(GraphKey key, Entry entry, String seal) {
        this.account = key.account();
        this.graph = key.id();
        this.version = entry.version();
        this.authorName = Storable.text(entry.byline().author().name());
        this.authorEmail = Storable.text(entry.byline().author().email());
        this.createdAt = entry.byline().time();
        this.message = Storable.text(entry.byline().message());
        this.nodeCount = entry.outline().nodeCount();
        this.edgeCount = entry.outline().edgeCount();
        this.seal = seal;
    }

    long version() {
        return version;
    }

    /** Whether the row is of that entry, and not of one with its number in a graph that has since been purged. */
    boolean isOf(Entry entry) {
        return version == entry.version() && createdAt.equals(entry.byline().time());
    }

    boolean holds(Redaction redaction) {
        return Stream.of(authorName, authorEmail, message).anyMatch(redaction::isIn);
    }

    /** Erases a text, takes the seal that its rewritten line has, and returns whether either changed the row. */
    boolean redact(Redaction redaction, Map<Long, String> seals) {
        boolean changed = holds(redaction) || !seal.equals(seals.getOrDefault(version, seal));
        authorName = redaction.of(authorName);
        authorEmail = redaction.of(authorEmail);
        message = redaction.of(message);
        seal = seals.getOrDefault(version, seal);
        return changed;
    }

    public ObjectNode toJson() {
        ObjectNode json = Json.object()
                .put("account", account)
                .put("graph", graph)
                .put("version", version)
                .put("updatedAt", Timestamps.format(createdAt));
        json.set("author", new Author(authorName, authorEmail).toJson());
        return json.put("message", message)
                .put("nodeCount", nodeCount)
                .put("edgeCount", edgeCount)
                .put("seal", seal);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof MirroredVersion row
                && account.equals(row.account)
                && graph.equals(row.graph)
                && version == row.version;
    }

    @Override
    public int hashCode() {
        return Objects.hash(account, graph, version);
    }
}
