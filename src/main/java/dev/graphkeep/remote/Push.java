package dev.graphkeep.remote;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.format.ToolGraphs;
import dev.graphkeep.graph.Graph;
import dev.graphkeep.graph.Integrity;
import dev.graphkeep.graph.change.Delta;
import dev.graphkeep.graph.change.EditorFields;
import dev.graphkeep.graph.merge.GraphMerge;
import dev.graphkeep.graph.merge.Versions;
import dev.graphkeep.history.Author;
import dev.graphkeep.history.Byline;
import dev.graphkeep.history.Entry;
import dev.graphkeep.history.Head;
import dev.graphkeep.history.HistoryException;
import dev.graphkeep.history.Position;
import dev.graphkeep.history.Snapshot;
import dev.graphkeep.remote.git.RemoteException;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.eclipse.jgit.lib.ObjectId;
import org.jspecify.annotations.Nullable;

/**
 * Commits one graph's newly active versions in the clone. What is committed is each version's difference from the one
 * pushed before, merged into the folder, so whatever people changed there stays.
 */
final class Push {
    /** The rest follow in the next round, which bounds the size of a state. */
    private static final int MOST_COMMITS = 500;

    private final GraphSync sync;
    private final Round round;
    private final ObjectNode stateBefore;
    private final List<SyncStates.Expected> expected = new ArrayList<>();
    private boolean unfinished;

    Push(GraphSync sync) {
        this.sync = sync;
        this.round = sync.round;
        this.stateBefore = sync.state.toJson();
    }

    /** Makes the commits. If it throws, those that it has made can still be pushed. */
    void commit() throws IOException {
        Optional<Head> head = sync.head();
        if (head.isEmpty()) {
            commitPurge();
            return;
        }
        List<Activations.Activation> activations =
                Activations.since(round.store, sync.key, sync.state, head.get().entry());
        if (head.get().standing().deleted() && sync.theirs().isEmpty()) {
            // Its last versions would add the folder, only for the deletion to remove it again.
            activations = List.of();
            sync.state.activeAtCursor = 0;
        }
        for (int i = 0; i < activations.size() && !unfinished; i++) {
            Activations.Activation activation = activations.get(i);
            ObjectId parent = round.newTip;
            try {
                if (activation.active() == 0) {
                    commitRemoval(
                            activation.entry().version(), activation.entry().byline());
                } else {
                    commitVersion(activation);
                }
            } catch (HeldBack | HistoryException e) {
                if (i == activations.size() - 1) {
                    throw e;
                }
                // Its changes go with the next version, in which the conflict may be settled.
                continue;
            }
            sync.state.cursor = SyncState.Mark.of(activation.entry());
            sync.state.activeAtCursor = activation.active();
            expectIfMovedFrom(parent);
            unfinished = expected.size() >= MOST_COMMITS;
        }
        if (!unfinished) {
            sync.state.cursor = SyncState.Mark.of(head.get().entry());
        }
    }

    private void expectIfMovedFrom(@Nullable ObjectId parent) {
        if (!Objects.equals(parent, round.newTip)) {
            expected.add(new SyncStates.Expected(requireNonNull(round.newTip), sync.state.toJson()));
        }
    }

    /** A graph may also be gone because a disk is not mounted, and then other environments must not lose it. */
    private void commitPurge() throws IOException {
        ObjectId parent = round.newTip;
        if (sync.state.activeAtCursor > 0
                && sync.theirs().isPresent()
                && (round.wasPurged(sync.key)
                        || sync.oursWins("The store no longer has it", "removes its folder", "leaves the folder"))) {
            commitRemoval(sync.state.activeAtCursor, Byline.now(Author.UNKNOWN, ""));
        }
        sync.state.pushAgain();
        expectIfMovedFrom(parent);
    }

    private void commitRemoval(long version, Byline by) throws IOException {
        Optional<GraphFolder> folder = sync.folders.at(round.newTip);
        if (folder.isEmpty()) {
            return;
        }
        Graph theirs = sync.shared(folder.get().graph());
        boolean seen = folder.get().isWhole()
                && baseFor(version)
                        .filter(base -> sync.isSameOnceSaved(theirs, base))
                        .isPresent();
        if (seen
                || sync.oursWins(
                        "It was deleted here, and changed in the repository",
                        "removes its folder",
                        "leaves the folder")) {
            Byline byline = orMessage(by, "Remove " + sync.key.id());
            add(new FolderEdits(sync.folders, sync.path, folder).toRemove(), byline, by.time());
            round.report.pushed(sync.key.id(), version, requireNonNull(round.newTip), byline, null);
            sync.state.tree = null;
        }
    }

    private void commitVersion(Activations.Activation activation) throws IOException {
        SyncState state = sync.state;
        Snapshot version = round.store.read(sync.key, activation.active());
        Graph ours = sync.shared(version.graph());
        Optional<GraphFolder> folder = sync.folders.at(round.newTip);
        Graph theirs = folder.map(GraphFolder::graph).orElse(Graph.empty(sync.key.id()));
        Graph merged = folder.isEmpty() ? ours : mergeInto(folder.get(), ours, version.version());
        Delta delta = Delta.between(theirs, round.localVariables.takenFrom(theirs, merged));
        if (folder.filter(GraphFolder::isWhole).isEmpty() || !EditorFields.STATE.areAllThatDiffers(delta)) {
            Byline byline = bylineFor(activation, folder.isEmpty());
            add(
                    new FolderEdits(sync.folders, sync.path, folder).toHold(delta.after()),
                    byline,
                    activation.entry().byline().time());
            round.report.pushed(sync.key.id(), version.version(), requireNonNull(round.newTip), byline, delta);
            state.commit = round.newTip;
            state.tree = sync.folders.treeAt(round.newTip);
            state.version = Math.max(state.version, version.version());
        }
        state.pushedVersion = SyncState.Mark.of(version);
        state.pushedCommit = GraphSync.differ(ours, merged) ? null : round.newTip;
        state.drafts.headMap(version.version(), true).clear();
    }

    private Graph mergeInto(GraphFolder folder, Graph ours, long version) throws IOException {
        if (!folder.isWhole()) {
            sync.requireOursOver(folder.flaws());
            return ours;
        }
        Graph theirs = sync.shared(folder.graph());
        Optional<Graph> base = baseFor(version);
        if (theirs.equals(ours) || base.filter(theirs::equals).isPresent()) {
            return ours;
        }
        if (base.isEmpty()) {
            return sync.oursWins(
                            "The repository has other content, and the version that was last pushed is no longer kept",
                            "overwrites it",
                            "keeps it, and pushes only later changes")
                    ? ours
                    : theirs;
        }
        GraphMerge.Result result =
                ToolGraphs.merge(base.get(), ours, theirs, Versions.Side.OURS, sync.resolutions, Integrity::check);
        if (!result.conflicts().isEmpty()) {
            throw HeldBack.over(result.conflicts(), sync.resolutions);
        }
        result.warnings().forEach(sync::warn);
        return result.graph();
    }

    /** The newest content that both a version and the folder descend from. */
    private Optional<Graph> baseFor(long version) throws IOException {
        SyncState state = sync.state;
        Map.Entry<Long, ObjectId> pulled = state.drafts.floorEntry(version);
        if (pulled != null) {
            Optional<Graph> content =
                    sync.contentAt(pulled.getKey().equals(state.drafts.lastKey()) ? state.commit : pulled.getValue());
            if (content.isPresent()) {
                // Config keys that the pull stripped were removed by nobody, and must stay in the repository.
                return content.map(round.merges::asStored);
            }
        }
        Optional<Graph> committed = sync.contentAt(state.pushedCommit);
        return committed.isPresent()
                ? committed
                : Optional.ofNullable(state.pushedVersion).flatMap(this::stillKept);
    }

    private Optional<Graph> stillKept(SyncState.Mark version) {
        try {
            return Optional.of(round.store.read(sync.key, version.position().version()))
                    .filter(found -> SyncState.Mark.of(found).equals(version))
                    .map(found -> sync.shared(found.graph()));
        } catch (HistoryException e) {
            return Optional.empty();
        }
    }

    /** A version is its author's, whoever published it. A rollback or a redaction belongs to the one who did it. */
    private Byline bylineFor(Activations.Activation activation, boolean added) {
        Entry entry = activation.entry();
        String id = sync.key.id();
        if (activation.active() == activation.before()) {
            return orMessage(entry.byline(), "Redact " + id);
        }
        if (activation.active() < activation.before()) {
            return orMessage(entry.byline(), "Roll " + id + " back to version " + activation.active());
        }
        Byline own = round.store
                .entry(sync.key, Position.of(activation.active()))
                .orElse(entry)
                .byline();
        return orMessage(
                orMessage(own, entry.isCommit() ? "" : entry.byline().message()), (added ? "Add " : "Update ") + id);
    }

    private static Byline orMessage(Byline byline, String fallback) {
        return new Byline(byline.author(), byline.message().isBlank() ? fallback : byline.message(), byline.time());
    }

    private void add(Map<String, Optional<byte[]>> files, Byline byline, Instant time) throws IOException {
        try {
            round.newTip = round.commits.add(round.newTip, files, byline, time);
        } catch (RemoteException e) {
            throw new HeldBack(String.valueOf(e.getMessage()), List.of());
        }
    }

    boolean hasCommits() {
        return !expected.isEmpty();
    }

    boolean isUnfinished() {
        return unfinished;
    }

    /** Notes the commits in the state, which must come before they are pushed. */
    void announce() {
        round.states.write(sync.key.id(), stateBefore, expected);
    }

    /** Notes that the branch has them. */
    void confirm() {
        sync.keepState();
    }
}
