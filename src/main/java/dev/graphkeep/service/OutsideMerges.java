package dev.graphkeep.service;

import dev.graphkeep.format.ToolGraphs;
import dev.graphkeep.format.tool.Sides;
import dev.graphkeep.graph.Graph;
import dev.graphkeep.graph.merge.GraphMerge;
import dev.graphkeep.graph.merge.Versions;
import dev.graphkeep.history.GraphKey;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;

/** Saves what changed in a copy of a graph that is kept outside the store, by a three-way merge into the head. */
public record OutsideMerges(Saves saves) {
    /**
     * Merges, and makes a version unless that changes nothing. A deleted graph comes back.
     *
     * @param sides given the stored graph, which is ours: it, the copy as it was, and the copy as it is
     */
    public Saved merge(GraphKey key, Function<Graph, Sides> sides, Intent intent) {
        Function<GraphWriteQueue.Turn, Saved> work = turn -> {
            Sides given = sides.apply(turn.stored());
            Proposal proposal = saves.merge(
                    turn,
                    intent,
                    rules -> given.base().equals(given.ours())
                            ? new GraphMerge.Result(given.theirs(), List.of())
                            : ToolGraphs.merge(
                                    given.base(),
                                    given.ours(),
                                    given.theirs(),
                                    Versions.Side.THEIRS,
                                    intent.resolutions(),
                                    rules),
                    List.of());
            return saves.commitIfChanged(turn, proposal, intent);
        };
        return intent.dryRun() ? saves.look(key, intent, work) : saves.inTurn(key, intent, work);
    }

    /** What an earlier merge with an intent's receipt gave, if there was one. */
    public Optional<Saved> earlierAnswer(GraphKey key, Intent intent) {
        return saves.look(key, intent, turn -> saves.firstAnswer(turn, intent));
    }

    /** A graph as a save would store it, which is without the config keys that its templates do not know. */
    public Graph asStored(Graph graph) {
        return saves.validator().stripped(graph);
    }
}
