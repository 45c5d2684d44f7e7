package dev.graphkeep.remote;

import static java.util.Objects.requireNonNull;

import dev.graphkeep.document.Text;
import dev.graphkeep.document.Wildcards;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.history.HistoryException;
import dev.graphkeep.remote.git.Clone;
import dev.graphkeep.remote.git.Commits;
import dev.graphkeep.remote.git.RemoteException;
import dev.graphkeep.service.Actor;
import dev.graphkeep.service.OutsideMerges;
import dev.graphkeep.service.Saves;
import dev.graphkeep.service.VersionConflictException;
import dev.graphkeep.store.Deadline;
import dev.graphkeep.store.GraphStore;
import dev.graphkeep.store.Listed;
import dev.graphkeep.store.StoreException;
import dev.graphkeep.store.tree.Slot;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.BooleanSupplier;
import org.eclipse.jgit.lib.ObjectId;
import org.jspecify.annotations.Nullable;

/** One pass over a remote's graphs, from one fetch to one push. */
final class Round {
    final RemoteSettings settings;
    final GraphStore store;
    final Saves saves;
    final OutsideMerges merges;
    final LocalVariables localVariables;
    final Commits commits;
    final Clone.Tip tip;
    final SyncStates states;
    final SyncReport report;
    final boolean dryRun;

    /** The branch with the commits that this round has made so far. */
    @Nullable
    ObjectId newTip;

    private final Surroundings surroundings;
    private final SyncRequest request;
    private final List<Push> pushes = new ArrayList<>();

    /**
     * What a round needs of the server that it runs in.
     *
     * @param others the server's other remotes
     * @param purged the graphs that were purged through this server
     * @param stillHeld graphs that need not be tried again unless something has changed
     */
    record Surroundings(
            GraphStore store,
            Saves saves,
            Duration lockTimeout,
            List<RemoteSettings> others,
            Set<GraphKey> purged,
            Map<String, SyncReport.Held> stillHeld,
            BooleanSupplier stopping) {}

    /** How a round ended. */
    enum Outcome {
        DONE,
        /** There is more to push. */
        UNFINISHED,
        /** Someone else pushed first, so nothing was. */
        OVERTAKEN
    }

    Round(
            RemoteSettings settings,
            Surroundings surroundings,
            Commits commits,
            Clone.Tip tip,
            SyncRequest request,
            SyncReport report) {
        this.settings = settings;
        this.surroundings = surroundings;
        this.store = surroundings.store();
        this.saves = surroundings.saves();
        this.merges = new OutsideMerges(saves);
        this.localVariables = new LocalVariables(settings.localVariables());
        this.commits = commits;
        this.tip = tip;
        this.newTip = tip.commit();
        this.request = request;
        this.dryRun = request.dryRun();
        this.report = report;
        this.states = new SyncStates(store.bookkeeping(), settings, dryRun);
    }

    /** The commit names the author, so the audit trail must say that it came from here. */
    Actor actor() {
        return new Actor("remote " + settings.name(), true);
    }

    Deadline deadline() {
        return Deadline.in(surroundings.lockTimeout());
    }

    boolean wasPurged(GraphKey key) {
        return surroundings.purged().contains(key);
    }

    boolean isPushedElsewhere(GraphKey key) {
        return surroundings.others().stream().anyMatch(other -> other.pushes() && other.covers(key));
    }

    Outcome run(Clone clone) throws IOException {
        report.startRound(tip.commit());
        Map<String, Listed> listed = new TreeMap<>();
        store.list(settings.account(), "", any -> true, Integer.MAX_VALUE)
                .forEach(graph -> listed.put(graph.key().id(), graph));
        for (String id : coveredIds(listed.keySet())) {
            if (surroundings.stopping().getAsBoolean()) {
                throw new RemoteException("The server is stopping");
            }
            syncOrHold(new GraphKey(settings.account(), id), listed.get(id));
        }
        if (pushes.isEmpty() || dryRun) {
            report.confirmPushes();
            return Outcome.DONE;
        }
        pushes.forEach(Push::announce);
        if (!clone.push(tip, requireNonNull(newTip))) {
            return Outcome.OVERTAKEN;
        }
        report.confirmPushes();
        pushes.forEach(Push::confirm);
        report.endedAt(newTip);
        return pushes.stream().anyMatch(Push::isUnfinished) ? Outcome.UNFINISHED : Outcome.DONE;
    }

    private List<String> coveredIds(Set<String> stored) throws IOException {
        SortedSet<String> ids = new TreeSet<>(stored);
        ids.addAll(states.graphIds());
        if (settings.pulls()) {
            SortedSet<String> found = FolderReader.graphIds(commits, tip.commit(), settings.folder());
            if (found.isEmpty() && !settings.pushes()) {
                report.warn(
                        settings.name(),
                        "the branch has no graph's folder in "
                                + (settings.folder().isEmpty() ? "its root" : Text.quote(settings.folder())));
            }
            ids.addAll(found);
            FolderReader.foldersWith(commits, tip.commit(), settings.folder(), Slot.Kind.NODE.stem()::equals).stream()
                    .filter(name -> !ids.contains(name)
                            && Wildcards.matching(settings.graphs()).test(name))
                    .forEach(name -> report.warn(
                            Text.oneLine(name), "its folder has nodes, but is no graph without a graph.meta.yaml"));
        }
        ids.removeIf(Wildcards.matching(settings.graphs()).negate());
        for (String name : ids.stream().filter(id -> !GraphKey.isName(id)).toList()) {
            ids.remove(name);
            String shown = Text.oneLine(name);
            report.held()
                    .put(
                            shown,
                            new SyncReport.Held(
                                    shown,
                                    "Its folder's name is no graph id: 1 to 128 letters, digits, dots, dashes or underscores",
                                    List.of(),
                                    ""));
        }
        return List.copyOf(ids);
    }

    private void syncOrHold(GraphKey key, @Nullable Listed listed) throws IOException {
        String facts = tip.commit() + " " + states.revision(key.id()) + " "
                + (listed == null ? wasPurged(key) : SyncState.Mark.of(listed));
        SyncReport.Held held = surroundings.stillHeld().get(key.id());
        if (held != null && !held.conflicts().isEmpty() && held.facts().equals(facts)) {
            report.held().put(key.id(), held);
            return;
        }
        try {
            sync(
                    new GraphSync(
                            this,
                            key,
                            states.read(key.id(), tip.ancestors()),
                            request.resolutions().apply(key.id())),
                    listed);
        } catch (HeldBack e) {
            report.held()
                    .put(key.id(), new SyncReport.Held(key.id(), String.valueOf(e.getMessage()), e.conflicts(), facts));
        } catch (StoreException.Unavailable | StoreException.OutcomeUnknown e) {
            throw e;
        } catch (StoreException | HistoryException | VersionConflictException e) {
            report.held()
                    .put(
                            key.id(),
                            new SyncReport.Held(
                                    key.id(), Text.oneLine(String.valueOf(e.getMessage())), List.of(), facts));
        }
    }

    private void sync(GraphSync sync, @Nullable Listed listed) throws IOException {
        if (listed != null && listed.problem() != null) {
            throw new HeldBack(listed.problem(), List.of());
        }
        if (listed != null && listed.outline().isConversation()) {
            return;
        }
        if (listed == null && sync.theirs().isEmpty()) {
            states.remove(sync.key.id());
            return;
        }
        if (isUpToDate(sync, listed)) {
            return;
        }
        CommonBase.Found history = new CommonBase(sync).establish();
        if (settings.pulls()) {
            new Pull(sync, history).run();
        }
        if (!settings.pushes()) {
            // Nothing else would keep a base that was only just found.
            sync.keepState();
            return;
        }
        Push push = new Push(sync);
        try {
            push.commit();
        } finally {
            if (push.hasCommits()) {
                pushes.add(push);
            }
        }
        if (!push.hasCommits()) {
            push.confirm();
        }
    }

    /** Whether neither side has moved, which takes no reading of either. */
    private boolean isUpToDate(GraphSync sync, @Nullable Listed listed) throws IOException {
        SyncState state = sync.state;
        if (!settings.pulls()
                && state.commit == null
                && (listed == null || listed.standing().activeVersion() == 0)) {
            return true;
        }
        return (state.commit == null || tip.ancestors().contains(state.commit))
                && state.goingLive == 0
                && (!settings.pulls()
                        || (Objects.equals(state.tree, sync.folders.treeAt(tip.commit())) && !sync.wentOutAndBack()))
                && (!settings.pushes()
                        || Objects.equals(state.cursor, listed == null ? null : SyncState.Mark.of(listed)));
    }
}
