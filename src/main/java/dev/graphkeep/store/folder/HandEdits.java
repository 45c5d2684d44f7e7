package dev.graphkeep.store.folder;

import static java.util.Objects.requireNonNull;

import dev.graphkeep.document.Syntax;
import dev.graphkeep.graph.Graph;
import dev.graphkeep.graph.change.Delta;
import dev.graphkeep.history.Author;
import dev.graphkeep.history.Byline;
import dev.graphkeep.history.Entry;
import dev.graphkeep.history.Head;
import dev.graphkeep.history.HistoryException;
import dev.graphkeep.store.tree.Inspection;
import dev.graphkeep.store.tree.Meta;
import dev.graphkeep.store.tree.Slot;
import dev.graphkeep.store.tree.WorkingTree;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Makes versions of the valid changes that people and other programs make to a tree's files. */
final class HandEdits {
    private static final String MESSAGE = "external edit";

    private final GraphFolder folder;
    private final Ledger ledger;
    private final WorkingTree tree;
    private final TreeSynchronizer synchronizer;

    HandEdits(GraphFolder folder, TreeSynchronizer synchronizer) {
        this.folder = folder;
        this.ledger = folder.ledger();
        this.tree = folder.tree();
        this.synchronizer = synchronizer;
    }

    /** Files with no history behind them become its first version. */
    void adoptFirst(Inspection inspection) throws IOException {
        Optional<Head> first = first(inspection);
        if (first.isPresent()) {
            Syntax.ofFile(requireNonNull(inspection.sound().get(Slot.META))).ifPresent(tree::writeAs);
            commitFound(
                    null,
                    first.get().version(),
                    Delta.between(Graph.empty(folder.key().id()), inspection.graph()));
        }
    }

    /** That version, dated by its meta file, if the files are a graph's. Nothing is written. */
    Optional<Head> first(Inspection inspection) {
        long claimed = inspection.meta().map(Meta::version).orElse(0L);
        if (claimed == 0
                && inspection.damage().isEmpty()
                && inspection.graph().nodes().isEmpty()) {
            return Optional.empty();
        }
        inspection.findings(tree.syntax()).forEach((path, reason) -> {
            throw new HistoryException.Unreadable(claimed, path, reason);
        });
        Byline byline = new Byline(
                Author.EXTERNAL_EDIT, MESSAGE, inspection.meta().orElseThrow().updatedAt());
        Delta delta = Delta.between(Graph.empty(folder.key().id()), inspection.graph());
        return Optional.of(Head.of(Entry.found(null, Math.max(1, claimed), delta, byline), delta.after()));
    }

    void adopt(Head known, Inspection inspection) throws IOException {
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
        Entry entry = Entry.found(last, version, delta, Byline.now(Author.EXTERNAL_EDIT, MESSAGE));
        Head next = Head.of(entry, delta.after());
        Optional<IOException> unpublished =
                synchronizer.commit(next, delta, tree.plan(next.snapshot(), List.of(Slot.META)));
        if (unpublished.isPresent()) {
            throw unpublished.get();
        }
    }
}
