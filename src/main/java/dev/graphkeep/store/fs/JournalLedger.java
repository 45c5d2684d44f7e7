package dev.graphkeep.store.fs;

import dev.graphkeep.disk.FileStamp;
import dev.graphkeep.document.Syntax;
import dev.graphkeep.graph.change.Delta;
import dev.graphkeep.history.Entry;
import dev.graphkeep.history.Event;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.history.Head;
import dev.graphkeep.history.HistoryException;
import dev.graphkeep.history.Position;
import dev.graphkeep.history.Redaction;
import dev.graphkeep.history.Snapshot;
import dev.graphkeep.journal.Journal;
import dev.graphkeep.journal.JournalRedaction;
import dev.graphkeep.journal.Line;
import dev.graphkeep.journal.Lines;
import dev.graphkeep.journal.Replay;
import dev.graphkeep.journal.TornWrite;
import dev.graphkeep.store.StoreException;
import dev.graphkeep.store.folder.Ledger;
import dev.graphkeep.store.folder.Recovery;
import dev.graphkeep.store.tree.Meta;
import dev.graphkeep.store.tree.WorkingTree;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A graph's history in {@code journal.ndjson}. A save is committed once its line is synced. */
final class JournalLedger implements Ledger {
    /**
     * How far changes may outweigh a checkpoint before the next. More takes less disk, and makes a read replay more.
     */
    private static final double CHANGES_PER_CHECKPOINT = 1.5;

    /** Changes lighter than this never earn a checkpoint, however small the graph. */
    private static final long LEAST_CHANGES_BYTES = 8192;

    private final GraphKey key;
    private final Path folder;
    private final FsBackend settings;
    private final Journal journal;
    private final Snapshots snapshots;
    private volatile FileStamp known = FileStamp.MISSING;
    private Journal.Run run = new Journal.Run(0, 0, 0);
    private volatile long lostNumber;

    /**
     * The newest version that was in the journal, and the time of its first line, which tells it from a new graph's.
     */
    private Optional<Snapshot> served = Optional.empty();

    private Optional<Instant> origin = Optional.empty();

    JournalLedger(GraphKey key, Path folder, FsBackend settings) {
        this.key = key;
        this.folder = folder;
        this.settings = settings;
        this.journal = new Journal(folder, key.id());
        this.snapshots = new Snapshots(key, folder, privateFolder());
    }

    @Override
    public Path privateFolder() {
        return folder.resolve(".graphkeep");
    }

    @Override
    public Set<String> ownNames() {
        return Set.of(Journal.FILE, "snapshots", ".graphkeep");
    }

    @Override
    public void checkUsable() throws IOException {
        WorkingTree tree = new WorkingTree(folder, key.id(), Syntax.YAML);
        tree.readMeta();
        Optional<String> json = Files.exists(folder.resolve("graph.json"))
                ? Optional.of("graph.json")
                : tree.paths().stream()
                        .filter(path -> Syntax.ofFile(path).orElseThrow() == Syntax.JSON)
                        .sorted()
                        .findFirst();
        String command =
                "bin/graphkeep migrate-fs --source <its folder> --target <GRAPH_DATA_PATH> --dataset " + key.id();
        if (Files.exists(folder.resolve(".git")) && Journal.isKeptIn(folder)) {
            throw StoreException.Refused.journalInRepository(key);
        }
        if (Files.exists(folder.resolve(".git"))) {
            throw new StoreException.Refused(
                    "Graph \"" + key.id() + "\" is a Git working tree. Set GRAPH_STORE=git, or convert it: " + command);
        }
        if (json.isPresent()) {
            throw new StoreException.Refused("Graph \"" + key.id() + "\" holds the legacy JSON file " + json.get()
                    + ". Remove the file, or convert the folder: " + command);
        }
        snapshots.checkFormat();
    }

    @Override
    public Optional<Entry> peek() throws IOException {
        try (Lines lines = journal.file().open()) {
            return Optional.ofNullable(lines.before(lines.size()))
                    .filter(line -> line.isWhole() && !line.isLegacy())
                    .map(Line::entry);
        }
    }

    @Override
    public @Nullable Head load(WorkingTree tree, long synced, Recovery recovery) throws IOException {
        Loader loader = new Loader(key, journal, snapshots, settings.tornWrite(), recovery);
        Optional<Instant> now = origin();
        Head head = loader.load(tree, synced, served.filter(any -> now.isPresent() && now.equals(origin)));
        lostNumber = loader.lostNumber();
        origin = now;
        if (recovery.mayWrite() || recovery.findings().isEmpty()) {
            served = Optional.ofNullable(head).map(Head::snapshot);
        }
        if (recovery.mayWrite()) {
            journal.file().sync();
        }
        known = journal.file().stamp();
        try (Lines lines = journal.file().open()) {
            Line last = lines.wholeBefore(lines.size());
            run = last == null ? new Journal.Run(0, 0, 0) : Journal.runEndingAt(lines, last);
        }
        return head;
    }

    private Optional<Instant> origin() throws IOException {
        try (Lines lines = journal.file().open()) {
            return Optional.ofNullable(lines.from(0))
                    .filter(Line::isWhole)
                    .map(first -> first.entry().byline().time());
        }
    }

    @Override
    public long lastNumberUsed() {
        return lostNumber;
    }

    @Override
    public void loaded(Head head, WorkingTree tree, Recovery recovery) throws IOException {
        snapshots.check(head.snapshot(), tree, recovery);
    }

    @Override
    public boolean isCurrent() throws IOException {
        return journal.file().stamp().equals(known);
    }

    @Override
    public Optional<Head> catchUp(Head head, WorkingTree tree) throws IOException {
        FileStamp now = journal.file().stamp();
        if (!now.grewFrom(known)) {
            return Optional.empty();
        }
        // Its writer may have died between appending and syncing, and what is served must not vanish in a power cut.
        journal.file().sync();
        Head caughtUp = head;
        Replay replay = new Replay(head.snapshot(), Journal.FILE, TornWrite.ABORT);
        try (Lines lines = journal.file().open()) {
            if (!lines.endsIn(known.size(), head.entry())) {
                return Optional.empty();
            }
            for (Line line = lines.from(known.size()); line != null; line = lines.from(line.end())) {
                if (!line.isWhole() || !line.entry().follows(caughtUp.entry())) {
                    return Optional.empty();
                }
                caughtUp = Head.after(caughtUp, line.entry(), replay.apply(line).after());
                count(line.entry(), line.isCheckpoint(), line.start(), line.end());
            }
        } catch (HistoryException e) {
            return Optional.empty();
        }
        known = now;
        served = Optional.of(caughtUp.snapshot());
        return Optional.of(caughtUp);
    }

    @Override
    public boolean isPublished(Head head, Meta meta) {
        return meta.version() == head.version();
    }

    @Override
    public Appended append(Event event, Delta delta, List<WorkingTree.Edit> edits, WorkingTree tree)
            throws IOException {
        Entry entry = event.entry();
        long start = known.size();
        boolean forced =
                entry.isCommit() && settings.checkpointEvery() > 0 && run.commits() + 1 >= settings.checkpointEvery();
        boolean outweighed = start - run.start() - run.checkpointBytes()
                > Math.max(run.checkpointBytes() * CHANGES_PER_CHECKPOINT, LEAST_CHANGES_BYTES);
        boolean checkpoint = forced || (entry.isCommit() && (run.checkpointBytes() == 0 || outweighed));
        long end = journal.file()
                .append(List.of(
                        checkpoint ? Line.checkpoint(entry, delta.after()) : Line.changes(entry, event.changes())));
        count(entry, checkpoint, start, end);
        served = Optional.of(Snapshot.of(entry, delta.after()));
        origin = start == 0 ? Optional.of(entry.byline().time()) : origin;
        known = journal.file().stampOrUnknown();
        return forced ? Appended.SETTLE_AT_ONCE : Appended.DONE;
    }

    private void count(Entry entry, boolean checkpoint, long start, long end) {
        run = checkpoint
                ? new Journal.Run(start, end - start, 0)
                : new Journal.Run(run.start(), run.checkpointBytes(), run.commits() + (entry.isCommit() ? 1 : 0));
    }

    @Override
    public void settled(Snapshot snapshot) throws IOException {
        // Another process may have redacted the journal since this version was read.
        snapshots.refresh(
                snapshot,
                () -> peek().filter(newest -> newest.standing().redactions() > snapshot.redactions())
                        .isEmpty());
    }

    @Override
    public Snapshot read(long version) throws IOException {
        return journal.read(version);
    }

    @Override
    public List<Entry> versions(long before, int limit) throws IOException {
        return journal.versions(before, limit);
    }

    @Override
    public List<Event> log(Position after, Position last, int limit) throws IOException {
        return journal.log(after, last, limit);
    }

    @Override
    public List<String> verify() throws IOException {
        return journal.verify(known.size());
    }

    @Override
    public Map<Long, String> seals(long before, int limit) throws IOException {
        return journal.file().seals(before, limit, Line::checksum);
    }

    @Override
    public void prune(long oldest, Set<Long> spared) throws IOException {
        journal.prune(oldest, spared);
    }

    @Override
    public void redact(Redaction redaction, Entry move) throws IOException {
        snapshots.discardFor(() -> new JournalRedaction(journal.file(), redaction)
                .run(old -> move.standing().redactions(), List.of(move)));
    }

    /** A damaged line, or one that only such a line leads to, is in no version that can be read. */
    @Override
    public List<String> redactLeftovers(Redaction redaction, boolean dryRun) throws IOException {
        JournalRedaction lines = new JournalRedaction(journal.file(), redaction);
        boolean needed = lines.isNeeded();
        if (needed && !dryRun) {
            lines.run(same -> same, List.of());
        }
        return needed ? List.of(Journal.FILE) : List.of();
    }
}
