package dev.graphkeep.store.git;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.graph.change.Change;
import dev.graphkeep.history.Entry;
import dev.graphkeep.history.EntryJson;
import dev.graphkeep.history.Event;
import dev.graphkeep.history.HistoryException;
import dev.graphkeep.journal.Line;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.eclipse.jgit.lib.ObjectId;

/**
 * A line of the version index: an entry, and the commit that holds its graph.
 *
 * @param flaw why the commit holds no whole graph, if it does not
 */
record VersionIndexEntry(Event event, ObjectId commit, Optional<Map.Entry<String, String>> flaw) {
    static VersionIndexEntry of(Event event, ObjectId commit) {
        return new VersionIndexEntry(event, commit, Optional.empty());
    }

    /** Reads all but the changes. */
    static VersionIndexEntry read(Line line) {
        JsonNode flaw = line.header().path("unreadable");
        return new VersionIndexEntry(
                new Event(line.entry(), List.of()),
                ObjectId.fromString(line.header().path("commit").asText()),
                flaw.isObject()
                        ? Optional.of(Map.entry(
                                flaw.path("file").asText(), flaw.path("reason").asText()))
                        : Optional.empty());
    }

    Entry entry() {
        return event.entry();
    }

    ObjectNode toLine() {
        ObjectNode line = EntryJson.write(entry()).put("commit", commit.name());
        flaw.ifPresent(found ->
                line.putObject("unreadable").put("file", found.getKey()).put("reason", found.getValue()));
        return entry().isCommit() ? line.set(Line.CHANGES, Change.listToJson(event.changes())) : line;
    }

    /** Throws if the commit holds no whole graph. */
    void requireReadable() {
        flaw.ifPresent(found -> {
            throw new HistoryException.Unreadable(entry().version(), found.getKey(), found.getValue());
        });
    }
}
