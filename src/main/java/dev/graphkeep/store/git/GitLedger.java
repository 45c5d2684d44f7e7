package dev.graphkeep.store.git;

import static java.util.Objects.requireNonNull;

import dev.graphkeep.disk.Crew;
import dev.graphkeep.disk.Disk;
import dev.graphkeep.document.Syntax;
import dev.graphkeep.graph.Graph;
import dev.graphkeep.graph.change.Delta;
import dev.graphkeep.history.Entry;
import dev.graphkeep.history.Event;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.history.Head;
import dev.graphkeep.history.HistoryException;
import dev.graphkeep.history.Position;
import dev.graphkeep.history.Snapshot;
import dev.graphkeep.history.Standing;
import dev.graphkeep.journal.Journal;
import dev.graphkeep.journal.Line;
import dev.graphkeep.store.StoreException;
import dev.graphkeep.store.folder.Ledger;
import dev.graphkeep.store.folder.LockHeldException;
import dev.graphkeep.store.folder.Recovery;
import dev.graphkeep.store.tree.Meta;
import dev.graphkeep.store.tree.Slot;
import dev.graphkeep.store.tree.TreeRules;
import dev.graphkeep.store.tree.WorkingTree;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.eclipse.jgit.lib.ObjectId;
import org.jspecify.annotations.Nullable;

/** A graph's history in a Git repository. A save is committed once the branch points at its commit, durably. */
final class GitLedger implements Ledger {

    private final GraphKey key;
    private final Repo repo;
    private final VersionIndex versions;
    private final Committer committer;
    private final RepositoryCheck check;

    private final BranchVersions branch;
    private final PushedCommits pushes;
    private final GitWorkingTree files;
    private final GitHistory history;
    private final PrunedCommits pruned;
    private final ExternalEdits externalEdits;

    /** The head's entry, as this ledger last gave or wrote it. */
    private @Nullable Entry newest;

    private boolean indexMayLag;
    private boolean pushedOntoResidue;

    GitLedger(GraphKey key, Repo repo, ExternalEdits externalEdits, Crew crew) {
        this.externalEdits = externalEdits;
        this.files = new GitWorkingTree(key, repo);

        this.key = key;
        this.repo = repo;
        this.versions = new VersionIndex(repo.privateFolder());
        this.committer = new Committer(key, repo, externalEdits, crew);
        this.branch = new BranchVersions(key, repo, versions);
        this.pushes = new PushedCommits(key, repo);
        this.history = new GitHistory(key, repo, versions);
        this.pruned = new PrunedCommits(key, repo, versions, crew);
        this.check = new RepositoryCheck(key, repo);
    }

    @Override
    public Path privateFolder() {
        return repo.privateFolder();
    }

    @Override
    public Set<String> ownNames() {
        return Set.of(".git");
    }

    @Override
    public List<String> otherTrackedFiles() throws IOException {
        return files.otherTrackedFiles(branch.tip());
    }

    @Override
    public List<String> otherHistories() throws IOException {
        return history.others();
    }

    @Override
    public TreeRules treeRules() {
        return new TreeRules(new IgnoredFiles(key, repo), true);
    }

    @Override
    public void checkUsable() throws IOException {
        new WorkingTree(repo.folder(), key.id(), Syntax.JSON).readMeta();
        if (!repo.exists() && Files.exists(repo.folder().resolve(Journal.FILE))) {
            throw new StoreException.Refused(
                    "Graph \"" + key.id()
                            + "\" belongs to the filesystem store. Set GRAPH_STORE=fs, or move it: bin/graphkeep copy --from fs:<GRAPH_DATA_PATH> --to git:<new folder>");
        }
        if (versions.isEmpty() && Journal.isKeptIn(repo.folder())) {
            throw StoreException.Refused.journalInRepository(key);
        }
        check.run();
    }

    @Override
    public void checkSettings() throws IOException {
        check.run();
    }

    @Override
    public Optional<Entry> peek() throws IOException {
        Optional<VersionIndexEntry> last = versions.peek();
        return last.isPresent() && isTip(last.get().commit()) ? last.map(VersionIndexEntry::entry) : Optional.empty();
    }

    @Override
    public @Nullable Head load(WorkingTree tree, long synced, Recovery recovery) throws IOException {
        if (recovery.mayWrite()) {
            repo.prepare();
        }
        long used = Math.max(synced, lastServed());
        branch.startFrom(null);
        newest = null;
        pushedOntoResidue = false;
        if (!repo.exists()) {
            return null;
        }
        recovery.source("repository", 0);
        VersionIndexEntry last = versions.load(recovery).orElse(null);
        try (CommitReader commits = new CommitReader(repo, key.id())) {
            Head head = last == null ? null : Head.of(last.entry(), graphOf(last, synced, recovery));
            branch.startFrom(last == null ? null : last.commit());
            head = branch.follow(commits, head, tree, recovery.isDryRun());
            if (head != null && head.version() < used && versions.unreadable().isEmpty()) {
                recovery.found(
                        VersionIndex.NAME + ": it ends before version " + used + ", so the numbers go on from there");
                head = branch.renumber(commits, head, used, recovery.isDryRun());
            }
            if (head == null && !versions.unreadable().isEmpty()) {
                versions.unreadable().get(versions.unreadable().size() - 1).requireReadable();
            }
            indexMayLag = head != null && isOursToCheckOut() && (!holdsEdits() || synced < head.version());
            return head;
        }
    }

    /** The version that this process last served, unless the repository is another one by now. */
    private long lastServed() throws IOException {
        ObjectId commit = branch.headCommit();
        return newest != null && commit != null && repo.exists() && repo.has(commit) ? newest.version() : 0;
    }

    /**
     * Where the head's objects cannot be made again, the index's changes give the same graph, and the next save writes
     * it whole.
     */
    private Graph graphOf(VersionIndexEntry last, long synced, Recovery recovery) throws IOException {
        ObjectId tip = repo.tip();
        if (recovery.mayWrite()
                && (synced < last.entry().version()
                        || committer.hasLostObjects(PrunedCommits.WINDOW)
                        || (tip != null && !repo.has(tip))
                        || new CommitObjects(repo).missingFrom(last.commit()).isPresent())) {
            pruned.restore(last, recovery);
            committer.forgetCommits();
        }
        try {
            return history.fromCommit(last);
        } catch (HistoryException.Unreadable e) {
            recovery.found(String.valueOf(e.getMessage()));
            recovery.source("version index", 0);
            committer.doubtObjects();
            return history.fromIndex(last, e);
        }
    }

    @Override
    public boolean hasLostCommits(boolean thorough) throws IOException {
        return committer.hasLostObjects(thorough ? PrunedCommits.WINDOW : 1);
    }

    /** Whether Graphkeep made the tip in this working tree, as opposed to Git bringing it here. */
    private boolean isOursToCheckOut() throws IOException {
        ObjectId tip = branch.tip();
        return tip != null
                && branch.ownTipVersion().isPresent()
                && new Reflog(repo).arrivalOf(tip) != Reflog.Arrival.IN_WORKING_TREE;
    }

    @Override
    public void checkOutPushes(long published, Recovery recovery) throws IOException {
        ObjectId tip = branch.tip();
        if (tip != null && pushes.isPending()) {
            long version = versions.peek().map(last -> last.entry().version()).orElse(0L);
            pushedOntoResidue = pushes.checkOut(tip, version, published, recovery);
        }
    }

    @Override
    public void loaded(Head head, WorkingTree tree, Recovery recovery) throws IOException {
        newest = head.entry();
        if (branch.tip() == null && branch.elsewhere().isEmpty()) {
            recovery.found(repo.ref() + ": it names no commit");
            if (recovery.mayWrite()) {
                branch.mend();
            }
        }
        ObjectId commit = branch.tip();
        if (commit != null && recovery.mayWrite()) {
            files.recoverIndex(commit, indexMayLag, externalEdits);
            branch.tagActive(head.entry());
        }
    }

    @Override
    public boolean hasNewlyStagedFiles() throws IOException {
        return files.hasNewlyStagedFiles(branch.tip());
    }

    @Override
    public boolean wasEmptied(Slot.Kind kind) throws IOException {
        return files.wasEmptied(kind);
    }

    @Override
    public boolean holdsEdits() {
        return externalEdits == ExternalEdits.HOLD;
    }

    @Override
    public List<String> uncommitted(List<String> paths) throws IOException {
        return files.uncommitted(branch.tip(), paths);
    }

    @Override
    public boolean isCurrent() throws IOException {
        return isTip(branch.tip()) && versions.isCurrent();
    }

    /** A branch that cannot be read is left to a load, which first checks the set-up and so can name the cause. */
    private boolean isTip(@Nullable ObjectId commit) {
        try {
            return Objects.equals(repo.tip(), commit);
        } catch (IOException e) {
            return false;
        }
    }

    @Override
    public Optional<Head> catchUp(Head head, WorkingTree tree) throws IOException {
        Optional<List<Line>> added = repo.tip() == null ? Optional.empty() : versions.addedAfter(head.entry());
        if (added.isEmpty()) {
            return Optional.empty();
        }
        Head caughtUp = head;
        for (Line line : added.get()) {
            caughtUp = Head.after(
                    caughtUp,
                    line.entry(),
                    Delta.applying(caughtUp.graph(), line.changes()).after());
            branch.headMovedTo(VersionIndexEntry.read(line).commit());
        }
        try (CommitReader commits = new CommitReader(repo, key.id())) {
            ObjectId indexed = branch.headCommit();
            caughtUp = branch.follow(commits, caughtUp, tree, false);
            newest = requireNonNull(caughtUp).entry();
            if (!Objects.equals(branch.headCommit(), indexed)) {
                branch.tagActive(newest);
            }
            return pushes.isPending() ? Optional.empty() : Optional.of(caughtUp);
        }
    }

    @Override
    public Predicate<Slot> writtenSince(long version, Head head) throws IOException {
        return pushedOntoResidue
                        || (branch.ownTipVersion().equals(OptionalLong.of(head.version())) && isOursToCheckOut())
                ? Ledger.super.writtenSince(version, head)
                : slot -> false;
    }

    @Override
    public boolean isPublished(Head head, Meta meta) {
        return branch.ownTipVersion().orElse(meta.version()) == meta.version();
    }

    @Override
    public Optional<StoreException> busy() throws IOException {
        if (!repo.exists()) {
            return Optional.empty();
        }
        Optional<String> unfinished = repo.unfinished();
        return (unfinished.isPresent() ? unfinished : branch.elsewhere()).map(reason -> Repo.busy(key, reason));
    }

    @Override
    public boolean isBeingChanged() throws IOException {
        return repo.lockOn(repo.index()).seemsHeldByAnother() || repo.awaitsCommitMessage();
    }

    @Override
    public void requireUnlocked() throws IOException {
        if (repo.awaitsCommitMessage()) {
            throw new LockHeldException(Repo.busy(key, "a git commit is waiting for its message"));
        }
        if (repo.lockOn(repo.index()).seemsHeldByAnother()) {
            throw GitLock.indexHeld(key);
        }
        if (repo.exists() && repo.lockOn(repo.fileOf(repo.ref())).seemsHeldByAnother()) {
            throw GitLock.refHeld(repo.fileOf(repo.ref()));
        }
    }

    @Override
    public List<String> damage() {
        return versions.unreadable().stream().reduce((earlier, later) -> later).stream()
                .flatMap(last -> last.flaw().stream()
                        .map(flaw -> flaw.getKey() + ": in commit "
                                + last.commit().name().substring(0, 12) + ", " + flaw.getValue()))
                .toList();
    }

    @Override
    public long lastNumberUsed() {
        return versions.unreadable().stream()
                .mapToLong(each -> each.entry().version())
                .max()
                .orElse(0);
    }

    @Override
    public List<Path> replacedByCommit() throws IOException {
        return List.of(repo.fileOf(repo.ref()), repo.index());
    }

    @Override
    public Appended append(Event event, Delta delta, List<WorkingTree.Edit> edits, WorkingTree tree)
            throws IOException {
        versions.flush();
        if (!event.entry().isCommit()) {
            versions.append(List.of(VersionIndexEntry.of(event, requireNonNull(branch.headCommit()))));
            newest = event.entry();
            branch.tagActive(event.entry());
            return Appended.DONE;
        }
        check.checkFiles(edits.stream().map(WorkingTree.Edit::path).toList());
        PendingRefUpdate update = committer.commit(
                branch.tip(),
                Objects.equals(branch.tip(), branch.headCommit()),
                newest == null ? Standing.NEW : newest.standing(),
                Head.of(event.entry(), delta.after()),
                edits,
                tree);
        versions.add(
                Stream.concat(versions.unreadable().stream(), Stream.of(VersionIndexEntry.of(event, update.commit())))
                        .toList(),
                List.of());
        newest = event.entry();
        branch.committed(update.commit(), event.entry().version());
        return new Appended() {
            @Override
            public void finish() throws IOException {
                versions.flush();
                update.finish();
            }

            @Override
            public void close() {
                update.close();
            }
        };
    }

    @Override
    public void settled(Snapshot snapshot) throws IOException {
        Disk.syncFolder(repo.layout().gitFolder());
        repo.shareWithin(repo.privateFolder());
        new Packer(repo).packIfDue();
    }

    @Override
    public Snapshot read(long version) throws IOException {
        return history.read(version);
    }

    @Override
    public List<Entry> versions(long before, int limit) throws IOException {
        return versions.versions(before, limit);
    }

    @Override
    public List<Event> log(Position after, Position last, int limit) throws IOException {
        return versions.log(after, last, limit);
    }

    @Override
    public List<String> verify() throws IOException {
        return repo.exists() ? history.verify() : List.of();
    }

    @Override
    public Map<Long, String> seals(long before, int limit) throws IOException {
        return versions.commitIds(before, limit);
    }
}
