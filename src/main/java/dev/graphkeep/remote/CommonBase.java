package dev.graphkeep.remote;

import static java.util.Objects.requireNonNull;

import dev.graphkeep.graph.Graph;
import dev.graphkeep.history.Head;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import org.eclipse.jgit.lib.ObjectId;

/**
 * Finds where a graph and its folder last agreed, when the state cannot say: at the first sync, and after the branch's
 * history was rewritten. That is a commit and a version with the same content.
 */
record CommonBase(GraphSync sync) {
    private static final int MOST_COMMITS = 100;

    /** How the state relates to the branch. */
    enum Found {
        /** The state can be merged from, or one side lacks the graph. */
        USABLE,
        /** So can this, but the branch no longer has the commit that was last synced. */
        REWRITTEN,
        /** They have nothing in common, and the repository's content is to replace the graph's. */
        NONE
    }

    Found establish() throws IOException {
        SyncState state = sync.state;
        ObjectId tip = sync.round.tip.commit();
        if (state.commit != null && sync.round.tip.ancestors().contains(state.commit)) {
            return Found.USABLE;
        }
        Found found = state.commit == null ? Found.USABLE : Found.REWRITTEN;
        Optional<GraphFolder> folder = sync.theirs();
        if (tip == null || folder.isEmpty()) {
            if (sync.round.settings.pushes() && state.tree != null) {
                sync.state = new SyncState();
            }
            return found;
        }
        List<ObjectId> commits = sync.round.commits.contents(tip, null, sync.path, MOST_COMMITS);
        for (ObjectId commit : commits) {
            if (state.tree != null
                    && state.tree.equals(sync.folders.treeAt(commit))
                    && sync.contentAt(commit).isPresent()) {
                state.commit = commit;
                return found;
            }
        }
        sync.state = new SyncState();
        Optional<Head> head = sync.head();
        if (head.isEmpty()) {
            return Found.USABLE;
        }
        // A later version may happen to equal an old commit, but it was never pushed.
        Optional<OwnVersions.Match> match =
                new OwnVersions(sync).equalToAny(commits, 1, found == Found.REWRITTEN ? state.version : Long.MAX_VALUE);
        if (match.isEmpty()) {
            return unrelated(tip, folder.get(), head.get());
        }
        standAt(match.get().commit(), match.get().version());
        startPushingFrom(head.get());
        if (found == Found.REWRITTEN && folder.get().isWhole()) {
            afterRewrite(state, match.get(), sync.shared(folder.get().graph()));
        }
        return found;
    }

    /** A squash or a rebase keeps what was last synced, among other changes. A reset does not. */
    private void afterRewrite(SyncState old, OwnVersions.Match match, Graph theirs) throws IOException {
        RemoteSettings settings = sync.round.settings;
        OwnVersions own = new OwnVersions(sync);
        Optional<Long> closest = own.closestIncludedIn(theirs, match.content(), own.firstLike(match), old.version);
        Graph found = closest.flatMap(own::content).orElse(match.content());
        Optional<Graph> synced = sync.contentAt(settings.pulls() ? old.commit : old.pushedCommit)
                .or(() -> own.content(
                        settings.pulls() || old.pushedVersion == null
                                ? old.version
                                : old.pushedVersion.position().version()));
        boolean kept = synced.filter(last -> OwnVersions.includes(theirs, last, match.content())
                        && OwnVersions.distance(last, theirs) <= OwnVersions.distance(found, theirs))
                .isPresent();
        if (synced.isPresent() && (kept || givesUpWhatWasDropped())) {
            old.commit = match.commit();
            old.tree = ObjectId.zeroId();
            sync.state = old;
            sync.base = synced.get();
            return;
        }
        sync.warn(
                "the branch's history was rewritten, and it lacks changes that had been synced; the graph keeps them");
        if (closest.isPresent()) {
            sync.base = found;
            sync.state.drafts.clear();
            sync.state.pushedCommit = null;
            sync.state.pushedVersion = SyncState.Mark.of(sync.round.store.read(sync.key, closest.get()));
        }
    }

    /** Someone may have force-pushed to be rid of a secret. A branch that was deleted is only started again. */
    private boolean givesUpWhatWasDropped() throws IOException {
        RemoteSettings settings = sync.round.settings;
        return settings.pushes()
                && sync.round.tip.exists()
                && !sync.oursWins(
                        "A force-push took changes out of the branch that the graph has",
                        "pushes them again",
                        settings.pulls()
                                ? "takes them out of the graph too"
                                : "leaves them out, and pushes only later changes");
    }

    /** Moves the base on to the newest version that has come back through another remote, such as by a pull request. */
    void recogniseOwnVersions() throws IOException {
        ObjectId tip = requireNonNull(sync.round.tip.commit());
        OwnVersions own = new OwnVersions(sync);
        Optional<OwnVersions.Match> match = own.equalToAny(
                sync.round.commits.contents(tip, sync.state.commit, sync.path, MOST_COMMITS),
                sync.state.version,
                Long.MAX_VALUE);
        if (match.isPresent()) {
            standAt(match.get().commit(), match.get().version());
        }
        Graph theirs = sync.contentAt(tip).orElseThrow();
        sync.base = sync.contentAt(sync.state.commit)
                .flatMap(base -> own.closestIncludedIn(theirs, base, sync.state.version, Long.MAX_VALUE))
                .flatMap(own::content)
                .orElse(null);
    }

    private void standAt(ObjectId commit, long version) throws IOException {
        sync.state.commit = commit;
        sync.state.tree = sync.folders.treeAt(commit);
        sync.state.version = version;
    }

    /** If the repository's content is a draft here, it was pulled, and the older active version must not undo it. */
    private void startPushingFrom(Head head) {
        SyncState state = sync.state;
        long active = head.standing().activeVersion();
        if (sync.round.settings.pulls() && active > 0 && active < state.version) {
            state.drafts.put(state.version, requireNonNull(state.commit));
            state.pushedVersion = SyncState.Mark.of(sync.round.store.read(sync.key, active));
        } else {
            state.pushedCommit = state.commit;
        }
    }

    private Found unrelated(ObjectId tip, GraphFolder folder, Head head) throws IOException {
        RemoteSettings settings = sync.round.settings;
        if (!folder.isWhole()) {
            sync.requireOursOver(folder.flaws());
            sync.state.tree = folder.tree();
            return Found.USABLE;
        }
        if (sync.oursWins(
                "The repository has a graph of this id, and none of its commits has the content of a version here",
                settings.pushes()
                        ? "overwrites it with the active version"
                        : "keeps this one, and pulls only later changes",
                settings.pulls() ? "saves it as a new version" : "keeps it, and pushes only later changes")) {
            standAt(tip, head.version());
            sync.state.pushedCommit = tip;
            return Found.USABLE;
        }
        if (head.standing().activeVersion() > 0) {
            sync.state.pushedVersion = SyncState.Mark.of(
                    sync.round.store.read(sync.key, head.standing().activeVersion()));
        }
        if (!settings.pulls()) {
            standAt(tip, head.version());
        }
        return Found.NONE;
    }
}
