package dev.graphkeep.store.folder;

import dev.graphkeep.disk.Disk;
import dev.graphkeep.disk.InDoubtException;
import dev.graphkeep.disk.Reclaimer;
import dev.graphkeep.graph.change.Delta;
import dev.graphkeep.history.Event;
import dev.graphkeep.history.Head;
import dev.graphkeep.store.StoreException;
import dev.graphkeep.store.tree.Staged;
import dev.graphkeep.store.tree.WorkingTree;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Commits one entry: the ledger first and the tree after it, so that after any crash the tree is at worst behind. */
final class TreeSynchronizer {
    private final GraphFolder folder;
    private final Ledger ledger;
    private final WorkingTree tree;
    private final GraphState state;
    private final Reclaimer reclaimer;
    private volatile boolean settleAtOnce;

    TreeSynchronizer(GraphFolder folder, Reclaimer reclaimer) {
        this.folder = folder;
        this.ledger = folder.ledger();
        this.tree = folder.tree();
        this.state = folder.state();
        this.reclaimer = reclaimer;
    }

    /** Whether the ledger asked for the last commit to be settled before it is answered. */
    boolean takeSettleAtOnce() {
        boolean asked = settleAtOnce;
        settleAtOnce = false;
        return asked;
    }

    /** Throws before the commit point. After it, a failure to put the files in place is returned instead. */
    Optional<IOException> commit(Head next, Delta delta, List<WorkingTree.Edit> edits) throws IOException {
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
            state.invalidate();
            throw new StoreException.OutcomeUnknown(Disk.describe(e), e);
        }
    }

    /** An editor may have saved one of the files while the commit was being synced. It is too late to be a version. */
    private void keepLateEdits(List<WorkingTree.Edit> edits, long version) throws IOException {
        Recovery recovery = folder.startRecovery(Recovery.Mode.REPAIR);
        for (String path : tree.differing(
                        edits.stream().map(WorkingTree.Edit::path).toList())
                .keySet()) {
            recovery.found(path + ": it was edited during the save of version " + version);
            recovery.quarantine(tree.folder().resolve(path), path);
        }
        folder.report(recovery);
    }

    private void finishThenShow(Ledger.Appended appended, Head next, Event event) throws IOException {
        try {
            appended.finish();
        } finally {
            state.moveTo(next, event);
        }
    }
}
