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
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Finds a dataset's newest version. The journal is the only copy with checksums, so it is the reference whenever it
 * is whole and not behind. Otherwise the snapshot or the tree stands in, rolled forward, and the journal is mended.
 * A stand-in keeps its version's number only if it is known to be that version, so that no number has two contents.
 */
final class Loader {
    private final GraphKey key;
    private final Journal journal;
    private final Snapshots snapshots;
    private final TornWrite tornWrite;
    private final Recovery recovery;
    private HistoryException.@Nullable Unreadable obstacle;
    private long lostNumber;

    Loader(GraphKey key, Journal journal, Snapshots snapshots, TornWrite tornWrite, Recovery recovery) {
        this.key = key;
        this.journal = journal;
        this.snapshots = snapshots;
        this.tornWrite = tornWrite;
        this.recovery = recovery;
    }

    /** Something that a version can be rebuilt from, and whether that is sure to give what was saved. */
    private record Candidate(String source, Replay replay, Instant time, boolean exact) {}

    /** Loads the head. {@code served} is the newest version that this process has known of the same history. */
    @Nullable
    Head load(WorkingTree tree, long synced, Optional<Snapshot> served) throws IOException {
        Line last;
        long intact;
        long size;
        long newest;
        Optional<Candidate> whole;
        Optional<Candidate> standIn = Optional.empty();
        try (Lines lines = journal.file().open()) {
            size = lines.size();
            last = lines.wholeBefore(size);
            intact = dropTail(lines, last);
            last = last != null && last.entry().version() > 0 ? last : null;
            long written = last == null ? 0 : last.entry().version();
            long claimed = tree.readMeta().map(Meta::version).orElse(0L);
            // The meta file is written after the line, so its number was given out.
            lostNumber = intact < size && claimed > written ? claimed : 0;
            newest = LongStream.of(
                            synced,
                            snapshots.version(),
                            written,
                            served.map(Snapshot::version).orElse(0L))
                    .max()
                    .orElseThrow();
            whole = fromJournal(lines, last, TornWrite.ABORT);
            if (whole.isEmpty() || (written < newest && (claimed != written || intact < size))) {
                boolean ours = synced > 0 || obstacle != null || intact < size;
                standIn = standIn(lines, last, tree.scan(), Math.max(newest, claimed), ours);
                whole = Optional.empty();
            }
        }
        Entry lastEntry = last == null ? null : last.entry();
        if (standIn.isPresent() && !standIn.get().exact()) {
            // The damaged lines stay, so that their versions are named as damaged.
            return appended(List.of(
                    renumbered(standIn.get(), lastEntry, standIn.get().replay().version())));
        }
        if (recovery.mayWrite() && intact < size) {
            journal.file().truncate(intact);
        }
        if (standIn.isPresent()) {
            lostNumber = 0;
            return mended(head(standIn.get(), lastEntry), last);
        }
        if (whole.isPresent() && whole.get().replay().version() < newest) {
            return rewound(whole.get(), requireNonNull(lastEntry), newest, served);
        }
        return whole.map(found -> head(found, lastEntry)).orElse(null);
    }

    /** The number of a version whose line was dropped as damaged, if the tree had received it; otherwise 0. */
    long lostNumber() {
        return lostNumber;
    }

    /**
     * The journal and the tree have gone back together, as under an old archive. That is a new version, after the
     * newest.
     */
    private Head rewound(Candidate old, Entry last, long newest, Optional<Snapshot> served) throws IOException {
        recovery.found(Journal.FILE + ": it has gone back from version " + newest + " to " + last.version()
                + ", and so has the tree");
        Optional<Snapshot> leftOver = snapshots.read();
        List<Head> heads = new ArrayList<>();
        Stream.concat(served.stream(), leftOver.stream())
                .filter(snapshot -> snapshot.version() == newest)
                .findFirst()
                .ifPresent(snapshot -> heads.add(Head.of(
                        Entry.commit(
                                newest - 1,
                                newest,
                                Delta.between(old.replay().graph(), snapshot.graph()),
                                new Byline(Author.UNKNOWN, "read from the snapshot", snapshot.updatedAt()),
                                last.standing()),
                        snapshot.graph())));
        heads.add(renumbered(old, last, newest));
        return appended(heads);
    }

    private Head renumbered(Candidate candidate, @Nullable Entry last, long newest) {
        recovery.source(candidate.source(), candidate.replay().replayed());
        recovery.found("the " + candidate.source() + " cannot be shown to hold version " + newest
                + ", so it is version " + (newest + 1));
        Graph graph = candidate.replay().graph();
        Byline byline = Byline.now(Author.UNKNOWN, "read from the " + candidate.source());
        return Head.of(
                Entry.found(last, newest + 1, Delta.between(Graph.empty(key.id()), graph), byline)
                        .withPrevious(newest),
                graph);
    }

    private Head appended(List<Head> heads) throws IOException {
        if (recovery.mayWrite()) {
            journal.file()
                    .append(heads.stream()
                            .map(head -> Line.checkpoint(head.entry(), head.graph()))
                            .toList());
        }
        return heads.get(heads.size() - 1);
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
                            last.entry().outline().updatedAt(),
                            policy == TornWrite.ABORT));
        } catch (HistoryException.Unreadable e) {
            obstacle = e;
            recovery.skipped(String.valueOf(e.getMessage()));
            return Optional.empty();
        }
    }

    /** {@code ours} says that the tree's number has been served, as opposed to being another program's claim. */
    private Optional<Candidate> standIn(
            Lines lines, @Nullable Line last, WorkingTree.Scan scan, long newest, boolean ours) throws IOException {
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
                boolean exact = base.getKey().equals("snapshot") || !ours || snapshots.confirms(scan);
                return found.map(each -> new Candidate(each.source(), each.replay(), each.time(), exact));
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
            return Optional.of(new Candidate(source, replay, base.updatedAt(), false));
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
                    candidate.time(),
                    false);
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
    private Head mended(Head head, @Nullable Line last) throws IOException {
        if (last == null || last.entry().version() != head.version()) {
            return appended(List.of(head));
        }
        if (recovery.mayWrite()) {
            journal.restate(head.entry(), head.graph());
        }
        return head;
    }
}
