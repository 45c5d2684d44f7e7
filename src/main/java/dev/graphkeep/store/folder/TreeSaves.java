package dev.graphkeep.store.folder;

import dev.graphkeep.disk.Disk;
import dev.graphkeep.graph.change.Delta;
import dev.graphkeep.history.Action;
import dev.graphkeep.history.Entry;
import dev.graphkeep.history.Head;
import dev.graphkeep.store.StoreException;
import dev.graphkeep.store.tree.Slot;
import dev.graphkeep.store.tree.WorkingTree;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.logging.Logger;
import org.jspecify.annotations.Nullable;

/**
 * A save to a folder: whatever people did to the files that it would replace is dealt with first, and then it commits.
 */
final class TreeSaves {
    private static final Logger LOG = Logger.getLogger(TreeSaves.class.getName());

    private final GraphFolder folder;
    private final Ledger ledger;
    private final WorkingTree tree;
    private final GraphState state;
    private final TreeRecovery recovery;
    private final TreeSynchronizer synchronizer;

    TreeSaves(GraphFolder folder, TreeRecovery recovery, TreeSynchronizer synchronizer) {
        this.folder = folder;
        this.ledger = folder.ledger();
        this.tree = folder.tree();
        this.state = folder.state();
        this.recovery = recovery;
        this.synchronizer = synchronizer;
    }

    /** Appends an entry on top of {@code expected}, after taking in any edit to the files that it would overwrite. */
    Head append(@Nullable Head expected, Entry entry, Delta delta) throws IOException {
        requireNotBusy();
        if (ledger.hasLostCommits(false)) {
            state.treeMayLag();
        }
        if (entry.isCommit() || !state.isInStep()) {
            ledger.requireUnlocked();
        }
        if (!state.isInStep() || (entry.isCommit() && ledger.hasNewlyStagedFiles())) {
            recovery.reconcile(true);
            requireNotBusy();
        }
        Action action = entry.byline().action();
        if (action != null && action.setsTag()) {
            action.requireVersionIn(ledger.versions(action.version() + 1, 1));
        }
        long free = ledger.lastNumberUsed() + 1;
        Head next = Head.after(
                expected, entry.isCommit() && entry.version() < free ? entry.renumbered(free) : entry, delta.after());
        List<WorkingTree.Edit> edits = plan(expected, next, delta);
        if (!tree.differing(edits.stream().map(WorkingTree.Edit::path).toList()).isEmpty()
                || refusal(expected, entry, delta, edits).isPresent()) {
            recovery.reconcile(true);
            edits = plan(expected, next, delta);
            refusal(expected, entry, delta, edits).ifPresent(busy -> {
                throw busy;
            });
        }

        if (expected == null) {
            tree.createFolders();
        }
        Optional<IOException> unpublished = synchronizer.commit(next, delta, edits);
        if (unpublished.isEmpty() && entry.isCommit()) {
            folder.published().write(next.version());
        }
        unpublished.ifPresent(failure -> {
            state.treeMayLag();
            LOG.warning("Graph " + folder.key() + " is saved, but its files will be put in place later: "
                    + Disk.describe(failure));
        });
        return next;
    }

    private List<WorkingTree.Edit> plan(@Nullable Head expected, Head next, Delta delta) throws IOException {
        if (!Head.same(state.head(), expected)) {
            throw new StoreException.Stale(folder.key());
        }
        return next.entry().isCommit() ? tree.plan(next.snapshot(), Slot.changedBy(delta)) : List.of();
    }

    private void requireNotBusy() throws IOException {
        Optional<StoreException> busy = ledger.busy();
        if (busy.isPresent()) {
            throw busy.get();
        }
    }

    private Optional<StoreException> refusal(
            @Nullable Head expected, Entry entry, Delta delta, List<WorkingTree.Edit> edits) throws IOException {
        return entry.isCommit() && ledger.holdsEdits()
                ? new HeldEdits(folder).refusal(expected, delta, edits)
                : Optional.empty();
    }
}
