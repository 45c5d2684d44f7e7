package dev.graphkeep.store.tree;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.document.Fields;
import dev.graphkeep.document.Json;
import dev.graphkeep.document.Timestamps;
import dev.graphkeep.graph.Graph;
import dev.graphkeep.graph.GraphProperties;
import dev.graphkeep.history.Snapshot;
import dev.graphkeep.store.StoreException;
import java.time.Instant;
import java.util.List;

/**
 * The meta file.
 *
 * @param extra fields that mean nothing to Graphkeep, which are kept when the file is written again
 */
public record Meta(long version, Instant updatedAt, GraphProperties properties, ObjectNode extra)
        implements Content.Part {
    /** The newest format that this build reads, and the one that it writes. */
    public static final int FORMAT = 2;

    static Meta read(Fields fields, String path, String graphId) {
        long format = fields.json().has("format") ? fields.count("format") : FORMAT;
        if (format > FORMAT) {
            throw StoreException.Refused.newerFormat(path, format);
        }
        return new Meta(
                fields.count("version"),
                fields.optionalText("updatedAt").flatMap(Timestamps::parse).orElse(Instant.EPOCH),
                GraphProperties.named(graphId).overriddenBy(fields),
                Json.shallowCopy(fields.json())
                        .without(List.of("name", "version", "updatedAt", "format", "clusterId", "attributes")));
    }

    public Meta withExtra(ObjectNode fields) {
        return new Meta(version, updatedAt, properties, fields);
    }

    @Override
    public Slot slot() {
        return Slot.META;
    }

    @Override
    public JsonNode toJson() {
        ObjectNode json = Json.object()
                .put("name", properties.name())
                .put("version", version)
                .put("updatedAt", Timestamps.format(updatedAt))
                .put("format", FORMAT);
        return json.<ObjectNode>setAll(properties.optionalFields()).setAll(extra);
    }

    @Override
    public Graph into(Graph graph) {
        return graph.with(properties);
    }

    @Override
    public boolean agreesWith(Snapshot snapshot) {
        return version == snapshot.version()
                && properties.equals(snapshot.graph().properties());
    }
}
