package dev.graphkeep.remote;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.graphkeep.disk.Sha256;
import dev.graphkeep.document.DocumentException;
import dev.graphkeep.document.Text;
import dev.graphkeep.document.TooLargeException;
import dev.graphkeep.format.tool.Sides;
import dev.graphkeep.graph.Graph;
import dev.graphkeep.graph.InvalidGraphException;
import dev.graphkeep.graph.change.Delta;
import dev.graphkeep.graph.merge.MergeConflictException;
import dev.graphkeep.graph.merge.Resolutions;
import dev.graphkeep.history.Author;
import dev.graphkeep.history.Byline;
import dev.graphkeep.history.Entry;
import dev.graphkeep.history.Head;
import dev.graphkeep.history.Position;
import dev.graphkeep.history.Receipt;
import dev.graphkeep.remote.git.Commits;
import dev.graphkeep.service.Base;
import dev.graphkeep.service.Intent;
import dev.graphkeep.service.Saved;
import dev.graphkeep.store.git.GitPeople;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.eclipse.jgit.lib.ObjectId;
import org.eclipse.jgit.revwalk.RevCommit;

/** Brings the changes to one graph's folder into the store: a version for each commit, or a deletion. */
final class Pull {
    /** Of more commits than this, the older ones make one version. */
    private static final int MOST_STEPS = 100;

    private static final int MOST_DRAFTS = 100;
    private static final int LONGEST_MESSAGE = 10_000;

    private final GraphSync sync;
    private final Round round;
    private final CommonBase.Found history;

    Pull(GraphSync sync, CommonBase.Found history) {
        this.sync = sync;
        this.round = sync.round;
        this.history = history;
    }

    void run() throws IOException {
        Optional<GraphFolder> folder = sync.theirs();
        if (folder.isEmpty() && sync.state.tree != null) {
            remove();
        } else if (folder.isPresent() && (!folder.get().tree().equals(sync.state.tree) || sync.wentOutAndBack())) {
            take(requireNonNull(round.tip.commit()), folder.get());
        }
        goLive();
    }

    private void remove() throws IOException {
        Optional<Head> head = sync.visibleHead();
        if (head.isPresent()) {
            Optional<String> doubt = doubtAboutRemoval(head.get());
            if (doubt.isPresent()
                    && sync.oursWins(
                            doubt.get(),
                            round.settings.pushes() ? "pushes the graph again" : "keeps the graph",
                            "hides it")) {
                sync.state.pushAgain();
            } else {
                hide(head.get());
            }
        }
        sync.state.tree = null;
        sync.state.goingLive = 0;
        sync.keepState();
    }

    private Optional<String> doubtAboutRemoval(Head head) throws IOException {
        ObjectId tip = round.tip.commit();
        if (tip == null || history == CommonBase.Found.REWRITTEN) {
            return Optional.of(
                    "The repository lacks its folder, and the commit that was last synced too. It may be empty, another one, or force-pushed");
        }
        RevCommit removal = round.commits.lastChange(tip, sync.path);
        String folder = round.settings.folder();
        if (round.commits.trees().list(removal.getTree()).isEmpty()
                || (removal.getParentCount() > 0
                        && FolderReader.graphIds(round.commits, removal, folder).isEmpty()
                        && FolderReader.graphIds(round.commits, removal.getParent(0), folder)
                                        .size()
                                > 1)) {
            return Optional.of("Commit " + removal.abbreviate(10).name() + " removed every graph from the repository");
        }
        Optional<String> destination = round.commits.movedTo(removal, sync.path);
        if (destination.isPresent()) {
            return Optional.of("Its folder was moved to " + Text.quote(destination.get())
                    + ", and a graph's id does not follow that");
        }
        Graph ours = sync.shared(head.graph());
        return sync.contentAt(sync.state.commit)
                        .filter(base -> sync.isSameOnceSaved(base, ours))
                        .isPresent()
                ? Optional.empty()
                : Optional.of("Its folder was removed, but it has changes here that the repository never had");
    }

    private void hide(Head head) throws IOException {
        ObjectId tip = round.tip.commit();
        boolean known = tip != null && history != CommonBase.Found.REWRITTEN;
        RevCommit removal = known ? round.commits.lastChange(requireNonNull(tip), sync.path) : null;
        Byline byline = removal == null
                ? Byline.now(Author.UNKNOWN, "Removed from remote " + round.settings.name())
                : bylineOf(removal);
        if (!round.dryRun) {
            round.saves.delete(
                    sync.key,
                    Intent.of(Base.version(head.version()), byline.author(), byline.message(), round.deadline())
                            .by(round.actor()));
        }
        round.report.pulled(
                sync.key.id(),
                head.version(),
                removal != null ? removal : requireNonNullElse(tip, ObjectId.zeroId()),
                byline,
                null);
    }

    private void take(ObjectId tip, GraphFolder folder) throws IOException {
        if (!folder.isWhole()) {
            passOver(folder, folder.flaws());
            return;
        }
        if (round.isPushedElsewhere(sync.key)
                && history == CommonBase.Found.USABLE
                && sync.state.commit != null
                && sync.head().isPresent()) {
            new CommonBase(sync).recogniseOwnVersions();
        }
        for (Commits.Step step : stepsTo(tip)) {
            // It was saved, and the server stopped before it could note that.
            Optional<Saved> saved = round.merges.earlierAnswer(sync.key, intent(step, false, Resolutions.NONE));
            if (saved.isPresent()) {
                record(step, saved.get());
                break;
            }
        }
        // A folder whose comments or other files changed has nothing to pull.
        boolean unchanged = sync.state.tree != null && sync.pullBase().equals(sync.contentAt(tip));
        if (unchanged || staysDeleted(tip)) {
            sync.state.commit = tip;
            sync.state.tree = folder.tree();
            sync.keepState();
        } else {
            takeSteps(tip, folder);
        }
    }

    /** The commits that are each to be a version. The last of them stands for the tip. */
    private List<Commits.Step> stepsTo(ObjectId tip) throws IOException {
        List<Commits.Step> all = sync.state.commit == null
                        || sync.base != null
                        || history != CommonBase.Found.USABLE
                        || sync.visibleHead().isEmpty()
                ? List.of()
                : round.commits.steps(sync.state.commit, tip, sync.path);
        if (all.isEmpty()) {
            return List.of(new Commits.Step(tip, round.commits.lastChange(tip, sync.path)));
        }
        List<Commits.Step> steps = new ArrayList<>(all.subList(Math.max(0, all.size() - MOST_STEPS), all.size() - 1));
        steps.add(new Commits.Step(tip, all.get(all.size() - 1).credited()));
        return steps;
    }

    private void takeSteps(ObjectId tip, GraphFolder folder) throws IOException {
        List<Commits.Step> steps = stepsTo(tip);
        Commits.Step last = steps.get(steps.size() - 1);
        try {
            // Tried as a whole first, so that a graph which is held back takes none of the commits.
            Saved trial = merge(last, true, sync.resolutions);
            if (history == CommonBase.Found.REWRITTEN
                    && removesAnything(trial.delta())
                    && keepsWhatWouldGo(tip, folder)) {
                return;
            }
            if (round.dryRun) {
                record(last, trial);
                return;
            }
            if (sync.resolutions.equals(Resolutions.NONE)) {
                for (Commits.Step step : steps.subList(0, steps.size() - 1)) {
                    takeIfSound(step);
                }
            }
            record(last, merge(last, false, sync.resolutions));
        } catch (MergeConflictException e) {
            throw HeldBack.over(e.conflicts(), sync.resolutions);
        } catch (InvalidGraphException | DocumentException | TooLargeException e) {
            passOver(folder, List.of(String.valueOf(e.getMessage())));
        }
    }

    /** The base stays where it is, so the valid edits among these are pulled once the folder is mended. */
    private void passOver(GraphFolder folder, List<String> flaws) throws IOException {
        sync.requireOursOver(flaws);
        sync.state.tree = folder.tree();
        if (round.settings.pushes()) {
            sync.state.pushAgain();
            sync.state.drafts.clear();
            sync.state.pushedCommit = round.tip.commit();
        }
        sync.keepState();
    }

    private boolean staysDeleted(ObjectId tip) throws IOException {
        boolean stays = sync.state.tree != null
                && sync.visibleHead().isEmpty()
                && sync.oursWins(
                        "It was deleted here, and changed in the repository", "leaves it deleted", "brings it back");
        if (stays) {
            sync.state.pushedCommit = tip;
        }
        return stays;
    }

    private static boolean removesAnything(Delta delta) {
        Graph before = delta.before();
        Graph after = delta.after();
        return !after.nodes().keySet().containsAll(before.nodes().keySet())
                || !after.edges().keySet().containsAll(before.edges().keySet())
                || !after.variables()
                        .asMap()
                        .keySet()
                        .containsAll(before.variables().asMap().keySet());
    }

    private boolean keepsWhatWouldGo(ObjectId tip, GraphFolder folder) throws IOException {
        boolean keeps = sync.oursWins(
                "The branch's history was rewritten, and pulling it would remove nodes, edges or variables",
                "keeps the graph as it is",
                "pulls it");
        if (keeps) {
            sync.state.commit = tip;
            sync.state.tree = folder.tree();
            sync.state.drafts.clear();
            sync.state.pushedCommit = tip;
            sync.state.pushAgain();
            sync.keepState();
        }
        return keeps;
    }

    /** A commit on the way that cannot stand by itself becomes a part of the next. */
    private void takeIfSound(Commits.Step step) throws IOException {
        if (sync.contentAt(step.commit()).isEmpty()) {
            return;
        }
        try {
            merge(step, true, Resolutions.NONE);
        } catch (MergeConflictException | InvalidGraphException | DocumentException | TooLargeException e) {
            return;
        }
        record(step, merge(step, false, Resolutions.NONE));
    }

    private Saved merge(Commits.Step step, boolean dryRun, Resolutions resolutions) throws IOException {
        Optional<Graph> base = sync.head().isEmpty() ? Optional.empty() : sync.pullBase();
        Graph theirs = sync.contentAt(step.commit()).orElseThrow();
        LocalVariables local = round.localVariables;

        return round.merges.merge(
                sync.key,
                ours -> new Sides(
                        base.map(found -> local.takenFrom(ours, found))
                                .orElse(history == CommonBase.Found.NONE ? ours : Graph.empty(sync.key.id())),
                        ours,
                        local.takenFrom(ours, theirs)),
                intent(step, dryRun, resolutions));
    }

    /** Its receipt is the same until the state is next written. */
    private Intent intent(Commits.Step step, boolean dryRun, Resolutions resolutions) throws IOException {
        Byline byline = bylineOf(step.credited());
        String request = Sha256.of(String.join(
                                " ",
                                round.settings.name(),
                                String.valueOf(round.states.revision(sync.key.id())),
                                step.credited().name(),
                                requireNonNullElse(sync.folders.treeAt(step.commit()), ObjectId.zeroId())
                                        .name())
                        .getBytes(UTF_8))
                .substring(0, 32);
        return new Intent(
                Base.HEAD,
                byline.author(),
                byline.message(),
                Intent.Activation.NEVER,
                round.deadline(),
                true,
                resolutions,
                dryRun,
                false,
                Receipt.of(request, request),
                round.actor());
    }

    private static Byline bylineOf(RevCommit commit) {
        String message = commit.getFullMessage().strip();
        return Byline.now(
                GitPeople.authorOf(commit), message.substring(0, Math.min(message.length(), LONGEST_MESSAGE)));
    }

    private void record(Commits.Step step, Saved saved) throws IOException {
        SyncState state = sync.state;
        Entry entry = saved.head().entry();
        if (entry.isCommit()) {
            round.report.pulled(sync.key.id(), entry.version(), step.credited(), entry.byline(), saved.delta());
            saved.warnings().forEach(sync::warn);
        }
        if (entry.isCommit() && round.settings.activate()) {
            // Going live on top of someone's draft, or of a version that was rolled back, would publish that too.
            boolean onLive =
                    entry.previous() == entry.standing().activeVersion() || entry.previous() == state.goingLive;
            state.goingLive = onLive ? entry.version() : 0;
            if (!onLive) {
                sync.warn("what was pulled stays a draft, since it was merged into a version that is not active");
            }
        }
        sync.base = null;
        state.commit = step.commit();
        state.tree = sync.folders.treeAt(step.commit());
        state.version = entry.version();
        if (round.settings.pushes()) {
            state.drafts.put(entry.version(), step.commit());
            if (state.drafts.size() > MOST_DRAFTS) {
                state.drafts.pollFirstEntry();
            }
        }
        sync.keepState();
    }

    /** Only the last of a pull's versions becomes active, so engines never run one that the next commit mends. */
    private void goLive() {
        long version = sync.state.goingLive;
        if (version == 0) {
            return;
        }
        Optional<Entry> pulled = round.dryRun
                ? Optional.empty()
                : sync.visibleHead()
                        .filter(head -> head.standing().activeVersion() < version)
                        .flatMap(head -> round.store.entry(sync.key, Position.of(version)));
        pulled.ifPresent(entry -> round.saves.activate(
                sync.key,
                version,
                Intent.of(Base.HEAD, entry.byline().author(), "", round.deadline())
                        .by(round.actor())));
        if (round.dryRun || pulled.isPresent()) {
            round.report.activated(sync.key.id(), version);
        }
        sync.state.goingLive = 0;
        sync.keepState();
    }
}
