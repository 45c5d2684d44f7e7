package dev.graphkeep.journal;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.document.Fields;
import dev.graphkeep.document.Json;
import dev.graphkeep.document.Syntax;
import dev.graphkeep.graph.GraphDocument;
import dev.graphkeep.graph.change.Change;
import dev.graphkeep.history.Entry;
import dev.graphkeep.history.EntryJson;
import dev.graphkeep.history.Redaction;
import dev.graphkeep.history.Snapshot;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.function.LongUnaryOperator;

/** Rewrites a journal without a text, a line at a time, so that damage elsewhere in it is no obstacle. */
public record JournalRedaction(LineFile file, Redaction redaction) {
    /** Whether any line holds the text, a damaged one too. */
    public boolean isNeeded() throws IOException {
        try (Lines lines = file.open()) {
            for (Line line = lines.from(0); line != null; line = lines.from(line.end())) {
                if (holdsText(line)) {
                    return true;
                }
            }
        }
        return false;
    }

    private boolean holdsText(Line line) {
        if (!line.isWhole()) {
            return !Arrays.equals(redaction.ofBytes(line.bytes(), true), line.bytes());
        }
        return (line.isLegacy() || redaction.mayBeIn(new String(line.bytes(), UTF_8)))
                && !Json.same(
                        content(line, line.entry().standing().redactions()),
                        ((ObjectNode) Syntax.JSON.read(line.bytes())).without("checksum"));
    }

    /** Replaces the file at once. {@code count} gives each line's count of redactions from its old one. */
    public void run(LongUnaryOperator count, List<Entry> moves) throws IOException {
        file.replace((lines, out) -> {
            for (Line line = lines.from(0); line != null; line = lines.from(line.end())) {
                ObjectNode content = line.isWhole()
                        ? content(
                                line, count.applyAsLong(line.entry().standing().redactions()))
                        : null;
                if (content != null && !line.isLegacy()) {
                    Line.write(content, out);
                } else {
                    out.write(content == null ? redaction.ofBytes(line.bytes(), true) : Json.compact(content));
                    out.write('\n');
                }
            }
            for (Entry move : moves) {
                Line.write(Line.changes(move, List.of()), out);
            }
        });
    }

    private ObjectNode content(Line line, long redactions) {
        ObjectNode content = ((ObjectNode) Syntax.JSON.read(line.bytes())).without("checksum");
        if (line.isLegacy()) {
            ObjectNode old = (ObjectNode) redaction.of(content);
            return redactions == 0 ? old : old.put(EntryJson.REDACTIONS, redactions);
        }
        // The payload must come last, after any field that the entry gains.
        JsonNode graph = content.remove(Line.GRAPH);
        JsonNode changes = content.remove(Line.CHANGES);
        Entry entry = redaction.of(line.entry(), redactions);
        content.setAll(EntryJson.write(entry));
        if (graph != null) {
            return content.set(
                    Line.GRAPH,
                    Snapshot.of(
                                    entry,
                                    redaction.of(GraphDocument.readStored(
                                            graph, entry.outline().name())))
                            .toJson());
        }
        return changes == null
                ? content
                : content.set(
                        Line.CHANGES, Change.listToJson(redaction.of(Fields.elements(changes, "", Change::read))));
    }
}
