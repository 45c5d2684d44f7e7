package dev.graphkeep.backup;

import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;

import com.fasterxml.jackson.databind.node.ObjectNode;
import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.graphkeep.disk.Disk;
import dev.graphkeep.disk.FileStamp;
import dev.graphkeep.disk.Guard;
import dev.graphkeep.document.Json;
import dev.graphkeep.follow.Follower;
import dev.graphkeep.graph.Graph;
import dev.graphkeep.graph.change.Delta;
import dev.graphkeep.history.Entry;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.history.Head;
import dev.graphkeep.history.HistoryException;
import dev.graphkeep.history.Position;
import dev.graphkeep.journal.Journal;
import dev.graphkeep.journal.Line;
import dev.graphkeep.journal.LineFile;
import dev.graphkeep.journal.Lines;
import dev.graphkeep.journal.TornWrite;
import dev.graphkeep.store.GraphStore;
import dev.graphkeep.store.Listed;
import dev.graphkeep.store.StoreException;
import dev.graphkeep.store.Walk;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a journal for each graph in a folder. The journal's last whole line is the high-water mark that it resumes
 * from.
 */
public final class Tier implements Follower {
    /** The field of a line that says which nodes it holds, if not all. */
    static final String NODES = "onlyNodes";

    /** The folder for the histories that the store no longer has. */
    static final String EARLIER = "earlier";

    private static final int BATCH = 100;

    private final GraphStore store;
    private final TierSettings settings;
    private final TierFolder tier;
    private final Predicate<String> wanted;
    private final Cache<GraphKey, Mark> marks = Caffeine.newBuilder()
            .executor(Runnable::run)
            .maximumSize(100)
            .softValues()
            .build();

    /**
     * Where a journal ends.
     *
     * @param source the store's graph at that entry, or null if the store has lost it
     * @param held the journal's own graph there, or null if the next line must be a checkpoint
     */
    private record Mark(
            @Nullable Entry entry,
            @Nullable Graph source,
            @Nullable Graph held,
            int sinceCheckpoint,
            FileStamp stamp) {}

    public Tier(GraphStore store, TierSettings settings) {
        this.store = store;
        this.settings = settings;
        this.tier = new TierFolder(settings.folder());
        this.wanted = settings.graphs().compile();
    }

    @Override
    public String name() {
        return "tier " + settings.name();
    }

    /** A graph that is purged keeps its backup, so nothing is ever due but what the store has. */
    @Override
    public Set<GraphKey> suspects() {
        return Set.of();
    }

    @Override
    public void purged(GraphKey key) throws IOException {
        tier.markPurged(key, true);
    }

    @Override
    public void catchUpWithDatasets() throws IOException {
        for (String account : store.accounts()) {
            noteActiveDataset(account);
        }
    }

    /** One that names no graph is passed over: a server that starts on a lost store writes such a default. */
    private void noteActiveDataset(String account) throws IOException {
        Optional<GraphKey> active;
        try {
            active = store.activeDataset(account).map(id -> new GraphKey(account, id));
        } catch (StoreException.Unavailable e) {
            // A garbled pointer is named in health, and must not keep the graphs from being backed up.
            return;
        }
        if (active.flatMap(store::find).isPresent()) {
            tier.markActiveDataset(active.get());
        }
    }

    @Override
    public void catchUp(GraphKey key, Optional<Listed> now) throws IOException {
        if (now.isEmpty() || !wanted.test(key.id())) {
            return;
        }
        Path folder = TierSettings.folderOf(settings.folder(), key);
        Disk.createFolder(folder);
        try (Guard guard = guard(folder, key)) {
            LineFile file = tier.journal(key).file();
            tier.markPurged(key, false);
            if (file.stamp().size() == 0) {
                noteActiveDataset(key.account());
            }
            Mark mark = marks.asMap().remove(key);
            mark = mark != null && mark.stamp().equals(file.stamp()) && isInStore(key, mark.entry())
                    ? mark
                    : resume(key, file, now.get());
            if (mark != null) {
                marks.put(key, settings.checkpointsOnly() ? writeHead(key, file, mark) : writeAll(key, file, mark));
            }
        }
    }

    static Guard guard(Path folder, GraphKey key) throws IOException {
        return Guard.tryAcquire(folder.resolve("guard"))
                .orElseThrow(() -> new IOException("another server is writing " + key));
    }

    @Override
    public GraphStore.Leftovers redact(Erasure erasure) throws IOException {
        marks.invalidateAll(erasure.graphs());
        return new GraphStore.Leftovers(new TierRedaction(store, settings, erasure).run(), List.of());
    }

    /** An entry that has been pruned cannot be compared, and counts as the store's. */
    private boolean isInStore(GraphKey key, @Nullable Entry entry) {
        try {
            return entry == null
                    || store.entry(key, entry.position()).map(entry::isSameAs).orElseGet(() -> isPruned(key, entry));
        } catch (HistoryException e) {
            return !(e instanceof HistoryException.NotFound);
        }
    }

    /** Tells an entry that is missing because it is old from one that the store has lost by going back in time. */
    private boolean isPruned(GraphKey key, Entry entry) {
        return store.versions(key, Long.MAX_VALUE, 1).stream().anyMatch(newest -> newest.version() > entry.version())
                && store.entry(key, Position.of(entry.version()))
                        .map(commit -> commit.outline()
                                .updatedAt()
                                .equals(entry.outline().updatedAt()))
                        .orElse(true);
    }

    /**
     * Reads where the journal ends. Gives null if that is where the graph stands, so that no graph is loaded for
     * nothing.
     */
    private @Nullable Mark resume(GraphKey key, LineFile file, Listed now) throws IOException {
        Line last;
        long size;
        try (Lines lines = file.open()) {
            size = lines.size();
            last = lines.wholeBefore(size);
        }
        if (last != null && missedRedaction(last.entry(), now) && rewrite(key, file)) {
            return resume(key, file, now);
        }
        if (size > 0 && (last == null || !isInStore(key, last.entry()) || missedRedaction(last.entry(), now))) {
            // The graph was purged, restored to an earlier version, or redacted after pruning. Its old history
            // moves to a tier of its own.
            Path earlier = TierSettings.folderOf(
                    settings.folder().resolve(EARLIER).resolve(String.valueOf(System.currentTimeMillis())), key);
            Disk.createFolder(earlier);
            Files.move(
                    TierSettings.folderOf(settings.folder(), key).resolve(Journal.FILE),
                    earlier.resolve(Journal.FILE),
                    ATOMIC_MOVE);
            Disk.syncFolder(earlier);
            last = null;
        } else if (last != null && last.end() < size) {
            file.truncate(last.end());
        }
        if (last == null) {
            return new Mark(null, Graph.empty(key.id()), null, 0, FileStamp.MISSING);
        }
        if (last.entry().position().equals(now.position())) {
            return null;
        }
        try (Lines lines = file.open()) {
            Graph source = readIfKept(key, last.entry().version());
            try {
                return new Mark(
                        last.entry(),
                        source,
                        Journal.replay(lines, last, TornWrite.ABORT).graph(),
                        Journal.runEndingAt(lines, last).commits(),
                        FileStamp.MISSING);
            } catch (HistoryException e) {
                return new Mark(last.entry(), source, null, 0, FileStamp.MISSING);
            }
        }
    }

    private static boolean missedRedaction(Entry last, Listed now) {
        return last.standing().redactions() < now.standing().redactions();
    }

    /**
     * Makes up for a redaction without knowing its text, by writing each line again from the store. Returns false, and
     * leaves the journal alone, if the store lacks one of them.
     */
    private boolean rewrite(GraphKey key, LineFile file) throws IOException {
        List<LineFile.Maker> makers = new ArrayList<>();
        try (Lines lines = file.open()) {
            for (Line line = lines.wholeFrom(0); line != null; line = lines.wholeFrom(line.end())) {
                Entry old = line.entry();
                Optional<Entry> stored = store.entry(key, old.position())
                        .filter(old::isSameApartFromRedactions)
                        .map(entry -> entry.withPrevious(old.previous()));
                if (stored.isEmpty()) {
                    return false;
                }
                boolean checkpoint = line.isCheckpoint();
                makers.add(() -> labelled(
                        checkpoint
                                ? Line.checkpoint(stored.get(), selected(key, old.version()))
                                : Line.changes(
                                        stored.get(),
                                        old.isCommit()
                                                ? Delta.between(
                                                                selected(key, old.previous()),
                                                                selected(key, old.version()))
                                                        .changes()
                                                : List.of())));
            }
            file.rewrite(0, lines.size(), makers);
            return true;
        } catch (HistoryException e) {
            return false;
        }
    }

    private Graph selected(GraphKey key, long version) {
        return settings.nodes().select(store.read(key, version).graph());
    }

    private @Nullable Graph readIfKept(GraphKey key, long version) {
        try {
            return store.read(key, version).graph();
        } catch (HistoryException e) {
            return null;
        }
    }

    private Mark writeHead(GraphKey key, LineFile file, Mark mark) throws IOException {
        Head head = store.head(key).orElseThrow(() -> HistoryException.NotFound.graph(key));
        Entry last = mark.entry();
        if (last != null && last.isSameAs(head.entry())) {
            return mark;
        }
        List<ObjectNode> lines = new ArrayList<>();
        if (last == null || last.version() < head.version()) {
            Entry commit = store.entry(key, Position.of(head.version())).orElseThrow();
            lines.add(Line.checkpoint(
                    commit.withPrevious(last == null ? 0 : last.version()),
                    settings.nodes().select(head.graph())));
        }
        if (!head.entry().isCommit()) {
            lines.add(Line.changes(head.entry(), List.of()));
        }
        for (long version : head.standing().keptVersions()) {
            addKeptVersion(key, file, head, version);
        }
        file.append(lines.stream().map(this::labelled).toList());
        return new Mark(head.entry(), head.graph(), null, 0, file.stamp());
    }

    /**
     * The version that runs, or a tagged one, may have been passed over, and a restore needs it. It goes in its place
     * among the lines.
     */
    private void addKeptVersion(GraphKey key, LineFile file, Head head, long version) throws IOException {
        if (version == head.version()) {
            return;
        }
        Line before;
        try (Lines lines = file.open()) {
            before = lines.floor(Position.endOf(version));
        }
        long previous = before == null ? 0 : before.entry().version();
        Graph graph = previous == version ? null : readIfKept(key, version);
        if (graph != null) {
            Entry commit = store.entry(key, Position.of(version)).orElseThrow().withPrevious(previous);
            long place = before == null ? 0 : before.end();
            file.rewrite(
                    place,
                    place,
                    List.of(() ->
                            labelled(Line.checkpoint(commit, settings.nodes().select(graph)))));
        }
    }

    private Mark writeAll(GraphKey key, LineFile file, Mark from) throws IOException {
        Entry last = from.entry();
        Position after = last == null ? Position.START : last.position();
        Graph source = from.source();
        Walk walk = source == null ? Walk.fromUnknown(store, key, after) : new Walk(store, key, after, source);
        List<ObjectNode> lines = new ArrayList<>();
        Mark mark = from;
        for (Optional<Walk.Step> step = walk.next(); step.isPresent(); step = walk.next()) {
            mark = add(step.get(), mark, lines);
            if (lines.size() == BATCH) {
                file.append(lines);
                lines.clear();
            }
        }
        if (!lines.isEmpty()) {
            file.append(lines);
        }
        return new Mark(mark.entry(), mark.source(), mark.held(), mark.sinceCheckpoint(), file.stamp());
    }

    private Mark add(Walk.Step step, Mark mark, List<ObjectNode> lines) {
        if (!step.entry().isCommit()) {
            lines.add(labelled(Line.changes(step.entry(), List.of())));
            return new Mark(step.entry(), mark.source(), mark.held(), mark.sinceCheckpoint(), mark.stamp());
        }
        Graph before = mark.held();
        Graph held = settings.nodes().select(step.delta().after());
        boolean checkpoint = before == null || mark.sinceCheckpoint() + 1 >= settings.compactEvery();
        lines.add(labelled(
                before == null || checkpoint
                        ? Line.checkpoint(step.entry(), held)
                        : Line.changes(step.entry(), Delta.between(before, held).changes())));
        return new Mark(
                step.entry(), step.delta().after(), held, checkpoint ? 0 : mark.sinceCheckpoint() + 1, mark.stamp());
    }

    /** The label goes before the payload, where a reader finds it without parsing that. */
    private ObjectNode labelled(ObjectNode line) {
        return settings.nodes().patterns().isEmpty()
                ? line
                : Json.object()
                        .put("version", 0)
                        .<ObjectNode>set(NODES, Json.texts(settings.nodes().patterns()))
                        .setAll(line);
    }
}
