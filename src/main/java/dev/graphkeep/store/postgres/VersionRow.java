package dev.graphkeep.store.postgres;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.database.Storable;
import dev.graphkeep.graph.change.Change;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.history.Head;
import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import java.time.Instant;
import java.util.List;
import java.util.UUID;
import org.hibernate.annotations.ColumnTransformer;

/** A row of {@code pipeline_graphs}. */
@Entity(name = "VersionRow")
@Table(name = "pipeline_graphs")
class VersionRow {
    @Id
    private UUID id;

    @Column(name = "account_id")
    private String account;

    @Column(name = "graph_id")
    private String graph;

    @Column(name = "cluster_id")
    private String cluster;

    private long version;

    /** Mapped as text, because Hibernate's JSON type needs the driver's own classes, which a JNDI data source hides. */
    @Column(name = "graph_data")
    @ColumnTransformer(write = "?::jsonb")
    private String data;

    /** What is read, since {@code jsonb} sorts keys. In older rows it may be null. */
    @Column(name = "exact_data")
    private String exact;

    @Column(name = "is_active")
    private boolean active;

    @Column(name = "created_at")
    private Instant createdAt;

    @Column(name = "created_by")
    private String createdBy;

    @SuppressWarnings("UnusedVariable") // Read by queries.
    private String entry;

    @SuppressWarnings("UnusedVariable") // Read by queries.
    private String changes;

    @SuppressWarnings("NullAway.Init") // Hibernate fills the fields.
    VersionRow() {}

    VersionRow(GraphKey key, Head head, List<Change> made) {
        ObjectNode document = head.snapshot().toJson();
        String encoded = new String(head.snapshot().encoded(), UTF_8);
        this.id = UUID.randomUUID();
        this.account = key.account();
        this.graph = key.id();
        this.cluster = Storable.text(head.graph().properties().clusterId());
        this.version = head.version();
        this.exact = encoded;
        this.data = Storable.survivesJsonb(document, encoded) ? encoded : Rows.text(Storable.forJsonb(document));
        this.active =
                head.standing().activeVersion() == version && !head.standing().deleted();
        this.createdAt = head.entry().byline().time();
        this.createdBy = Storable.text(head.entry().byline().author().name());
        this.entry = Rows.text(head.entry());
        this.changes = Rows.text(Change.listToJson(made));
    }

    /** This row, made to stand in another's place. */
    VersionRow replacing(VersionRow stored) {
        id = stored.id;
        active = stored.active;
        return this;
    }
}
