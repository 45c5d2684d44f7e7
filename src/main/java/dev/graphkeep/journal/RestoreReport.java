package dev.graphkeep.journal;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.document.Json;
import java.util.List;

/**
 * What it took to rebuild a graph from a checkpoint and the records after it.
 *
 * @param reached the version, or sequence number, that the records led to
 * @param structureChanges how many changes were to anything but nodes' state
 * @param notes what was skipped or left out, in words
 */
public record RestoreReport(
        int replayed, int skipped, long reached, int structureChanges, int stateChanges, List<String> notes) {
    public ObjectNode toJson() {
        return Json.object()
                .put("replayed", replayed)
                .put("skipped", skipped)
                .put("finalVersion", reached)
                .put("structureChanges", structureChanges)
                .put("stateChanges", stateChanges)
                .set("notes", Json.texts(notes));
    }

    public String describe() {
        return "%d records replayed, %d skipped, final version %d; %d structure changes, %d state changes"
                .formatted(replayed, skipped, reached, structureChanges, stateChanges);
    }
}
