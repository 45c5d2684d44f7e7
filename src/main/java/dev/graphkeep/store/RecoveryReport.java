package dev.graphkeep.store;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.document.Json;
import dev.graphkeep.document.Text;
import dev.graphkeep.document.Timestamps;
import dev.graphkeep.history.GraphKey;
import java.time.Instant;
import java.util.List;

/**
 * What it took to bring a graph back to a whole version.
 *
 * @param source where that version's content came from, such as {@code tree}, {@code snapshot} or {@code journal}
 * @param replayed how many journal records were applied
 * @param skipped how many were dropped or passed over
 * @param version the version that the graph ended at
 * @param quarantined the files that keep the damaged bytes, relative to the graph's folder
 * @param findings what was wrong, in words
 */
public record RecoveryReport(
        GraphKey key,
        Instant time,
        String source,
        int replayed,
        int skipped,
        long version,
        List<String> quarantined,
        List<String> findings) {
    private static final int NAMED_IN_LINE = 5;

    public ObjectNode toJson() {
        ObjectNode json = Json.object()
                .put("graph", key.id())
                .put("time", Timestamps.format(time))
                .put("source", source)
                .put("replayed", replayed)
                .put("skipped", skipped)
                .put("version", version);
        json.set("quarantined", Json.texts(quarantined));
        return json.set("findings", Json.texts(findings));
    }

    /** The report on one line, for the log and for health. */
    public String describe() {
        return Text.oneLine(
                "Recovered graph %s at version %d from the %s: %d records replayed, %d skipped, %d files quarantined. %s"
                        .formatted(key, version, source, replayed, skipped, quarantined.size(), abridge(findings)));
    }

    /** The first few findings, and how many more there are. */
    public static String abridge(List<String> findings) {
        return Text.abridge(findings, NAMED_IN_LINE);
    }
}
