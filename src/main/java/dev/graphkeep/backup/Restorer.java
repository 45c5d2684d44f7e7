package dev.graphkeep.backup;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import dev.graphkeep.graph.Graph;
import dev.graphkeep.graph.change.Change;
import dev.graphkeep.graph.change.Delta;
import dev.graphkeep.history.Entry;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.history.Head;
import dev.graphkeep.history.HistoryException;
import dev.graphkeep.history.Outline;
import dev.graphkeep.history.Position;
import dev.graphkeep.history.Snapshot;
import dev.graphkeep.history.Standing;
import dev.graphkeep.journal.Journal;
import dev.graphkeep.journal.Line;
import dev.graphkeep.journal.Lines;
import dev.graphkeep.journal.Replay;
import dev.graphkeep.journal.RestoreException;
import dev.graphkeep.journal.RestoreReport;
import dev.graphkeep.journal.TornWrite;
import dev.graphkeep.service.Intent;
import dev.graphkeep.service.Saves;
import dev.graphkeep.store.GraphStore;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;

/** Restores a graph from a tier. All that is needed is read and verified before the store is touched. */
public record Restorer(GraphStore store, Saves saves) {
    /** What was replayed, and the version that the store is now at. */
    public record Restored(RestoreReport report, long version) {}

    /** The graph at the target, the last line that went into it, and the report. */
    private record Rebuilt(Graph graph, Line last, RestoreReport report) {}

    /** Restores a version, by default the newest: as a new version if the store has the graph, and else with its history. */
    public Restored restore(Path tier, GraphKey key, Optional<Long> target, TornWrite torn, Supplier<Intent> intent)
            throws IOException {
        Journal journal = new Journal(TierSettings.folderOf(tier, key), key.id());
        try (Lines lines = journal.file().open()) {
            Rebuilt rebuilt = rebuild(lines, key, target, torn);
            Globs nodes = new Globs(rebuilt.last()
                    .header()
                    .path(Tier.NODES)
                    .valueStream()
                    .map(JsonNode::asText)
                    .toList());
            if (store.head(key).isPresent()) {
                return new Restored(
                        rebuilt.report(),
                        saves.restore(
                                        key,
                                        current -> nodes.overlay(current, rebuilt.graph()),
                                        intent.get()
                                                .orMessage("Restore version "
                                                        + rebuilt.report().reached() + " from a backup"))
                                .head()
                                .version());
            }
            boolean whole = journal.verify(rebuilt.last().end()).isEmpty();
            Head head =
                    whole ? recreateAll(lines, key, rebuilt.last(), intent) : recreateLast(lines, key, rebuilt, intent);
            return new Restored(
                    rebuilt.report(),
                    (head.standing().deleted()
                                    ? saves.restore(key, head.version(), intent.get())
                                            .head()
                                    : head)
                            .version());
        }
    }

    private static Rebuilt rebuild(Lines lines, GraphKey key, Optional<Long> target, TornWrite torn)
            throws IOException {
        Line newest = lines.wholeBefore(lines.size());
        if (newest == null) {
            throw new RestoreException("The tier holds no checkpoint of graph " + key);
        }
        Line last = target.isEmpty() ? newest : lines.floor(Position.endOf(target.get()));
        if (last == null || last.entry().version() != target.orElse(last.entry().version())) {
            throw new RestoreException("Version " + target.orElseThrow()
                    + " cannot be reached: the tier has no whole record of it, and ends at version "
                    + newest.entry().version());
        }
        Journal.Run run = Journal.runEndingAt(lines, last);
        if (run.checkpointBytes() == 0) {
            throw new RestoreException("The tier holds no whole checkpoint at or before version "
                    + last.entry().version());
        }
        Replay replay = new Replay(Snapshot.unsaved(key.id()), Journal.FILE, torn);
        List<Change> changes = new ArrayList<>();
        try {
            for (Line line = lines.from(run.start());
                    line != null && line.start() < last.end();
                    line = lines.from(line.end())) {
                Delta delta = replay.apply(line);
                changes.addAll(line.start() == run.start() ? List.of() : delta.changes());
            }
        } catch (HistoryException e) {
            throw RestoreException.inTheMiddle(String.valueOf(e.getMessage()).replaceFirst("^V", "v"));
        }
        List<String> notes = new ArrayList<>(replay.lost());
        Optional.ofNullable(target.isEmpty() ? lines.from(newest.end()) : null)
                .ifPresent(tail -> notes.add("at the end, " + tail.damage()));
        int state = (int) changes.stream().filter(Restorer::isStateOnly).count();
        return new Rebuilt(
                replay.graph(),
                last,
                new RestoreReport(
                        replay.replayed() - 1,
                        notes.size(),
                        last.entry().version(),
                        changes.size() - state,
                        state,
                        notes));
    }

    private static boolean isStateOnly(Change change) {
        return change instanceof Change.PatchNode patch
                && patch.patch()
                        .toJson()
                        .valueStream()
                        .allMatch(operation -> operation.get("path").asText().matches("(?s)/state(/.*)?"));
    }

    private Head recreateAll(Lines lines, GraphKey key, Line last, Supplier<Intent> intent) throws IOException {
        Replay replay = new Replay(Snapshot.unsaved(key.id()), Journal.FILE, TornWrite.ABORT);
        Set<Long> versions = new HashSet<>(Set.of(0L));
        Head head = null;
        for (Line line = lines.from(0); line != null && line.start() < last.end(); line = lines.from(line.end())) {
            versions.add(line.entry().version());
            head = store.append(
                    key,
                    head,
                    fitted(line.entry(), replay.apply(line).after(), versions),
                    Delta.between(head == null ? Graph.empty(key.id()) : head.graph(), replay.graph()),
                    intent.get().deadline());
        }
        return requireNonNull(head);
    }

    private Head recreateLast(Lines lines, GraphKey key, Rebuilt rebuilt, Supplier<Intent> intent) throws IOException {
        Entry last = rebuilt.last().entry();
        Entry commit = last.isCommit()
                ? last
                : requireNonNull(lines.floor(Position.of(last.version())))
                        .entry()
                        .renumbered(last.version());
        return store.append(
                key,
                null,
                fitted(commit, rebuilt.graph(), Set.of(0L)),
                Delta.between(Graph.empty(key.id()), rebuilt.graph()),
                intent.get().deadline());
    }

    /** An entry made true of what is restored: a filter changes the counts, and the active version may not be in the tier. */
    private static Entry fitted(Entry entry, Graph graph, Set<Long> versions) {
        Standing standing = versions.contains(entry.standing().activeVersion())
                ? entry.standing()
                : entry.standing().withActive(entry.version());
        return new Entry(
                entry.position(),
                entry.previous(),
                entry.byline(),
                entry.summary(),
                Outline.of(graph, entry.outline().updatedAt()),
                standing,
                entry.mergedFrom());
    }
}
