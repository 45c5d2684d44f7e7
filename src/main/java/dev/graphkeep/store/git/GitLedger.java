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
import dev.graphkeep.journal.Journal;
import dev.graphkeep.journal.Line;
import dev.graphkeep.store.StoreException;
import dev.graphkeep.store.folder.Ledger;
import dev.graphkeep.store.folder.Recovery;
import dev.graphkeep.store.tree.Meta;
import dev.graphkeep.store.tree.Slot;
import dev.graphkeep.store.tree.WorkingTree;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Predicate;
import java.util.logging.Logger;
import java.util.stream.Stream;
import org.eclipse.jgit.lib.Constants;
import org.eclipse.jgit.lib.ObjectId;
import org.jspecify.annotations.Nullable;

/** A graph's history in a Git repository. A save is committed once the branch points at its commit, durably. */
final class GitLedger implements Ledger {
    private static final Logger LOG = Logger.getLogger(GitLedger.class.getName());

    private final GraphKey key;
    private final Repo repo;
    private final VersionIndex versions;
    private final Committer committer;
    private final RepositoryCheck check;

    /** Where the branch was when it was last looked at. */
    private volatile @Nullable ObjectId tip;

    /** The commit of the head version. It is the tip, unless that is unreadable or the branch has lost it. */
    private @Nullable ObjectId headCommit;

    /** The number in the tip's meta file, if Graphkeep made the tip and so is the one to put its files in place. */
    private OptionalLong ownTipVersion = OptionalLong.empty();

    private boolean indexMayLag;

    GitLedger(GraphKey key, Repo repo, Crew crew) {

        this.key = key;
        this.repo = repo;
        this.versions = new VersionIndex(repo.privateFolder());
        this.committer = new Committer(key, repo, crew);
        this.check = new RepositoryCheck(key, repo);
    }

    @Override
    public Path privateFolder() {
        return repo.privateFolder();
    }

    @Override
    public void checkUsable() throws IOException {
        new WorkingTree(repo.folder(), key.id(), Syntax.JSON).readMeta();
        if (!repo.exists() && Files.exists(repo.folder().resolve(Journal.FILE))) {
            throw new StoreException.Refused(
                    "Graph \"" + key.id()
                            + "\" belongs to the filesystem store. Set GRAPH_STORE=fs, or move it: bin/graphkeep copy --from fs:<GRAPH_DATA_PATH> --to git:<new folder>");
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
        return last.isPresent() && last.get().commit().equals(repo.tip())
                ? last.map(VersionIndexEntry::entry)
                : Optional.empty();
    }

    @Override
    public @Nullable Head load(WorkingTree tree, long synced, Recovery recovery) throws IOException {
        if (recovery.mayWrite()) {
            repo.prepare();
        }
        tip = null;
        headCommit = null;
        ownTipVersion = OptionalLong.empty();
        if (!repo.exists()) {
            return null;
        }
        recovery.source("repository", 0);
        VersionIndexEntry last = versions.load(recovery).orElse(null);
        try (CommitReader commits = new CommitReader(repo, key.id())) {
            Head head = last == null ? null : Head.of(last.entry(), graphOf(last, commits, recovery));
            headCommit = last == null ? null : last.commit();
            head = number(commits, head, tree, recovery.isDryRun());
            if (head != null && head.version() < synced && versions.unreadable().isEmpty()) {
                recovery.found(
                        VersionIndex.NAME + ": it ends before version " + synced + ", so the numbers go on from there");
                head = renumber(commits, head, synced, recovery.isDryRun());
            }
            if (head == null && !versions.unreadable().isEmpty()) {
                versions.unreadable().get(versions.unreadable().size() - 1).requireReadable();
            }
            indexMayLag = head != null && ownTipVersion.isPresent();
            return head;
        }
    }

    /** Where the head's objects are damaged or gone, the index's changes give the same graph, and the next save writes it whole. */
    private Graph graphOf(VersionIndexEntry last, CommitReader commits, Recovery recovery) throws IOException {
        try {
            return commits.readVersion(last.entry().version(), last.commit())
                    .inspection()
                    .graph();
        } catch (HistoryException.Unreadable e) {
            recovery.found(String.valueOf(e.getMessage()));
            recovery.source("version index", 0);
            committer.doubtObjects();
            return versions.replay(Graph.empty(key.id()), last.entry().position());
        }
    }

    /** Numbers the commits from the head's up to the tip. A tip that does not descend from it becomes one new version. */
    private @Nullable Head number(CommitReader commits, @Nullable Head head, WorkingTree tree, boolean dryRun)
            throws IOException {
        ObjectId known = headCommit;
        ObjectId now =
                known != null && repo.unfinished().isPresent() && repo.ref().equals(Constants.HEAD)
                        ? known
                        : repo.tip();
        Numbering numbering = new Numbering(key.id(), commits, head, 0);
        List<ObjectId> chain = now == null ? List.of() : commits.chain(now, known);
        boolean jumped = known != null
                && !chain.isEmpty()
                && commits.commit(chain.get(0)).getParentCount() == 0;
        for (ObjectId commit : jumped ? chain.subList(chain.size() - 1, chain.size()) : chain) {
            numbering.add(commit);
        }
        if (!chain.isEmpty() && !dryRun) {
            new Branch(repo).sync();
            if (jumped && head != null && repo.jgit().getObjectDatabase().has(requireNonNull(known))) {
                new Branch(repo).keep(head.version(), requireNonNull(known));
            }
        }
        record(numbering, dryRun);
        if (now != null) {
            noteTip(commits, now, tree);
        }
        tip = repo.tip() == null || repo.unfinished().isEmpty() ? now : repo.tip();
        return numbering.head();
    }

    private Head renumber(CommitReader commits, Head head, long used, boolean dryRun) throws IOException {
        Numbering numbering = new Numbering(key.id(), commits, head, used);
        numbering.add(requireNonNull(headCommit));
        record(numbering, dryRun);
        return requireNonNull(numbering.head());
    }

    private void record(Numbering numbering, boolean dryRun) {
        versions.add(numbering.numbered(), numbering.unreadable());
        numbering.numbered().stream().reduce((earlier, later) -> later).ifPresent(last -> headCommit = last.commit());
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
        CommitMessage message = CommitMessage.read(commits.commit(commit));
        ownTipVersion = message.version();
        commits.tree(commit).files().keySet().stream()
                .filter(path -> path.startsWith(Slot.Kind.META.stem()))
                .findAny()
                .flatMap(Syntax::ofFile)
                .ifPresent(tree::writeAs);
    }

    @Override
    public void loaded(Head head, WorkingTree tree, Recovery recovery) throws IOException {
        ObjectId commit = tip;
        GitIndex index = new GitIndex(repo);
        if (commit == null) {
            recovery.found(repo.ref() + ": it names no commit");
            if (recovery.mayWrite()) {
                new Branch(repo).mend(requireNonNull(headCommit));
            }
            commit = recovery.mayWrite() ? headCommit : null;
            tip = commit;
        }
        if (commit != null && recovery.mayWrite()) {
            try (GitLock lock = repo.lockOn(repo.index());
                    CommitReader commits = new CommitReader(repo, key.id())) {
                // No crash may leave a lock that stands in the way of a person's next Git command.
                repo.lockOn(repo.fileOf(repo.ref())).clearIfOurs();
                if (lock.clearIfOurs() && lock.acquire() && (indexMayLag || !index.isReadable())) {
                    index.follow(commit, commits.tree(commit).files());
                }
            }
        }
    }

    @Override
    public boolean isCurrent() throws IOException {
        return Objects.equals(repo.tip(), tip) && versions.isCurrent();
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
            headCommit = VersionIndexEntry.read(line).commit();
        }
        try (CommitReader commits = new CommitReader(repo, key.id())) {
            return Optional.ofNullable(number(commits, caughtUp, tree, false));
        }
    }

    @Override
    public Predicate<Slot> writtenSince(long version, Head head) throws IOException {
        return !ownTipVersion.equals(OptionalLong.of(head.version()))
                ? slot -> false
                : Ledger.super.writtenSince(version, head);
    }

    @Override
    public boolean isPublished(Head head, Meta meta) {
        return ownTipVersion.orElse(meta.version()) == meta.version();
    }

    @Override
    public Optional<StoreException> busy() throws IOException {
        return repo.exists() ? repo.unfinished().map(reason -> Repo.busy(key, reason)) : Optional.empty();
    }

    @Override
    public boolean isBeingChanged() throws IOException {
        return repo.lockOn(repo.index()).seemsHeldByAnother();
    }

    @Override
    public void requireUnlocked() throws IOException {
        if (isBeingChanged()) {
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
            versions.append(List.of(VersionIndexEntry.of(event, requireNonNull(headCommit))));
            return Appended.DONE;
        }
        check.checkFiles(edits.stream().map(WorkingTree.Edit::path).toList());
        PendingRefUpdate update = committer.commit(
                tip, Objects.equals(tip, headCommit), Head.of(event.entry(), delta.after()), edits, tree);
        versions.add(
                Stream.concat(versions.unreadable().stream(), Stream.of(VersionIndexEntry.of(event, update.commit())))
                        .toList(),
                List.of());
        tip = update.commit();
        headCommit = update.commit();
        ownTipVersion = OptionalLong.of(event.entry().version());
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
        new Packer(repo).packIfDue();
    }

    @Override
    public Snapshot read(long version) throws IOException {
        VersionIndexEntry found = versions.find(version);
        found.requireReadable();
        try (CommitReader commits = new CommitReader(repo, key.id())) {
            return Snapshot.of(
                    found.entry(),
                    commits.readVersion(version, found.commit()).inspection().graph());
        }
    }

    @Override
    public List<Entry> versions(long before, int limit) throws IOException {
        return versions.versions(before, limit);
    }

    @Override
    public List<Event> log(Position after, Position last, int limit) throws IOException {
        return versions.log(after, last, limit);
    }

    /** A commit that a person made unreadable long ago is history, and no damage to the store. */
    @Override
    public List<String> verify() throws IOException {
        if (!repo.exists()) {
            return List.of();
        }
        try (CommitReader commits = new CommitReader(repo, key.id())) {
            return versions.verify(line -> {
                try {
                    if (line.flaw().isEmpty()) {
                        commits.readVersion(line.entry().version(), line.commit());
                    }
                    return Optional.empty();
                } catch (HistoryException e) {
                    return Optional.ofNullable(e.getMessage());
                }
            });
        }
    }

    @Override
    public Map<Long, String> seals(long before, int limit) throws IOException {
        return versions.commitIds(before, limit);
    }
}
