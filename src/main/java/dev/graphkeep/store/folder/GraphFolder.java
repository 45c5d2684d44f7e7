package dev.graphkeep.store.folder;

import dev.graphkeep.history.GraphKey;
import dev.graphkeep.store.Observers;
import dev.graphkeep.store.tree.Slot;
import dev.graphkeep.store.tree.WorkingTree;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.Set;

/** The parts of one graph's folder, which saving, recovery and hand edits all work on. */
record GraphFolder(
        GraphKey key,
        Ledger ledger,
        WorkingTree tree,
        SyncMarker marker,
        PublishMarker published,
        GraphState state,
        Observers observers,
        boolean readOnly) {
    /** Nothing is read or written by this call. */
    static GraphFolder at(GraphKey key, Path path, StoreContext context, Observers observers) {
        Ledger ledger = context.backend().ledger(key, path, context.options());
        return new GraphFolder(
                key,
                ledger,
                new WorkingTree(path, key.id(), context.backend().syntax(), ledger.treeRules()),
                new SyncMarker(ledger.privateFolder()),
                new PublishMarker(ledger.privateFolder()),
                new GraphState(key, observers),
                observers,
                context.options().readOnly());
    }

    Recovery startRecovery(Recovery.Mode mode) {
        return new Recovery(key, tree.folder(), mode);
    }

    /** Reports a recovery, if it found anything. */
    void report(Recovery recovery) {
        recovery.report(state.version()).ifPresent(observers::recovered);
    }

    /** Whether no other program is working in the tree, so that its files mean what they say. */
    boolean isFree() throws IOException {
        return ledger.busy().isEmpty() && !ledger.isBeingChanged();
    }

    /** A scan in which a folder that went with its last file, as under {@code git rm}, does not count as lost. */
    WorkingTree.Scan withoutEmptiedFolders(WorkingTree.Scan scan) throws IOException {
        Set<Slot.Kind> lost = new HashSet<>();
        for (Slot.Kind kind : scan.missingFolders()) {
            if (Files.exists(tree.folder().resolve(kind.stem())) || !ledger.wasEmptied(kind)) {
                lost.add(kind);
            }
        }
        return new WorkingTree.Scan(scan.files(), lost);
    }

    /** Makes the tree durable, and records that it holds the head. */
    void syncTree() throws IOException {
        tree.sync();
        marker.write(state.version());
    }

    /** Records that the tree held a version durably, unless something has called it into doubt since. */
    void markSynced(long version) throws IOException {
        long marked = marker.read().orElse(0L);
        if (state.isRecovered() && marked != SyncMarker.NOTHING_TRUSTED && marked < version) {
            marker.write(version);
        }
    }
}
