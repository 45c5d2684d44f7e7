package dev.graphkeep.backup;

import com.fasterxml.jackson.databind.JsonNode;
import dev.graphkeep.document.Json;
import dev.graphkeep.graph.Graph;
import dev.graphkeep.graph.change.Change;
import dev.graphkeep.graph.change.Delta;
import dev.graphkeep.history.Entry;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.history.Head;
import dev.graphkeep.history.HistoryException;
import dev.graphkeep.history.Position;
import dev.graphkeep.history.Snapshot;
import dev.graphkeep.journal.Journal;
import dev.graphkeep.journal.Line;
import dev.graphkeep.journal.Lines;
import dev.graphkeep.journal.Replay;
import dev.graphkeep.journal.RestoreException;
import dev.graphkeep.journal.RestoreReport;
import dev.graphkeep.journal.TornWrite;
import dev.graphkeep.service.Audit;
import dev.graphkeep.service.Intent;
import dev.graphkeep.service.Saves;
import dev.graphkeep.store.Deadline;
import dev.graphkeep.store.GraphStore;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Restores a graph from a tier. All that is needed is read and verified before the store is touched. */
public record Restorer(GraphStore store, Saves saves) {
    /** What was replayed, and the version that the store is now at. */
    public record Restored(RestoreReport report, long version) {}

    /** The graph at the target, the last line that went into it, and the report. */
    private record Rebuilt(Graph graph, Line last, RestoreReport report) {}

    /**
     * Restores a version, by default the newest: as a new version if the store has the graph, and else with its
     * history.
     */
    public Restored restore(Path tier, GraphKey key, Optional<Long> target, TornWrite torn, Supplier<Intent> intent)
            throws IOException {
        TierFolder folder = new TierFolder(tier);
        try (Lines lines = folder.journal(key).file().open()) {
            Rebuilt rebuilt = rebuild(lines, key, target, torn);
            Optional<Head> existing = store.head(key);
            if (existing.isPresent()) {
                return new Restored(
                        rebuilt.report(), saveOver(key, existing.get(), rebuilt, target.isPresent(), intent.get()));
            }
            restoreActiveDataset(folder, key);
            audit(key, rebuilt, Audit.Who.of(intent.get()));
            return new Restored(
                    rebuilt.report(),
                    new Recreation(store, key, null, () -> intent.get().deadline())
                            .through(lines, rebuilt.last())
                            .version());
        }
    }

    /**
     * The new version runs only if the old one did, and if that undoes no rollback that the caller did not ask to undo.
     */
    private long saveOver(GraphKey key, Head head, Rebuilt rebuilt, boolean chosen, Intent intent) {
        Entry old = rebuilt.last().entry();
        boolean runs = old.standing().activeVersion() == old.version()
                && (chosen || head.standing().activeVersion() == head.version());
        Globs nodes = new Globs(rebuilt.last()
                .header()
                .path(Tier.NODES)
                .valueStream()
                .map(JsonNode::asText)
                .toList());
        return saves.restore(
                        key,
                        current -> nodes.overlay(current, rebuilt.graph()),
                        (runs ? intent : intent.asDraft())
                                .orMessage("Restore version " + rebuilt.report().reached() + " from a backup"))
                .head()
                .version();
    }

    /** Makes a graph the active dataset if it was, unless the store's own choice is a graph that it has. */
    public void restoreActiveDataset(TierFolder tier, GraphKey key) throws IOException {
        if (tier.isActiveDataset(key)
                && store.activeDataset(key.account())
                        .map(key::sibling)
                        .flatMap(store::find)
                        .isEmpty()) {
            store.activateDataset(key);
        }
    }

    /**
     * Gives a graph all of the tier's history that the store lacks, and never makes a version of its own.
     *
     * @return what was left out as damaged, in words
     * @throws RestoreException if the store has the graph with another history
     */
    public List<String> restoreHistory(TierFolder tier, GraphKey key, TornWrite torn, Supplier<Deadline> deadline)
            throws IOException {
        try (Lines lines = tier.journal(key).file().open()) {
            Rebuilt rebuilt = rebuild(lines, key, Optional.empty(), torn);
            Entry last = rebuilt.last().entry();
            Head head = store.head(key).orElse(null);
            if (head != null
                    && store.entry(key, last.position()).filter(last::isSameAs).isPresent()) {
                return List.of();
            }
            if (head != null && !lines.endsIn(lines.after(head.entry().position()), head.entry())) {
                throw new RestoreException(
                        "The store has graph " + key
                                + " with another history, and it is left as it is; --graph restores the tier's as a new version");
            }
            audit(key, rebuilt, Audit.Who.server("command line"));
            Recreation recreation = new Recreation(store, key, head, deadline);
            recreation.through(lines, rebuilt.last());
            return Stream.concat(recreation.lost().stream(), rebuilt.report().notes().stream())
                    .distinct()
                    .toList();
        }
    }

    private void audit(GraphKey key, Rebuilt rebuilt, Audit.Who who) {
        Entry last = rebuilt.last().entry();
        new Audit(store)
                .record(
                        Audit.Action.RESTORED,
                        key.account(),
                        who,
                        Json.object()
                                .put("graph", key.id())
                                .put("version", last.version())
                                .put(
                                        "active",
                                        !last.standing().deleted()
                                                && last.standing().activeVersion() == last.version()));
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
}
