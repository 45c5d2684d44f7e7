package dev.graphkeep.remote;

import com.fasterxml.jackson.databind.JsonNode;
import dev.graphkeep.document.Fields;
import dev.graphkeep.document.Json;
import dev.graphkeep.graph.merge.Resolutions;
import dev.graphkeep.service.Audit;
import java.util.List;
import java.util.function.Function;

/**
 * What an operator asks of one sync.
 *
 * @param resolutions how conflicts are settled, for each graph's id
 */
public record SyncRequest(boolean dryRun, Function<String, Resolutions> resolutions, Audit.Who who) {
    public static final SyncRequest PLAIN =
            new SyncRequest(false, graph -> Resolutions.NONE, Audit.Who.server("schedule"));

    /**
     * Reads a body's {@code resolutions}, which are those of a merge. One with a {@code graph} is for that graph alone.
     */
    public static SyncRequest read(JsonNode body, boolean dryRun, Audit.Who who) {
        Fields fields = Fields.of(body).allowOnly("resolutions");
        // Read once as a whole, so that a mistake is named by its place in the body.
        Resolutions.read(fields);
        List<Fields> all = fields.optionalList("resolutions", Fields::of).orElse(List.of());
        all.forEach(each -> each.optionalText("graph"));
        return new SyncRequest(
                dryRun,
                graph -> Resolutions.read(Fields.of(Json.object()
                        .set(
                                "resolutions",
                                Json.array(
                                        all.stream()
                                                .filter(each -> each.optionalText("graph")
                                                        .orElse(graph)
                                                        .equals(graph))
                                                .toList(),
                                        Fields::json)))),
                who);
    }
}
