package dev.graphkeep.service;

import dev.graphkeep.document.DocumentException;
import dev.graphkeep.format.ToolGraphs;
import dev.graphkeep.graph.Graph;
import dev.graphkeep.graph.merge.Versions;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.history.HistoryException;
import dev.graphkeep.history.Position;
import dev.graphkeep.store.GraphStore;
import java.util.List;

/** Undoes one version of a graph, and keeps later edits. */
public record Reverts(GraphStore store, Saves saves) {
    /** The undoing is ours, and the head is theirs. */
    public Saved revert(GraphKey key, long version, Intent intent) {
        return saves.inTurn(key, intent, turn -> {
            Graph head = turn.visible().graph();
            turn.require(intent.base());
            if (head.properties().conversation().isPresent()) {
                throw new DocumentException("A conversation cannot be reverted; restore one of its versions");
            }
            Graph made = store.read(key, version).graph();
            long previous = store.entry(key, Position.of(version))
                    .orElseThrow(() -> HistoryException.NotFound.version(version))
                    .previous();
            Graph before = previous == 0
                    ? Graph.empty(key.id()).with(made.properties())
                    : store.read(key, previous).graph();
            return saves.commitIfChanged(
                    turn,
                    saves.merge(
                            turn,
                            intent,
                            rules -> ToolGraphs.merge(
                                    made, before, head, Versions.Side.THEIRS, intent.resolutions(), rules),
                            List.of()),
                    intent.orMessage("Revert version " + version));
        });
    }
}
