package dev.graphkeep.store.fs;

import static java.util.Objects.requireNonNull;

import dev.graphkeep.document.Syntax;
import dev.graphkeep.graph.Graph;
import dev.graphkeep.graph.change.Delta;
import dev.graphkeep.history.Author;
import dev.graphkeep.history.Byline;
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
import dev.graphkeep.journal.TornWrite;
import dev.graphkeep.store.folder.Recovery;
import dev.graphkeep.store.tree.Inspection;
import dev.graphkeep.store.tree.Meta;
import dev.graphkeep.store.tree.Slot;
import dev.graphkeep.store.tree.WorkingTree;
import java.io.IOException;
import java.time.Instant;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Finds a dataset's newest version. The journal is the only copy with checksums, so it is the reference whenever it
 * is whole and not behind. Otherwise the snapshot or the tree stands in, rolled forward, and the journal is mended.
 */
final class Loader {
    private final GraphKey key;
    private final Journal journal;
    private final Snapshots snapshots;
    private final TornWrite tornWrite;
    private final Recovery recovery;
    private HistoryException.@Nullable Unreadable obstacle;

    Loader(GraphKey key, Journal journal, Snapshots snapshots, TornWrite tornWrite, Recovery recovery) {
        this.key = key;
        this.journal = journal;
        this.snapshots = snapshots;
        this.tornWrite = tornWrite;
        this.recovery = recovery;
    }

    /** Something that a version can be rebuilt from. */
    private record Candidate(String source, Replay replay, Instant time) {}

    @Nullable
    Head load(WorkingTree tree, long synced) throws IOException {
        Line last;
        Head head;
        long intact;
        long size;
        boolean mend = false;
        try (Lines lines = journal.file().open()) {
            size = lines.size();
            last = lines.wholeBefore(size);
            intact = dropTail(lines, last);
            last = last != null && last.entry().version() > 0 ? last : null;
            long newest = Math.max(
                    Math.max(synced, snapshots.version()),
                    last == null ? 0 : last.entry().version());
            Optional<Candidate> found = fromJournal(lines, last, TornWrite.ABORT)
                    .filter(candidate -> candidate.replay().version() >= newest);
            if (found.isEmpty()) {
                mend = true;
                WorkingTree.Scan scan = tree.scan();
                found = standIn(
                        lines,
                        last,
                        scan,
                        Math.max(newest, scan.meta().map(Meta::version).orElse(0L)));
            }
            head = found.isEmpty() ? null : head(found.get(), last == null ? null : last.entry());
        }
        if (recovery.mayWrite() && intact < size) {
            journal.file().truncate(intact);
        }
        if (recovery.mayWrite() && mend && head != null) {
            mend(head, last);
        }
        return head;
    }

    /** Puts aside whatever follows the last whole line, and returns where that starts. */
    private long dropTail(Lines lines, @Nullable Line last) throws IOException {
        long end = last == null ? 0 : last.end();
        Line torn = lines.from(end);
        if (torn == null) {
            return lines.size();
        }
        for (Line line = torn; line != null; line = lines.from(line.end())) {
            recovery.skipped(Journal.FILE + ": at its end, " + line.damage());
        }
        if (recovery.mayWrite()) {
            recovery.quarantine(Journal.FILE, lines.rest(end));
        }
        return end;
    }

    private Optional<Candidate> fromJournal(Lines lines, @Nullable Line last, TornWrite policy) throws IOException {
        try {
            return last == null
                    ? Optional.empty()
                    : Optional.of(new Candidate(
                            "journal",
                            Journal.replay(lines, last, policy),
                            last.entry().outline().updatedAt()));
        } catch (HistoryException.Unreadable e) {
            obstacle = e;
            recovery.skipped(String.valueOf(e.getMessage()));
            return Optional.empty();
        }
    }

    private Optional<Candidate> standIn(Lines lines, @Nullable Line last, WorkingTree.Scan scan, long newest)
            throws IOException {
        Inspection tree = scan.alone(key.id());
        if (newest == 0 && tree.damage().isEmpty() && tree.graph().nodes().isEmpty()) {
            return Optional.empty();
        }
        if (obstacle == null
                && (last != null
                        || snapshots.version() > 0
                        || !recovery.findings().isEmpty())) {
            recovery.found(
                    Journal.FILE + (last == null ? ": it is missing or empty" : ": it ends before version " + newest));
        }
        Map<String, Snapshot> bases = new LinkedHashMap<>();
        snapshots.read().ifPresent(snapshot -> bases.put("snapshot", snapshot));
        if (tree.isWhole() && !scan.missingFolders().contains(Slot.Kind.NODE)) {
            Meta meta = tree.meta().orElseThrow();
            bases.put("tree", new Snapshot(Math.max(1, meta.version()), meta.updatedAt(), tree.graph()));
        }
        for (Map.Entry<String, Snapshot> base : bases.entrySet()) {
            Optional<Candidate> found = rollForward(base.getKey(), base.getValue(), lines, last, TornWrite.ABORT);
            if (found.isPresent() && found.get().replay().version() >= newest) {
                return found;
            }
        }
        return Optional.of(salvage(lines, last, bases, newest).orElseThrow(() -> refusal(tree, newest)));
    }

    private Optional<Candidate> rollForward(
            String source, Snapshot base, Lines lines, @Nullable Line last, TornWrite policy) throws IOException {
        Replay replay = new Replay(base, Journal.FILE, policy);
        try {
            if (last != null && last.entry().version() > base.version()) {
                long start = lines.after(Position.endOf(base.version()));
                Line next = requireNonNull(lines.wholeFrom(start));
                // Damaged lines for versions that the base already holds are not needed.
                replay.through(lines, next.entry().previous() == base.version() ? next.start() : start, last.end());
            }
            return Optional.of(new Candidate(source, replay, base.updatedAt()));
        } catch (HistoryException.Unreadable e) {
            obstacle = e;
            return Optional.empty();
        }
    }

    /** With leave to skip, the newest base takes whatever can still be applied, and stands for the newest version. */
    private Optional<Candidate> salvage(Lines lines, @Nullable Line last, Map<String, Snapshot> bases, long newest)
            throws IOException {
        if (tornWrite == TornWrite.ABORT) {
            return Optional.empty();
        }
        Optional<Map.Entry<String, Snapshot>> base = bases.entrySet().stream()
                .max(Comparator.comparing(each -> each.getValue().version()));
        Optional<Candidate> found = base.isPresent()
                ? rollForward(base.get().getKey(), base.get().getValue(), lines, last, TornWrite.SKIP)
                : fromJournal(lines, last, TornWrite.SKIP);
        return found.map(candidate -> {
            candidate.replay().lost().stream()
                    .skip(obstacle == null ? 0 : 1)
                    .forEach(loss -> recovery.skipped(Journal.FILE + ": " + loss));
            if (candidate.replay().version() >= newest) {
                return candidate;
            }
            recovery.skipped("versions " + (candidate.replay().version() + 1) + " to " + newest + " are lost");
            return new Candidate(
                    candidate.source(),
                    new Replay(
                            new Snapshot(
                                    newest, candidate.time(), candidate.replay().graph()),
                            Journal.FILE,
                            tornWrite),
                    candidate.time());
        });
    }

    private HistoryException.Unreadable refusal(Inspection tree, long newest) {
        String advice =
                ". No whole copy is left; restore a backup, or set GRAPH_TORN_WRITE=skip to go on with what can be read";
        if (obstacle != null) {
            return obstacle.withAdvice(advice);
        }
        Map.Entry<String, String> first = tree.findings(Syntax.YAML).entrySet().stream()
                .findFirst()
                .orElse(Map.entry(Journal.FILE, "it ends too soon"));
        return new HistoryException.Unreadable(newest, first.getKey(), first.getValue() + advice);
    }

    private Head head(Candidate candidate, @Nullable Entry last) {
        Replay replay = candidate.replay();
        recovery.source(candidate.source(), replay.replayed());
        if (last != null && last.version() == replay.version()) {
            return Head.of(last, replay.graph());
        }
        Byline byline = new Byline(Author.UNKNOWN, "read from the " + candidate.source(), candidate.time());
        return Head.of(
                Entry.found(last, replay.version(), Delta.between(Graph.empty(key.id()), replay.graph()), byline),
                replay.graph());
    }

    /** Gives the journal a checkpoint of the head, so that later versions do not depend on what was damaged. */
    private void mend(Head head, @Nullable Line last) throws IOException {
        if (last != null && last.entry().version() == head.version()) {
            journal.restate(head.entry(), head.graph());
        } else {
            journal.file().append(List.of(Line.checkpoint(head.entry(), head.graph())));
        }
    }
}
