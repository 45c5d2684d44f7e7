package dev.graphkeep.store.git;

import dev.graphkeep.graph.Graph;
import dev.graphkeep.graph.change.Delta;
import dev.graphkeep.history.Author;
import dev.graphkeep.history.Byline;
import dev.graphkeep.history.Entry;
import dev.graphkeep.history.Event;
import dev.graphkeep.history.Head;
import dev.graphkeep.history.Standing;
import dev.graphkeep.store.tree.Meta;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import org.eclipse.jgit.lib.ObjectId;
import org.eclipse.jgit.lib.PersonIdent;
import org.jspecify.annotations.Nullable;

/**
 * Gives version numbers to commits that the index does not have yet. Real histories repeat and lower the number in the
 * meta file, so a commit's version is the greater of that and its predecessor's plus one.
 */
final class Numbering {
    private final String graphId;
    private final CommitReader commits;
    private final ActivationRules activation;
    private final List<VersionIndexEntry> numbered = new ArrayList<>();
    private final List<VersionIndexEntry> unreadable = new ArrayList<>();
    private @Nullable Head head;
    private long version;

    /** Continues from a head, or from nothing. No number up to {@code used} is given out. */
    Numbering(String graphId, CommitReader commits, ActivationRules activation, @Nullable Head head, long used) {
        this.activation = activation;
        this.graphId = graphId;
        this.commits = commits;
        this.head = head;
        this.version = Math.max(used, head == null ? 0 : head.version());
    }

    /** Numbers a whole history, by way of the commits that are known to have had certain numbers. */
    void addFromStart(SortedMap<Long, ObjectId> kept, ObjectId tip) throws IOException {
        ObjectId at = null;
        for (Map.Entry<Long, ObjectId> known : kept.entrySet()) {
            List<ObjectId> chain = route(at, known.getValue(), known.getKey());
            for (ObjectId commit : chain.subList(0, Math.max(0, chain.size() - 1))) {
                add(commit);
            }
            if (!chain.isEmpty() || version < known.getKey()) {
                add(known.getValue(), known.getKey());
            }
            at = known.getValue();
        }
        for (ObjectId commit : route(at, tip, Long.MAX_VALUE)) {
            add(commit);
        }
    }

    /**
     * The commits to number on the way to one. After a jump, they start at the first that was saved with a number still
     * free.
     */
    private List<ObjectId> route(@Nullable ObjectId from, ObjectId to, long below) throws IOException {
        List<ObjectId> chain = commits.chain(to, from);
        if (from == null || !commits.startsAtRoot(chain)) {
            return chain;
        }
        int start = 0;
        for (; start < chain.size() - 1; start++) {
            long saved = CommitMessage.read(commits.commit(chain.get(start)))
                    .version()
                    .orElse(0);
            if (saved > version && saved < below) {
                break;
            }
        }
        return chain.subList(start, chain.size());
    }

    void add(ObjectId id) throws IOException {
        add(id, 0);
    }

    private void add(ObjectId id, long least) throws IOException {
        if (version > 0 && commits.isAboutSomethingElse(id)) {
            return;
        }
        CommitReader.Contents contents = commits.read(id);
        if (version == 0 && !contents.hasMetaFile()) {
            // The repository was about something else so far.
            return;
        }
        CommitMessage message = CommitMessage.read(contents.commit());
        // A partial clone lacks old meta files.
        long claimed =
                contents.meta().map(Meta::version).orElse(message.version().orElse(0));
        version = Math.max(Math.max(version + 1, least), claimed);
        Graph before = head == null ? Graph.empty(graphId) : head.graph();
        Delta delta = contents.flaw().isPresent()
                ? Delta.none(before)
                : Delta.between(before, contents.inspection().graph());
        Entry entry = Entry.found(head == null ? null : head.entry(), version, delta, byline(contents, message));
        Standing standing = head == null ? Standing.NEW : head.standing();
        entry = entry.withStanding(
                        contents.flaw().isPresent() ? standing : activation.after(contents.commit(), entry, standing))
                .withMergedFrom(message.made(version) ? message.mergedFrom() : null);
        unreadable.add(new VersionIndexEntry(new Event(entry, delta.changes()), id.copy(), contents.flaw()));
        if (contents.flaw().isEmpty()) {
            numbered.addAll(unreadable);
            unreadable.clear();
            head = withTaggedMove(Head.of(entry, delta.after()), id.copy());
        }
    }

    private Head withTaggedMove(Head committed, ObjectId id) {
        long active = activation.moveAfter(id).orElse(committed.standing().activeVersion());
        if (active == committed.standing().activeVersion()) {
            return committed;
        }
        Entry move = committed
                .entry()
                .move(
                        committed.standing().withActive(active),
                        new Byline(
                                Author.UNKNOWN,
                                "read from a tag",
                                committed.entry().byline().time()));
        numbered.add(VersionIndexEntry.of(new Event(move, List.of()), id));
        return Head.after(committed, move, committed.graph());
    }

    /** Git keeps whole seconds, so for our own commits the meta file has the better time. */
    private Byline byline(CommitReader.Contents contents, CommitMessage message) {
        PersonIdent author = contents.commit().getAuthorIdent();
        Instant time = contents.meta()
                .filter(meta -> message.made(version))
                .map(Meta::updatedAt)
                .orElse(author == null ? Instant.EPOCH : author.getWhenAsInstant());
        return new Byline(
                author == null ? Author.UNKNOWN : new Author(author.getName(), author.getEmailAddress()),
                message.text(),
                time,
                message.made(version) ? message.receipt() : null);
    }

    /** The last version that could be read. */
    @Nullable
    Head head() {
        return head;
    }

    /** The new lines up to that version. */
    List<VersionIndexEntry> numbered() {
        return numbered;
    }

    /** The commits after it, none of which can be read. */
    List<VersionIndexEntry> unreadable() {
        return unreadable;
    }
}
