package dev.graphkeep.store.folder;

import static java.util.Objects.requireNonNull;

import dev.graphkeep.disk.Disk;
import dev.graphkeep.disk.InDoubtException;
import dev.graphkeep.disk.Reclaimer;
import dev.graphkeep.document.Syntax;
import dev.graphkeep.graph.Graph;
import dev.graphkeep.graph.change.Delta;
import dev.graphkeep.history.Author;
import dev.graphkeep.history.Byline;
import dev.graphkeep.history.Entry;
import dev.graphkeep.history.Event;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.history.Head;
import dev.graphkeep.history.HistoryException;
import dev.graphkeep.store.Observers;
import dev.graphkeep.store.StoreException;
import dev.graphkeep.store.tree.Inspection;
import dev.graphkeep.store.tree.Meta;
import dev.graphkeep.store.tree.Slot;
import dev.graphkeep.store.tree.Staged;
import dev.graphkeep.store.tree.WorkingTree;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a graph's working tree and its ledger in step. Every method that changes anything is called with the graph's
 * lock held; {@link Dataset} sees to that.
 *
 * <p>The ledger is written first and the tree follows, so after any crash the tree is at worst behind. The {@link
 * SyncMarker} says which files can be, and any other difference is somebody's edit.
 */
final class TreeSynchronizer {
    private static final Logger LOG = Logger.getLogger(TreeSynchronizer.class.getName());

    private final GraphKey key;
    private final Ledger ledger;
    private final WorkingTree tree;
    private final SyncMarker marker;
    private final Observers observers;
    private final Reclaimer reclaimer;
    private volatile @Nullable Head head;
    private volatile Trust trust = Trust.NONE;
    private volatile boolean settleAtOnce;

    /** How much of what is in memory can be relied on. */
    enum Trust {
        /** Nothing: the folder must be loaded. */
        NONE,
        /** The head, but the tree may be behind it and must be recovered before a write. */
        HEAD,
        /** The head, and the tree has what a neighbour wrote or someone damaged, to be looked at before a write. */
        HEAD_AND_MARKER,
        /** Everything. */
        ALL
    }

    TreeSynchronizer(GraphKey key, Ledger ledger, WorkingTree tree, Observers observers, Reclaimer reclaimer) {
        this.reclaimer = reclaimer;
        this.key = key;
        this.ledger = ledger;
        this.tree = tree;
        this.marker = new SyncMarker(ledger.privateFolder());
        this.observers = observers;
    }

    @Nullable
    Head head() {
        return head;
    }

    Trust trust() {
        return trust;
    }

    /** Whether the tree is known to have received every save, so that any difference in it is someone else's doing. */
    boolean isRecovered() {
        return trust.compareTo(Trust.HEAD) > 0;
    }

    /** Whether the ledger asked for the last commit to be settled before it is answered. */
    boolean takeSettleAtOnce() {
        boolean asked = settleAtOnce;
        settleAtOnce = false;
        return asked;
    }

    /** Forgets the graph, whose folder has gone. */
    void forget() {
        trust = Trust.NONE;
        moveTo(null, null);
        observers.damaged(key, List.of());
    }

    /**
     * Brings the head up to date with other writers, and recovers the folder if that is needed and allowed. A disk that
     * cannot take the repairs can still serve the graph, so unless the caller must write, it is then read as it is.
     *
     * @return false if the repairs failed
     */
    boolean refresh(boolean mayWrite, boolean mustWrite) throws IOException {
        try {
            refresh(mayWrite);
            return true;
        } catch (IOException | StoreException.OutcomeUnknown | StoreException.RepositoryBusy | StoreException.Stale e) {
            if (mustWrite) {
                throw e;
            }
            refresh(false);
            return false;
        }
    }

    private void refresh(boolean mayWrite) throws IOException {
        Head known = head;
        if (known == null
                || trust == Trust.NONE
                || (!ledger.isCurrent() && !catchUp(known))
                || (mayWrite && trust == Trust.HEAD && isFree())) {
            Recovery recovery = mayWrite && isFree() ? load(Recovery.Mode.REPAIR) : loadToRead();
            observers.damaged(key, recovery.mayWrite() ? ledger.damage() : recovery.findings());
        }
    }

    /** A disk that cannot even take the ledger's bookkeeping can still serve the graph. */
    private Recovery loadToRead() throws IOException {
        try {
            return load(Recovery.Mode.READ);
        } catch (IOException e) {
            LOG.log(Level.FINE, "Reading without writing anything", e);
            return load(Recovery.Mode.CHECK);
        }
    }

    private boolean isFree() throws IOException {
        return ledger.busy().isEmpty() && !ledger.isBeingChanged();
    }

    private boolean catchUp(Head known) throws IOException {
        Trust before = trust;
        trust = Trust.NONE;
        Head caughtUp = ledger.catchUp(known, tree).orElse(null);
        if (caughtUp == null) {
            return false;
        }
        moveTo(caughtUp, null);
        observers.damaged(key, ledger.damage());
        boolean published = before != Trust.HEAD
                && (!ledger.damage().isEmpty()
                        || tree.readMeta()
                                .filter(meta -> ledger.isPublished(caughtUp, meta))
                                .isPresent());
        trust = published ? Trust.HEAD_AND_MARKER : Trust.HEAD;
        return true;
    }

    /** Loads the folder from scratch. Unless it may repair, what it finds stands. */
    Recovery load(Recovery.Mode mode) throws IOException {
        boolean mayWrite = mode == Recovery.Mode.REPAIR;
        trust = Trust.NONE;
        Recovery recovery = new Recovery(key, tree.folder(), mode);
        Optional<Long> synced = marker.read();
        Head found = ledger.load(tree, Math.max(0, synced.orElse(0L)), recovery);
        WorkingTree.Scan scan = found == null ? tree.scan() : tree.scanExpecting(found.snapshot());
        Inspection inspection =
                found == null ? scan.alone(key.id()) : scan.against(found.snapshot(), pinned(found, scan, synced));
        if (found != null && inspection.graph().equals(found.graph())) {
            // The same version, with each object's keys in the order that its file has them.
            found = Head.of(found.entry(), inspection.graph());
        }
        moveTo(found, null);
        boolean sound = ledger.damage().isEmpty();
        if (!mayWrite) {
            ledger.damage().forEach(recovery::found);
        }
        if (mayWrite && !sound) {
            tree.accept(scan, inspection);
        } else if (mayWrite) {
            tree.sweep();
            Disk.sweep(ledger.privateFolder());
            takeIn(scan, inspection, recovery);
            if (!marker.read().equals(Optional.of(version()))) {
                syncTree();
            }
        } else if (found != null && sound && ledger.busy().isEmpty()) {
            inspection.describe(tree.syntax()).forEach(recovery::found);
        }
        Head loaded = head;
        if (loaded != null) {
            ledger.loaded(loaded, tree, recovery);
        }
        if (mayWrite) {
            recovery.report(version()).ifPresent(observers::recovered);
        }
        trust = !mayWrite ? Trust.HEAD : sound ? Trust.ALL : Trust.HEAD_AND_MARKER;
        return recovery;
    }

    private Predicate<Slot> pinned(Head found, WorkingTree.Scan scan, Optional<Long> synced) throws IOException {
        if (synced.orElse(0L) == SyncMarker.NOTHING_TRUSTED) {
            return slot -> true;
        }
        Optional<Meta> meta = scan.meta();
        boolean published = meta.map(file -> ledger.isPublished(found, file)).orElse(true);
        if (!published && meta.get().version() > found.version()) {
            return slot -> false;
        }
        long since = Math.min(
                synced.orElse(found.version()),
                published ? found.version() : meta.get().version());
        return since >= found.version() ? slot -> false : ledger.writtenSince(since, found);
    }

    /** Makes a version of any valid hand edits. With {@code repair} it also mends damage, which otherwise is only named. */
    void reconcile(boolean repair) throws IOException {
        Head known = head;
        ledger.checkUsable();
        if (known == null || !isRecovered() || marker.trustsNothing()) {
            load(Recovery.Mode.REPAIR);
            return;
        }
        WorkingTree.Scan scan = tree.scan();
        Inspection inspection = scan.against(known.snapshot(), slot -> false);
        if (!repair && !ledger.damage().isEmpty()) {
            tree.accept(scan, inspection);
            return;
        }
        trust = Trust.HEAD;
        if (repair || inspection.isWhole()) {
            Recovery recovery = new Recovery(key, tree.folder(), Recovery.Mode.REPAIR);
            takeIn(scan, inspection, recovery);
            recovery.report(version()).ifPresent(observers::recovered);
        } else {
            tree.accept(scan, inspection);
            if (inspection.meta().isPresent()) {
                adopt(known, inspection);
            }
        }
        boolean whole = repair || inspection.isWhole();
        observers.damaged(key, whole ? List.of() : inspection.describe(tree.syntax()));
        trust = whole ? Trust.ALL : Trust.HEAD_AND_MARKER;
    }

    /** Damaged bytes are put aside first, edits are committed next, and only then is anything overwritten. */
    private void takeIn(WorkingTree.Scan scan, Inspection inspection, Recovery recovery) throws IOException {
        tree.accept(scan, inspection);
        Head known = head;
        if (known == null) {
            adoptFirst(inspection);
            return;
        }
        inspection.describe(tree.syntax()).forEach(recovery::found);
        for (String path : inspection.rejected()) {
            recovery.quarantine(tree.folder().resolve(path), path);
        }
        for (Slot.Kind kind : scan.missingFolders()) {
            recovery.quarantine(tree.folder().resolve(kind.stem()), kind.stem());
        }
        adopt(known, inspection);
        if (!inspection.isWhole()) {
            // A crash half way would otherwise leave missing files that look like someone's removals.
            marker.write(SyncMarker.NOTHING_TRUSTED);
            tree.restore(requireNonNull(head).snapshot(), inspection.rejected());
            syncTree();
        }
    }

    /** Files with no history behind them become its first version. */
    private void adoptFirst(Inspection inspection) throws IOException {
        long claimed = inspection.meta().map(Meta::version).orElse(0L);
        if (claimed == 0
                && inspection.damage().isEmpty()
                && inspection.graph().nodes().isEmpty()) {
            return;
        }
        inspection.findings(tree.syntax()).forEach((path, reason) -> {
            throw new HistoryException.Unreadable(claimed, path, reason);
        });
        Syntax.ofFile(requireNonNull(inspection.sound().get(Slot.META))).ifPresent(tree::writeAs);
        commitFound(null, Math.max(1, claimed), Delta.between(Graph.empty(key.id()), inspection.graph()));
    }

    private void adopt(Head known, Inspection inspection) throws IOException {
        Delta delta = Delta.between(known.graph(), inspection.graph());
        long claimed = inspection
                .meta()
                .filter(meta -> !ledger.isPublished(known, meta))
                .map(Meta::version)
                .orElse(0L);
        if (delta.isEmpty() && claimed <= known.version()) {
            if (inspection
                    .meta()
                    .filter(meta -> !ledger.isPublished(known, meta))
                    .isPresent()) {
                tree.write(known.snapshot(), List.of(Slot.META));
            }
            return;
        }
        // A tree that is ahead keeps its number, unless it is damaged and so no longer that version.
        long version =
                Math.max(known.version() + 1, claimed + (inspection.isWhole() || claimed <= known.version() ? 0 : 1));
        commitFound(known.entry(), Math.max(version, ledger.lastNumberUsed() + 1), delta);
    }

    private void commitFound(@Nullable Entry last, long version, Delta delta) throws IOException {
        Entry entry = Entry.found(last, version, delta, Byline.now(Author.EXTERNAL_EDIT, "external edit"));
        Head next = Head.of(entry, delta.after());
        Optional<IOException> unpublished = commit(next, delta, tree.plan(next.snapshot(), List.of(Slot.META)));
        if (unpublished.isPresent()) {
            throw unpublished.get();
        }
    }

    /** Appends an entry on top of {@code expected}, after taking in any edit to the files that it would overwrite. */
    Head append(@Nullable Head expected, Entry entry, Delta delta) throws IOException {
        Optional<StoreException> busy = ledger.busy();
        if (busy.isPresent()) {
            throw busy.get();
        }
        if (trust != Trust.ALL) {
            reconcile(true);
        }
        long free = ledger.lastNumberUsed() + 1;
        Head next = Head.after(
                expected, entry.isCommit() && entry.version() < free ? entry.renumbered(free) : entry, delta.after());
        List<WorkingTree.Edit> edits = plan(expected, next, delta);
        if (!tree.differing(edits.stream().map(WorkingTree.Edit::path).toList()).isEmpty()) {
            reconcile(true);
            edits = plan(expected, next, delta);
        }
        if (expected == null) {
            tree.createFolders();
        }
        commit(next, delta, edits).ifPresent(failure -> {
            trust = Trust.HEAD;
            LOG.warning(
                    "Graph " + key + " is saved, but its files will be put in place later: " + Disk.describe(failure));
        });
        return next;
    }

    private List<WorkingTree.Edit> plan(@Nullable Head expected, Head next, Delta delta) throws IOException {
        if (!Head.same(head, expected)) {
            throw new StoreException.Stale(key);
        }
        return next.entry().isCommit() ? tree.plan(next.snapshot(), Slot.changedBy(delta)) : List.of();
    }

    /** Throws before the commit point. After it, a failure to put the files in place is returned instead. */
    private Optional<IOException> commit(Head next, Delta delta, List<WorkingTree.Edit> edits) throws IOException {
        Event event = new Event(next.entry(), delta.changes());
        try (Reclaimer.Held replaced = reclaimer.hold(Stream.concat(
                        ledger.replacedByCommit().stream(),
                        edits.stream().map(edit -> tree.folder().resolve(edit.path()))));
                Staged staged = tree.stage(edits);
                Ledger.Appended appended = ledger.append(event, delta, edits, tree)) {
            settleAtOnce |= appended.equals(Ledger.Appended.SETTLE_AT_ONCE);
            try {
                finishThenShow(appended, next, event);
                keepLateEdits(edits, next.version());
                staged.publish();
                return Optional.empty();
            } catch (IOException e) {
                return Optional.of(e);
            }
        } catch (InDoubtException e) {
            trust = Trust.NONE;
            throw new StoreException.OutcomeUnknown(Disk.describe(e), e);
        }
    }

    /** An editor may have saved one of the files while the commit was being synced. It is too late to be a version. */
    private void keepLateEdits(List<WorkingTree.Edit> edits, long version) throws IOException {
        Recovery recovery = new Recovery(key, tree.folder(), Recovery.Mode.REPAIR);
        for (String path : tree.differing(
                        edits.stream().map(WorkingTree.Edit::path).toList())
                .keySet()) {
            recovery.found(path + ": it was edited during the save of version " + version);
            recovery.quarantine(tree.folder().resolve(path), path);
        }
        recovery.report(version).ifPresent(observers::recovered);
    }

    private void finishThenShow(Ledger.Appended appended, Head next, Event event) throws IOException {
        try {
            appended.finish();
        } finally {
            moveTo(next, event);
        }
    }

    private void syncTree() throws IOException {
        tree.sync();
        marker.write(version());
    }

    /** Records that the tree held a version durably, unless something has called it into doubt since. */
    void markSynced(long version) throws IOException {
        long marked = marker.read().orElse(0L);
        if (isRecovered() && marked != SyncMarker.NOTHING_TRUSTED && marked < version) {
            marker.write(version);
        }
    }

    private long version() {
        Head known = head;
        return known == null ? 0 : known.version();
    }

    private void moveTo(@Nullable Head next, @Nullable Event event) {
        boolean moved = !Head.same(head, next);
        head = next;
        if (moved) {
            observers.changed(key, event);
        }
    }
}
