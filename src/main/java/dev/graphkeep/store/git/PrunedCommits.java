package dev.graphkeep.store.git;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.disk.Crew;
import dev.graphkeep.disk.Disk;
import dev.graphkeep.document.Json;
import dev.graphkeep.document.Syntax;
import dev.graphkeep.graph.Graph;
import dev.graphkeep.graph.change.Delta;
import dev.graphkeep.history.Author;
import dev.graphkeep.history.Byline;
import dev.graphkeep.history.Entry;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.history.HistoryException;
import dev.graphkeep.history.Snapshot;
import dev.graphkeep.history.Standing;
import dev.graphkeep.store.folder.Recovery;
import dev.graphkeep.store.tree.Content;
import dev.graphkeep.store.tree.Meta;
import dev.graphkeep.store.tree.Slot;
import java.io.IOException;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.eclipse.jgit.lib.ObjectId;
import org.jspecify.annotations.Nullable;

/**
 * Writes the latest commits again where their objects have gone. {@code git gc --prune=now} removes whatever no ref led
 * to when it looked, which includes the objects of a save that was under way.
 *
 * <p>The version index has each commit's changes, so most come out with the id that they had, and nothing else changes.
 * A tip that does not is replaced by a commit of the same graph, which then becomes a new version.
 */
final class PrunedCommits {
    /** How many of the latest commits are looked after. */
    static final int WINDOW = 64;

    private final GraphKey key;
    private final Repo repo;
    private final VersionIndex versions;
    private final Crew crew;
    private final CommitObjects objects;

    PrunedCommits(GraphKey key, Repo repo, VersionIndex versions, Crew crew) {
        this.key = key;
        this.repo = repo;
        this.versions = versions;
        this.crew = crew;
        this.objects = new CommitObjects(repo);
    }

    /** Mends what it can, and reports what it finds. {@code last} is the head's line. */
    void restore(VersionIndexEntry last, Recovery recovery) throws IOException {
        VersionIndexEntry before = null;
        ObjectId intact = null;
        for (VersionIndexEntry line : versions.latest(WINDOW)) {
            Optional<ObjectId> missing = line.entry().isCommit() && line.flaw().isEmpty()
                    ? objects.missingFrom(line.commit())
                    : Optional.empty();
            if (missing.isPresent()) {
                recovery.found(".git/objects: version " + line.entry().version() + " has lost "
                        + missing.get().name() + ", as to git gc --prune=now");
                recovery.source("version index", 0);
                writeAgain(line, before);
            }
            if (line.entry().isCommit()
                    && (missing.isEmpty() || objects.missingFrom(line.commit()).isEmpty())
                    && (intact == null || before == null || intact.equals(before.commit()))) {
                intact = line.commit();
            }
            before = line;
        }
        ObjectId tip = repo.tip();
        if (tip != null && !tip.equals(last.commit()) && !repo.has(tip)) {
            recovery.found(repo.ref() + ": its commit " + tip.name() + " has gone");
            new Branch(repo).mend(last.commit());
        }
        if (last.commit().equals(repo.tip())
                && objects.missingFrom(last.commit()).isPresent()) {
            replace(last, intact);
        }
    }

    private void writeAgain(VersionIndexEntry line, @Nullable VersionIndexEntry before) throws IOException {
        if (before == null && line.entry().previous() > 0) {
            return;
        }
        try (CommitReader commits = new CommitReader(repo, key.id())) {
            ObjectId parent = before == null ? null : before.commit();
            Optional<CommitReader.Contents> base = parent == null
                    ? Optional.empty()
                    : Optional.of(commits.readVersion(line.entry().previous(), parent));
            Delta delta = Delta.applying(
                    base.map(contents -> contents.inspection().graph()).orElse(Graph.empty(key.id())),
                    line.event().changes());
            Standing standing = before == null ? Standing.NEW : before.entry().standing();
            // A save writes a file plainly. An edit, or a save to a file in someone's own style, is as the tree has it.
            for (boolean fromTree : List.of(false, true)) {
                NewCommit commit = NewCommit.of(
                        repo,
                        parent,
                        commits.tree(parent),
                        line.entry(),
                        standing,
                        files(Snapshot.of(line.entry(), delta.after()), Slot.changedBy(delta), base, fromTree),
                        NewCommit.Extent.CHANGES);
                if (commit.id().equals(line.commit())) {
                    commit.objects().write(List.of(), crew);
                    return;
                }
            }
        } catch (HistoryException.Unreadable e) {
            // Its parent is lost too. The version is still read from the index.
        }
    }

    private void replace(VersionIndexEntry last, @Nullable ObjectId parent) throws IOException {
        Graph graph = versions.replay(Graph.empty(key.id()), last.entry().position());
        Entry entry = Entry.found(
                last.entry(),
                last.entry().version() + 1,
                Delta.none(graph),
                Byline.now(Author.UNKNOWN, "read from the version index"));
        try (CommitReader commits = new CommitReader(repo, key.id())) {
            Optional<CommitReader.Contents> base =
                    parent == null ? Optional.empty() : Optional.of(commits.read(parent));
            Set<Slot> slots = new HashSet<>(Slot.changedBy(Delta.between(Graph.empty(key.id()), graph)));
            slots.add(Slot.VARIABLES);
            NewCommit commit = NewCommit.of(
                    repo,
                    parent,
                    commits.tree(parent),
                    entry,
                    last.entry().standing().withDeleted(false),
                    files(Snapshot.of(entry, graph), slots, base, true),
                    NewCommit.Extent.ANEW);
            commit.objects().write(List.of(), crew);
            new Branch(repo).mend(commit.id());
        }
    }

    /** The files for some slots of a version, under the names that they have in the commit before. */
    private Map<String, Optional<byte[]>> files(
            Snapshot version, Collection<Slot> slots, Optional<CommitReader.Contents> base, boolean fromTree)
            throws IOException {
        Map<Slot, String> paths =
                base.map(contents -> contents.inspection().sound()).orElse(Map.of());
        Syntax syntax = base.map(CommitReader.Contents::syntax).orElse(Syntax.JSON);
        ObjectNode extra =
                base.flatMap(CommitReader.Contents::meta).map(Meta::extra).orElseGet(Json::object);
        Map<String, Optional<byte[]>> files = new HashMap<>();
        for (Slot slot : slots) {
            String path = paths.getOrDefault(slot, slot.newPath(syntax, files::containsKey));
            Optional<Content.Part> part = slot.equals(Slot.VARIABLES) && paths.containsKey(slot)
                    ? Optional.of(new Content.OfVariables(version.graph().variables()))
                    : Content.of(version, slot)
                            .map(found -> found instanceof Meta meta ? meta.withExtra(extra) : found);
            Optional<byte[]> inTree = fromTree ? Disk.read(repo.folder().resolve(path)) : Optional.empty();
            files.put(
                    path,
                    part.map(wanted -> inTree.filter(bytes -> isSame(Content.read(path, bytes, key.id()), wanted))
                            .orElseGet(() -> Syntax.ofFile(path).orElseThrow().write(wanted.toJson()))));
        }
        return files;
    }

    private static boolean isSame(Content found, Content.Part wanted) {
        return found instanceof Content.Part part && Json.same(part.toJson(), wanted.toJson());
    }
}
