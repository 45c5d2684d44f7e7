package dev.graphkeep.remote;

import static java.util.Objects.requireNonNull;

import dev.graphkeep.graph.Graph;
import dev.graphkeep.history.Entry;
import dev.graphkeep.history.Head;
import dev.graphkeep.history.HistoryException;
import dev.graphkeep.history.Outline;
import java.io.IOException;
import java.time.Instant;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.eclipse.jgit.lib.ObjectId;

/**
 * Finds where a graph and its folder last agreed, when the state cannot say: at the first sync, and after the branch's
 * history was rewritten. That is a commit and a version with the same content.
 */
record CommonBase(GraphSync sync) {
    private static final int MOST_COMMITS = 100;
    private static final int MOST_VERSIONS = 1000;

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
        if (!match(commits, 0)) {
            return unrelated(tip, folder.get(), head.get());
        }
        if (found == Found.REWRITTEN) {
            sync.warn("the branch's history was rewritten, so changes are counted from version " + sync.state.version
                    + ", which it still has");
        }
        startPushingFrom(head.get());
        return found;
    }

    /**
     * Moves the state on to the newest version that has come back through another remote, such as by a pull request.
     */
    void recogniseOwnVersions() throws IOException {
        ObjectId tip = requireNonNull(sync.round.tip.commit());
        match(sync.round.commits.contents(tip, sync.state.commit, sync.path, MOST_COMMITS), sync.state.version);
    }

    /** Puts into the state the newest version above a number whose content one of the commits has. */
    private boolean match(List<ObjectId> commits, long above) throws IOException {
        Map<ObjectId, Graph> contents = new LinkedHashMap<>();
        for (ObjectId commit : commits) {
            sync.contentAt(commit).ifPresent(content -> contents.put(commit, content));
        }
        Set<Outline> outlines = contents.values().stream()
                .map(content -> Outline.of(content, Instant.EPOCH))
                .collect(Collectors.toSet());
        Iterator<Entry> versions = sync.round
                .store
                .newestFirst(sync.key)
                .limit(MOST_VERSIONS)
                .takeWhile(entry -> entry.version() > above)
                .iterator();
        while (versions.hasNext()) {
            Entry entry = versions.next();
            Outline ours = entry.outline();
            if (outlines.stream()
                    .noneMatch(theirs ->
                            theirs.nodeCount() == ours.nodeCount() && theirs.edgeCount() == ours.edgeCount())) {
                continue;
            }
            Optional<Graph> version = readable(entry.version());
            for (Map.Entry<ObjectId, Graph> content : contents.entrySet()) {
                if (version.filter(content.getValue()::equals).isPresent()) {
                    standAt(content.getKey(), entry.version());
                    return true;
                }
            }
        }
        return false;
    }

    private Optional<Graph> readable(long version) {
        try {
            return Optional.of(
                    sync.shared(sync.round.store.read(sync.key, version).graph()));
        } catch (HistoryException e) {
            return Optional.empty();
        }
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
