package dev.graphkeep.remote;

import com.fasterxml.jackson.databind.node.LongNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.graphkeep.document.Text;
import dev.graphkeep.graph.Graph;
import dev.graphkeep.graph.change.Delta;
import dev.graphkeep.graph.change.EditorFields;
import dev.graphkeep.graph.merge.Conflict;
import dev.graphkeep.graph.merge.Place;
import dev.graphkeep.graph.merge.Resolutions;
import dev.graphkeep.graph.merge.Versions;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.history.Head;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import org.eclipse.jgit.lib.ObjectId;
import org.jspecify.annotations.Nullable;

/** One graph in one round: both sides of it, and its state. */
final class GraphSync {
    final Round round;
    final GraphKey key;
    final String path;
    final FolderReader folders;
    final Resolutions resolutions;
    SyncState state;

    /** The base of the next pull, where that is content which no commit on the branch has. */
    @Nullable
    Graph base;

    GraphSync(Round round, GraphKey key, SyncState state, Resolutions resolutions) {
        this.round = round;
        this.key = key;
        this.path = round.settings.folderOf(key.id());
        this.folders = new FolderReader(round.commits, path, key.id());
        this.state = state;
        this.resolutions = resolutions;
    }

    /** The graph in the store, deleted or not. */
    Optional<Head> head() {
        return round.store.head(key);
    }

    Optional<Head> visibleHead() {
        return head().filter(head -> !head.standing().deleted());
    }

    /** The graph's folder on the branch as it was fetched. */
    Optional<GraphFolder> theirs() throws IOException {
        return folders.at(round.tip.commit());
    }

    Graph shared(Graph graph) {
        return round.localVariables.removedFrom(graph);
    }

    /** What a commit shares of the graph, if the clone has that commit and the graph is whole in it. */
    Optional<Graph> contentAt(@Nullable ObjectId commit) throws IOException {
        return commit == null || !round.commits.has(commit)
                ? Optional.empty()
                : folders.at(commit).filter(GraphFolder::isWhole).map(folder -> shared(folder.graph()));
    }

    Optional<Graph> pullBase() throws IOException {
        return base != null ? Optional.of(base) : contentAt(state.commit);
    }

    /**
     * Whether a version that another remote pushed may have been merged and reverted since, leaving the folder as it
     * was.
     */
    boolean wentOutAndBack() throws IOException {
        ObjectId tip = round.tip.commit();
        return tip != null
                && state.commit != null
                && state.tree != null
                && round.isPushedElsewhere(key)
                && state.tree.equals(folders.treeAt(state.commit))
                && !round.commits.steps(state.commit, tip, path).isEmpty();
    }

    static boolean differ(Graph one, Graph other) {
        return !EditorFields.STATE.areAllThatDiffers(Delta.between(one, other));
    }

    /** Whether the repository's content says what the store's does, but for editor state and what a save strips. */
    boolean isSameOnceSaved(Graph theirs, Graph ours) {
        return !differ(theirs, ours) || !differ(round.merges.asStored(theirs), ours);
    }

    void keepState() {
        round.states.write(key.id(), state.toJson(), List.of());
    }

    void warn(String warning) {
        round.report.warn(key.id(), warning);
    }

    /**
     * Asks the resolutions a question about the whole graph, and holds it back if they have no answer. The conflict's
     * values say where each side stands, so an answer that repeats them holds only until one of the sides moves.
     *
     * @param ours what choosing the store's side does
     * @param theirs what choosing the repository's does, or empty if that is no choice
     * @return whether the store's side was chosen
     */
    boolean oursWins(String reason, String ours, String theirs) throws IOException {
        ObjectId tree = folders.treeAt(round.tip.commit());
        String question =
                Text.oneLine(reason) + ". The side ours " + ours + (theirs.isEmpty() ? "" : ", and theirs " + theirs);
        Conflict conflict = new Conflict(
                Place.of("graph", ""),
                new Versions(
                        null,
                        visibleHead()
                                .map(head -> LongNode.valueOf(head.version()))
                                .orElse(null),
                        tree == null ? null : TextNode.valueOf(tree.name())),
                question);
        Versions.Side side =
                resolutions.settle(conflict).map(Resolutions.Choice::side).orElse(null);
        if (side == Versions.Side.OURS || (side == Versions.Side.THEIRS && !theirs.isEmpty())) {
            return side == Versions.Side.OURS;
        }
        throw new HeldBack(question, List.of(conflict));
    }

    /** Holds the graph back over what the repository has, unless that is to be passed over. */
    void requireOursOver(List<String> flaws) throws IOException {
        oursWins(
                "What the repository has cannot be used: " + Text.abridge(flaws, 5) + ". Mend it there",
                round.settings.pushes() && visibleHead().isPresent()
                        ? "overwrites it with the active version"
                        : "passes over it until it changes again",
                "");
    }
}
