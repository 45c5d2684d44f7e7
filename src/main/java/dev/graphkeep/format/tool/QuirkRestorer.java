package dev.graphkeep.format.tool;

import com.fasterxml.jackson.databind.JsonNode;
import dev.graphkeep.graph.Entity;
import org.jspecify.annotations.Nullable;

/** Turns what a {@link Tool} has built into what the imported file had, as far as that still holds. */
public interface QuirkRestorer {
    /** Restores the value that stands for a node or an edge, or with null for the whole graph. */
    JsonNode restore(@Nullable Entity owner, JsonNode built);
}
