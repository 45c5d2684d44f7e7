package dev.graphkeep.store.postgres;

import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A row of {@code graph_heads}, for queries. It is written by {@link Writes}, as a compare-and-swap. */
@Entity(name = "HeadRow")
@Table(name = "graph_heads")
@SuppressWarnings({"NullAway.Init", "UnusedVariable"}) // Hibernate fills and reads the fields.
class HeadRow {
    @Id
    @Column(name = "account_id")
    private String account;

    @Id
    @Column(name = "graph_id")
    private String graph;

    private String entry;

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof HeadRow row && account.equals(row.account) && graph.equals(row.graph);
    }

    @Override
    public int hashCode() {
        return Objects.hash(account, graph);
    }
}
