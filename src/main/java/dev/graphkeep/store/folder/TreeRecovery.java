package dev.graphkeep.store.folder;

import static java.util.Objects.requireNonNull;

import dev.graphkeep.disk.Disk;
import dev.graphkeep.document.Timestamps;
import dev.graphkeep.history.Head;
import dev.graphkeep.history.Snapshot;
import dev.graphkeep.store.StoreException;
import dev.graphkeep.store.tree.Inspection;
import dev.graphkeep.store.tree.Meta;
import dev.graphkeep.store.tree.Slot;
import dev.graphkeep.store.tree.WorkingTree;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.logging.Level;
import java.util.logging.Logger;

/** Brings what is in memory up to date with the folder, and the folder's tree up to date with its ledger. */
final class TreeRecovery {
    private static final Logger LOG = Logger.getLogger(TreeRecovery.class.getName());

    private final GraphFolder folder;
    private final Ledger ledger;
    private final WorkingTree tree;
    private final GraphState state;
    private final HandEdits edits;
    private volatile Optional<Snapshot> pendingEdits = Optional.empty();

    TreeRecovery(GraphFolder folder, HandEdits edits) {
        this.folder = folder;
        this.ledger = folder.ledger();
        this.tree = folder.tree();
        this.state = folder.state();
        this.edits = edits;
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
        Head known = state.head();
        if (known == null
                || !state.isLoaded()
                || (!ledger.isCurrent() && !catchUp(known))
                || (mayWrite && !state.isRecovered() && folder.isFree())) {
            Recovery recovery = mayWrite && folder.isFree() ? load(Recovery.Mode.REPAIR) : loadToRead();
            folder.observers().damaged(folder.key(), recovery.mayWrite() ? ledger.damage() : recovery.findings());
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

    private boolean catchUp(Head known) throws IOException {
        boolean wasRecovered = state.isRecovered();
        state.invalidate();
        Head caughtUp = ledger.catchUp(known, tree).orElse(null);
        if (caughtUp == null) {
            return false;
        }
        state.moveTo(caughtUp, null);
        folder.observers().damaged(folder.key(), ledger.damage());
        boolean published = wasRecovered
                && (!ledger.damage().isEmpty()
                        || tree.readMeta()
                                .filter(meta -> ledger.isPublished(caughtUp, meta))
                                .isPresent());
        if (published) {
            state.treeNeedsChecking();
        } else {
            state.treeMayLag();
        }
        return true;
    }

    /** Loads the folder from scratch. Unless it may repair, what it finds stands. */
    Recovery load(Recovery.Mode mode) throws IOException {
        boolean mayWrite = mode == Recovery.Mode.REPAIR;
        state.invalidate();
        Recovery recovery = folder.startRecovery(mode);
        Optional<Long> synced = folder.marker().read();
        Head found = ledger.load(tree, Math.max(0, synced.orElse(0L)), recovery);
        if (mayWrite && ledger.busy().isPresent()) {
            return load(Recovery.Mode.READ);
        }
        long published = Math.max(synced.orElse(0L), folder.published().read());
        if (mayWrite) {
            ledger.checkOutPushes(published, recovery);
        }
        WorkingTree.Scan scan =
                folder.withoutEmptiedFolders(found == null ? tree.scan() : tree.scanExpecting(found.snapshot()));
        Predicate<Slot> residue = found == null ? slot -> false : residue(found, scan, synced, published);
        Inspection inspection = found == null ? scan.alone(folder.key().id()) : scan.against(found.snapshot(), residue);
        if (found != null && inspection.graph().equals(found.graph())) {
            // The same version, with each object's keys in the order that its file has them.
            found = Head.of(found.entry(), inspection.graph());
        }
        state.moveTo(found, null);
        boolean sound = ledger.damage().isEmpty();
        if (!mayWrite) {
            ledger.damage().forEach(recovery::found);
        }
        if (mayWrite && !sound) {
            tree.accept(scan, inspection);
        } else if (mayWrite) {
            tree.sweep();
            Disk.sweep(ledger.privateFolder());
            if (ledger.holdsEdits()) {
                tree.accept(scan, inspection);
                if (found != null) {
                    new HeldEdits(folder).rollForward(found, scan, inspection, residue, recovery);
                }
            } else {
                takeIn(scan, inspection, recovery);
            }
            if (!folder.marker().read().equals(Optional.of(state.version()))) {
                folder.syncTree();
            }
        } else if (found != null && sound && ledger.busy().isEmpty()) {
            inspection.describe(tree.syntax()).forEach(recovery::found);
        }
        Head loaded = state.head();
        if (loaded != null) {
            ledger.loaded(loaded, tree, recovery);
        }
        if (mayWrite) {
            folder.report(recovery);
            finishChecking(sound);
        } else {
            if (folder.readOnly()) {
                noteEdits(inspection);
            }
            state.treeMayLag();
        }
        return recovery;
    }

    /** Where nothing may be written, files with no history stand as their first version, and any other edit waits. */
    private void noteEdits(Inspection inspection) throws IOException {
        Head head = state.head();
        if (head == null) {
            state.moveTo(edits.first(inspection).orElse(null), null);
        } else if (ledger.busy().isEmpty() && !inspection.graph().equals(head.graph())) {
            long version = Math.max(
                    head.version() + 1, inspection.meta().map(Meta::version).orElse(0L));
            pendingEdits = Optional.of(new Snapshot(version, Timestamps.now(), inspection.graph()));
        }
    }

    Optional<Snapshot> pendingEdits() {
        return pendingEdits;
    }

    /** The slots in which the ledger wins over the tree. */
    private Predicate<Slot> residue(Head found, WorkingTree.Scan scan, Optional<Long> synced, long published)
            throws IOException {
        if (synced.orElse(0L) == SyncMarker.NOTHING_TRUSTED) {
            return slot -> true;
        }
        long claimed = scan.meta()
                .filter(meta -> !ledger.isPublished(found, meta))
                .map(Meta::version)
                .orElse(found.version());
        // Only the meta file says how far a tree has got that another program wrote.
        return claimed > found.version()
                ? slot -> false
                : CrashResidue.in(scan, synced.isPresent() ? published : claimed, found, ledger);
    }

    /**
     * Makes a version of any valid hand edits. With {@code repair} it also mends damage, which otherwise is only named.
     */
    void reconcile(boolean repair) throws IOException {
        Head known = state.head();
        ledger.checkUsable();
        if (known == null || !state.isRecovered() || folder.marker().trustsNothing()) {
            load(Recovery.Mode.REPAIR);
            return;
        }
        WorkingTree.Scan scan = folder.withoutEmptiedFolders(tree.scan());
        Inspection inspection = scan.against(known.snapshot(), slot -> false);
        if (ledger.holdsEdits()) {
            tree.accept(scan, inspection);
            state.treeChecked();
            return;
        }
        if (!repair && !ledger.damage().isEmpty()) {
            tree.accept(scan, inspection);
            return;
        }
        state.treeMayLag();
        if (repair || inspection.isWhole()) {
            Recovery recovery = folder.startRecovery(Recovery.Mode.REPAIR);
            takeIn(scan, inspection, recovery);
            folder.report(recovery);
        } else {
            tree.accept(scan, inspection);
            if (inspection.meta().isPresent()) {
                edits.adopt(known, inspection);
            }
        }
        boolean whole = repair || inspection.isWhole();
        if (whole) {
            folder.published().write(state.version());
        }
        folder.observers().damaged(folder.key(), whole ? List.of() : inspection.describe(tree.syntax()));
        finishChecking(whole);
    }

    private void finishChecking(boolean whole) {
        if (whole) {
            state.treeChecked();
        } else {
            state.treeNeedsChecking();
        }
    }

    /** Damaged bytes are put aside first, edits are committed next, and only then is anything overwritten. */
    private void takeIn(WorkingTree.Scan scan, Inspection inspection, Recovery recovery) throws IOException {
        tree.accept(scan, inspection);
        Head known = state.head();
        if (known == null) {
            edits.adoptFirst(inspection);
            return;
        }
        inspection.describe(tree.syntax()).forEach(recovery::found);
        for (String path : inspection.rejected()) {
            recovery.quarantine(tree.folder().resolve(path), path);
        }
        for (Slot.Kind kind : scan.missingFolders()) {
            recovery.quarantine(tree.folder().resolve(kind.stem()), kind.stem());
        }
        edits.adopt(known, inspection);
        if (!inspection.isWhole()) {
            // A crash half way would otherwise leave missing files that look like someone's removals.
            folder.marker().write(SyncMarker.NOTHING_TRUSTED);
            tree.restore(requireNonNull(state.head()).snapshot(), inspection.rejected());
            folder.syncTree();
        }
    }
}
