package dev.graphkeep.store.git;

import static java.util.Objects.requireNonNull;

import dev.graphkeep.disk.Disk;
import dev.graphkeep.document.Syntax;
import dev.graphkeep.history.Entry;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.history.Head;
import dev.graphkeep.history.HistoryException;
import dev.graphkeep.store.tree.Slot;
import dev.graphkeep.store.tree.WorkingTree;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.TreeMap;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.eclipse.jgit.errors.CorruptObjectException;
import org.eclipse.jgit.errors.MissingObjectException;
import org.eclipse.jgit.lib.Constants;
import org.eclipse.jgit.lib.ObjectId;
import org.eclipse.jgit.lib.Repository;
import org.jspecify.annotations.Nullable;

/** Follows the branch, and makes versions of the commits that Graphkeep did not put on it. */
final class BranchVersions {
    private static final Logger LOG = Logger.getLogger(BranchVersions.class.getName());

    private final GraphKey key;
    private final Repo repo;
    private final VersionIndex versions;

    /** Where the branch was when it was last looked at. */
    private volatile @Nullable ObjectId tip;

    private volatile @Nullable ObjectId lastWithGraph;

    /** The commit of the head version. It is the tip, unless that is unreadable or the branch has lost it. */
    private @Nullable ObjectId headCommit;

    /** The number in the tip's meta file, if a Graphkeep made the tip. */
    private OptionalLong ownTipVersion = OptionalLong.empty();

    BranchVersions(GraphKey key, Repo repo, VersionIndex versions) {
        this.key = key;
        this.repo = repo;
        this.versions = versions;
    }

    @Nullable
    ObjectId tip() {
        return tip;
    }

    @Nullable
    ObjectId headCommit() {
        return headCommit;
    }

    OptionalLong ownTipVersion() {
        return ownTipVersion;
    }

    /** Goes on from the commit of a line in the version index, or from nothing. */
    void startFrom(@Nullable ObjectId commit) {
        tip = null;
        headCommit = commit;
        ownTipVersion = OptionalLong.empty();
    }

    /** Notes where another process's line in the version index has moved the head. */
    void headMovedTo(ObjectId commit) {
        headCommit = commit;
    }

    /** Notes that Graphkeep has put a version's commit on the branch. */
    void committed(ObjectId commit, long version) {
        tip = commit;
        lastWithGraph = commit;
        headCommit = commit;
        ownTipVersion = OptionalLong.of(version);
    }

    /** Points a branch whose file names no commit at the head's. */
    void mend() throws IOException {
        new Branch(repo).mend(requireNonNull(headCommit));
        tip = headCommit;
    }

    /** Why the branch is not the graph's, if a person has checked out one that is about something else. */
    Optional<String> elsewhere() throws IOException {
        ObjectId now = repo.tip();
        if ((now != null && now.equals(lastWithGraph))
                || versions.isEmpty()
                || !repo.checkedOut().equals(repo.ref())) {
            return Optional.empty();
        }
        if (now == null ? Files.exists(repo.fileOf(repo.ref())) : mayHoldGraph(now)) {
            lastWithGraph = now;
            return Optional.empty();
        }
        return Optional.of(Repository.shortenRefName(repo.ref())
                + " is checked out, and holds no graph; check out the graph's branch"
                + versions.peek()
                        .map(last -> ", or commit " + last.commit().name())
                        .orElse(""));
    }

    private boolean mayHoldGraph(ObjectId commit) throws IOException {
        try (CommitReader commits = new CommitReader(repo, key.id())) {
            return !commits.tree(commit).files().isEmpty();
        } catch (MissingObjectException | CorruptObjectException e) {
            return true;
        }
    }

    /**
     * Numbers the commits from the head's up to the tip. A tip that does not descend from it becomes one new version.
     */
    @Nullable
    Head follow(CommitReader commits, @Nullable Head head, WorkingTree tree, boolean dryRun) throws IOException {
        ObjectId known = headCommit;
        ObjectId seen = repo.tip();
        boolean away = elsewhere().isPresent()
                || (repo.unfinished().isPresent() && repo.ref().equals(Constants.HEAD));
        ObjectId now = known != null && (away || (seen != null && !repo.has(seen))) ? known : seen;
        List<ObjectId> chain = now == null ? List.of() : commits.chain(now, known);
        Head next = chain.isEmpty() ? head : number(commits, head, chain, dryRun);
        if (chain.isEmpty()) {
            record(List.of(), List.of(), dryRun);
        }
        if (now != null && repo.has(now)) {
            noteTip(commits, now, tree);
        }
        tip = seen;
        return next;
    }

    private @Nullable Head number(CommitReader commits, @Nullable Head head, List<ObjectId> chain, boolean dryRun)
            throws IOException {
        ObjectId known = headCommit;
        ObjectId last = chain.get(chain.size() - 1);
        Numbering numbering = numbering(commits, head, 0);
        KeptCommits kept = new KeptCommits(repo);
        boolean jumped = known != null && commits.startsAtRoot(chain);
        if (known == null) {
            numbering.addFromStart(repo.layout().subFolder().isEmpty() ? kept.all() : new TreeMap<>(), last);
        } else {
            for (ObjectId commit : jumped ? List.of(last) : chain) {
                numbering.add(commit);
            }
        }
        Head next = numbering.head();
        if (!dryRun) {
            new Branch(repo).sync();
        }
        if (!dryRun && head != null && known != null) {
            new PushedCommits(key, repo).notice(known, head.version(), chain, commits);
            if (jumped) {
                kept.keep(head.version(), known);
            }
            if (jumped && next != null && next.version() > head.version()) {
                kept.keep(next.version(), last);
            }
        }
        record(numbering.numbered(), numbering.unreadable(), dryRun);
        return next;
    }

    /** Makes the head's commit a version again, with a number above those that were used. */
    Head renumber(CommitReader commits, Head head, long used, boolean dryRun) throws IOException {
        Numbering numbering = numbering(commits, head, used);
        ObjectId commit = requireNonNull(headCommit);
        numbering.add(commit);
        if (!dryRun) {
            new KeptCommits(repo).keep(requireNonNull(numbering.head()).version(), commit);
        }
        record(numbering.numbered(), numbering.unreadable(), dryRun);
        return requireNonNull(numbering.head());
    }

    private Numbering numbering(CommitReader commits, @Nullable Head head, long used) throws IOException {
        boolean rolledBack = head != null
                && head.standing().activeVersion() != head.version()
                && versions.isRolledBack(head.standing().activeVersion());
        return new Numbering(
                key.id(),
                commits,
                new ActivationRules(commits, new ActiveTags(repo), head == null ? null : headCommit, rolledBack),
                head,
                used);
    }

    /**
     * Tags what is active, unless a clone would work it out. This is after the commit point, and a load makes up for a
     * failure.
     */
    void tagActive(Entry head) {
        long active = head.standing().activeVersion();
        try (CommitReader commits = new CommitReader(repo, key.id())) {
            ObjectId commit = requireNonNull(headCommit);
            String name = active == 0
                    ? ActiveTags.NONE
                    : ActiveTags.nameOf(
                            active == head.version()
                                    ? commit
                                    : versions.find(active).commit());
            CommitMessage message = CommitMessage.read(commits.commit(commit));
            boolean inCommit = message.made(head.version())
                    ? message.active().orElse(head.version()) == active
                    : active == head.version() && head.isCommit();
            ActiveTags tags = new ActiveTags(repo);
            if (!tags.activeAfter(commit).map(name::equals).orElse(inCommit)) {
                tags.add(commit, name);
            }
        } catch (IOException | HistoryException e) {
            LOG.log(Level.FINE, "A clone would not learn what is active", e);
        }
    }

    private void record(List<VersionIndexEntry> numbered, List<VersionIndexEntry> unreadable, boolean dryRun) {
        versions.add(numbered, unreadable);
        numbered.stream().reduce((earlier, later) -> later).ifPresent(last -> headCommit = last.commit());
        try {
            if (!dryRun) {
                versions.flush();
            }
        } catch (IOException e) {
            LOG.warning("Graph " + key + " is served, but its version index cannot be written: " + Disk.describe(e));
        }
    }

    /** Notes who made the tip, and has new files follow its syntax. */
    private void noteTip(CommitReader commits, ObjectId commit, WorkingTree tree) throws IOException {
        ownTipVersion = CommitMessage.read(commits.commit(commit)).version();
        try {
            commits.tree(commit).files().keySet().stream()
                    .filter(path -> path.startsWith(Slot.Kind.META.stem()))
                    .findAny()
                    .flatMap(Syntax::ofFile)
                    .ifPresent(tree::writeAs);
        } catch (MissingObjectException e) {
            LOG.log(Level.FINE, "A load that may write will make the tree again", e);
        }
    }
}
