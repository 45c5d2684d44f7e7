package dev.graphkeep.service;

import dev.graphkeep.document.DocumentException;
import dev.graphkeep.format.ToolGraphs;
import dev.graphkeep.graph.Graph;
import dev.graphkeep.graph.change.Delta;
import dev.graphkeep.graph.merge.Versions;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.history.Head;
import dev.graphkeep.history.Snapshot;
import dev.graphkeep.history.Standing;
import dev.graphkeep.history.VersionRef;
import dev.graphkeep.store.GraphStore;
import java.util.List;
import java.util.Optional;

/** Forks a graph, and merges a fork and its parent into one another, again and again. */
public final class Branches {
    private final GraphStore store;
    private final Graphs graphs;
    private final Saves saves;

    public Branches(GraphStore store, Graphs graphs, Saves saves) {
        this.store = store;
        this.graphs = graphs;
        this.saves = saves;
    }

    /** Makes a new graph from a version of another, by default its head. */
    public Saved fork(GraphKey parent, Optional<Long> version, GraphKey fork, Intent intent) {
        return saves.inTurn(fork, intent, turn -> {
            Snapshot base = version.map(number -> graphs.version(parent, number))
                    .orElseGet(() -> graphs.head(parent).snapshot());
            if (base.graph().properties().conversation().isPresent()) {
                throw new DocumentException("A conversation branches within itself, and cannot be forked");
            }

            if (turn.head() != null) {
                throw VersionConflictException.taken(fork, turn.seen());
            }
            return saves.commit(
                    turn,
                    new Proposal(Delta.between(turn.stored(), base.graph()), List.of()),
                    intent.orMessage("Fork " + parent.id() + " at version " + base.version()),
                    entry -> entry.withStanding(new Standing(
                            entry.standing().activeVersion(), false, new VersionRef(parent.id(), base.version()))));
        });
    }

    /** Merges the head of {@code from}, which is theirs, into {@code into}, which is ours. */
    public Saved merge(GraphKey into, GraphKey from, Intent intent) {
        return saves.inTurn(into, intent, turn -> {
            Head ours = turn.visible();
            turn.require(intent.base());
            Head theirs = graphs.head(from);
            Lineage.Ancestor ancestor = ancestor(from, theirs, into)
                    .or(() -> ancestor(into, ours, from))
                    .orElseThrow(() -> new DocumentException(
                            "Neither of \"" + from.id() + "\" and \"" + into.id() + "\" is a fork of the other"));
            Graph base = store.read(ancestor.graph(), ancestor.version()).graph();
            if (base.equals(theirs.graph())) {
                return saves.move(turn, ours.standing(), Proposal.none(ours), intent);
            }
            Versions.Side later =
                    ours.snapshot().updatedAt().isAfter(theirs.snapshot().updatedAt())
                            ? Versions.Side.OURS
                            : Versions.Side.THEIRS;
            Proposal merged = saves.merge(
                    turn,
                    intent,
                    rules -> ToolGraphs.merge(base, ours.graph(), theirs.graph(), later, intent.resolutions(), rules),
                    List.of());
            // A version is made even if nothing changes, since it is what keeps a settled conflict from coming back.
            return saves.commit(
                    turn,
                    merged,
                    intent.orMessage("Merge " + from.id() + " at version " + theirs.version()),
                    entry -> entry.withMergedFrom(new VersionRef(from.id(), theirs.version())));
        });
    }

    private Optional<Lineage.Ancestor> ancestor(GraphKey fork, Head head, GraphKey parent) {
        return Optional.ofNullable(head.standing().forkedFrom())
                .filter(base -> base.graph().equals(parent.id()))
                .map(base -> new Lineage(store).ancestor(fork, base));
    }
}
