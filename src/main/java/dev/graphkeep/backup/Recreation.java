package dev.graphkeep.backup;

import static java.util.Objects.requireNonNull;

import dev.graphkeep.graph.Graph;
import dev.graphkeep.graph.change.Delta;
import dev.graphkeep.history.Entry;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.history.Head;
import dev.graphkeep.history.Outline;
import dev.graphkeep.history.Snapshot;
import dev.graphkeep.history.Standing;
import dev.graphkeep.journal.Journal;
import dev.graphkeep.journal.Line;
import dev.graphkeep.journal.Lines;
import dev.graphkeep.journal.Replay;
import dev.graphkeep.journal.TornWrite;
import dev.graphkeep.store.Deadline;
import dev.graphkeep.store.GraphStore;
import java.io.IOException;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Appends a tier's entries to a graph in a store, as they were. Versions that the tier cannot give exactly are left
 * out.
 */
final class Recreation {
    private final GraphStore store;
    private final GraphKey key;
    private final Supplier<Deadline> deadline;
    private final Replay replay;
    private final Set<Long> versions = new HashSet<>(Set.of(0L));
    private @Nullable Head head;

    /** {@code head} is the store's, which must be one of the tier's entries, or null. */
    Recreation(GraphStore store, GraphKey key, @Nullable Head head, Supplier<Deadline> deadline) {
        this.store = store;
        this.key = key;
        this.head = head;
        this.deadline = deadline;
        this.replay = new Replay(Snapshot.unsaved(key.id()), Journal.FILE, TornWrite.SKIP);
    }

    /** Appends the lines that the store lacks, up to {@code last}, and returns the new head. */
    Head through(Lines lines, Line last) throws IOException {
        boolean exact = true;
        for (Line line = lines.from(0); line != null && line.start() < last.end(); line = lines.from(line.end())) {
            int losses = replay.lost().size();
            replay.apply(line);
            exact = line.isCheckpoint() || (exact && replay.lost().size() == losses);
            if (exact) {
                add(line.entry());
            }
        }
        if (!exact) {
            addSalvaged(last.entry());
        }
        return requireNonNull(head);
    }

    /** What was left out, in words. */
    List<String> lost() {
        return replay.lost();
    }

    /** What could be pieced together is not the version that had its number, so it gets the next. */
    private void addSalvaged(Entry last) {
        Standing standing = last.standing();
        long version = last.version() + 1;
        add(Entry.commit(
                last.version(),
                version,
                Delta.between(graph(), replay.graph()),
                last.byline(),
                standing.activeVersion() == last.version() ? standing.withActive(version) : standing));
    }

    private Graph graph() {
        return head == null ? Graph.empty(key.id()) : head.graph();
    }

    private void add(Entry entry) {
        versions.add(entry.version());
        if (head == null || entry.position().isAfter(head.entry().position())) {
            head = store.append(key, head, fitted(entry), Delta.between(graph(), replay.graph()), deadline.get());
        }
    }

    /**
     * An entry made true of what is restored. A filter changes the counts, a lost version loses its tags, and if the
     * active one is lost, none is.
     */
    private Entry fitted(Entry entry) {
        Standing standing =
                entry.standing().withTags(tags -> tags.values().removeIf(tag -> !versions.contains(tag.version())));
        return new Entry(
                entry.position(),
                head == null ? 0 : head.version(),
                entry.byline().inCopyWith(versions::contains),
                entry.summary(),
                Outline.of(replay.graph(), entry.outline().updatedAt()),
                versions.contains(standing.activeVersion()) ? standing : standing.withActive(0),
                entry.mergedFrom());
    }
}
