package dev.graphkeep.store.folder;

import dev.graphkeep.graph.change.Delta;
import dev.graphkeep.history.Head;
import dev.graphkeep.store.RecoveryReport;
import dev.graphkeep.store.StoreException;
import dev.graphkeep.store.tree.Content;
import dev.graphkeep.store.tree.Inspection;
import dev.graphkeep.store.tree.Slot;
import dev.graphkeep.store.tree.TreeFile;
import dev.graphkeep.store.tree.WorkingTree;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Works around the edits in a tree where people commit their own. */
record HeldEdits(GraphFolder folder) {
    /** Puts back what a crash left of Graphkeep's own writing, and nothing else. */
    void rollForward(
            Head head, WorkingTree.Scan scan, Inspection inspection, Predicate<Slot> residue, Recovery recovery)
            throws IOException {
        WorkingTree tree = folder.tree();
        Predicate<String> leftBehind = path -> {
            TreeFile file = scan.files().get(path);
            return residue.test(
                    file != null && file.content() instanceof Content.Part part ? part.slot() : Slot.namedBy(path));
        };
        inspection.findings(tree.syntax()).forEach((path, reason) -> {
            if (leftBehind.test(path)) {
                recovery.found(path + ": " + reason);
            }
        });
        List<String> rejected =
                inspection.rejected().stream().filter(leftBehind).toList();
        for (String path : rejected) {
            recovery.quarantine(tree.folder().resolve(path), path);
        }
        tree.restore(head.snapshot(), rejected, residue);
    }

    /** The answer to a save that would overwrite, remove or undo something uncommitted. */
    Optional<StoreException> refusal(@Nullable Head head, Delta delta, List<WorkingTree.Edit> edits)
            throws IOException {
        Set<String> held = new TreeSet<>(folder.ledger()
                .uncommitted(edits.stream().map(WorkingTree.Edit::path).toList()));
        for (Slot slot : Slot.changedBy(delta)) {
            if (head != null
                    && Content.of(head.snapshot(), slot).isPresent()
                    && !folder.tree().hasFileFor(slot)) {
                held.add(slot.newPath(folder.tree().syntax(), taken -> false));
            }
        }
        List<String> damage = folder.ledger().damage();
        if (held.isEmpty() && damage.isEmpty()) {
            return Optional.empty();
        }
        return Optional.of(new StoreException.RepositoryBusy(
                "The repository of graph \"" + folder.key().id() + "\" is busy: GRAPH_EXTERNAL_EDITS is hold, and "
                        + (damage.isEmpty()
                                ? "the save would touch uncommitted changes; commit or discard those to "
                                        + RecoveryReport.abridge(List.copyOf(held))
                                : "its last commit needs mending by hand: " + RecoveryReport.abridge(damage))));
    }
}
