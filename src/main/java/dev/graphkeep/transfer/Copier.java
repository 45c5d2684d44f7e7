package dev.graphkeep.transfer;

import dev.graphkeep.graph.Graph;
import dev.graphkeep.history.Byline;
import dev.graphkeep.history.Entry;
import dev.graphkeep.history.GraphKey;
import dev.graphkeep.history.Head;
import dev.graphkeep.history.HistoryException;
import dev.graphkeep.history.Position;
import dev.graphkeep.history.Snapshot;
import dev.graphkeep.store.Deadline;
import dev.graphkeep.store.GraphStore;
import dev.graphkeep.store.Walk;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Copies the entries that a target lacks, as they are, and then compares the two stores. */
public final class Copier {
    private final GraphStore source;
    private final GraphStore target;
    private final Duration lockTimeout;
    private final Consumer<String> progress;

    public Copier(GraphStore source, GraphStore target, Duration lockTimeout, Consumer<String> progress) {
        this.source = source;
        this.target = target;
        this.lockTimeout = lockTimeout;
        this.progress = progress;
    }

    /**
     * What copying one graph did.
     *
     * @param versions how many versions were new to the target
     * @param head the version that both are now at
     * @param gaps the versions that the source could not give
     */
    public record Copied(int versions, long head, List<String> gaps) {}

    /** Copies one graph, as far as the head that it has when the copy starts. */
    public Copied copy(GraphKey key) {
        Head end = source.head(key).orElseThrow(() -> HistoryException.NotFound.graph(key));
        Head copied = target.head(key).orElse(null);
        if (copied != null && copied.standing().redactions() < end.standing().redactions()) {
            eraseUnredacted(key, copied);
            copied = null;
        }
        Walk walk = walkFrom(source, key, copied);
        if (copied != null) {
            requireSharedHistory(key, copied);
        }
        Head start = copied;
        Set<Long> versions = new HashSet<>();
        while (copied == null || end.entry().position().isAfter(copied.entry().position())) {
            Walk.Step step = walk.next()
                    .orElseThrow(() -> new TransferException("Graph " + key + " was purged while it was being copied"));
            progress.accept("Copying " + key + ": version " + step.entry().version() + " of " + end.version());
            Byline byline = step.entry()
                    .byline()
                    .inCopyWith(version ->
                            target.versions(key, version + 1, 1).stream().anyMatch(kept -> kept.version() == version));
            copied =
                    target.append(key, copied, step.entry().withByline(byline), step.delta(), Deadline.in(lockTimeout));
            if (step.entry().isCommit()) {
                versions.add(step.entry().version());
            }
        }
        List<String> gaps = new ArrayList<>(walk.gaps());
        compare(key, start == null ? 0 : start.version(), end, copied, versions, gaps);
        return new Copied(versions.size(), end.version(), gaps);
    }

    /** A copy from before a redaction is made anew, unless that would lose a version that only it has. */
    private void eraseUnredacted(GraphKey key, Head copied) {
        Set<List<Object>> kept = source.newestFirst(key).map(Copier::identity).collect(Collectors.toSet());
        if (!target.newestFirst(key).map(Copier::identity).allMatch(kept::contains)) {
            throw new TransferException("Graph " + key
                    + " has been redacted since it was copied, and the copy has versions that the source lacks. "
                    + "The target was left as it is; redact it there too, or purge it and copy again");
        }
        progress.accept("Copying " + key + " anew, since it has been redacted");
        target.purge(key, copied, Deadline.in(lockTimeout));
    }

    private static List<Object> identity(Entry commit) {
        return List.of(commit.version(), commit.byline().time());
    }

    private static Walk walkFrom(GraphStore store, GraphKey key, @Nullable Head head) {
        return head == null
                ? new Walk(store, key, Position.START, Graph.empty(key.id()))
                : new Walk(store, key, head.entry().position(), head.graph());
    }

    /** The target's newest entry must be one of the source's: the same position, time and content. */
    private void requireSharedHistory(GraphKey key, Head copied) {
        Position at = copied.entry().position();
        try {
            if (source.read(key, at.version()).graph().equals(copied.graph())
                    && source.entry(key, at).filter(copied.entry()::isSameAs).isPresent()) {
                return;
            }
        } catch (HistoryException.Pruned e) {
            if (mayContinue(key, copied)) {
                return;
            }
        } catch (HistoryException.NotFound e) {
            throw diverged(key, at);
        } catch (HistoryException e) {
            throw new TransferException(
                    "Graph " + key + " cannot be compared with the target's copy. " + e.getMessage());
        }
        throw diverged(key, at);
    }

    /**
     * With that entry pruned, all that can be asked is that the source's next is later, and that no shared number
     * differs.
     */
    private boolean mayContinue(GraphKey key, Head copied) {
        boolean later = source.newestFirst(key)
                .takeWhile(entry -> entry.version() > copied.version())
                .reduce((newer, older) -> older)
                .filter(next ->
                        !next.byline().time().isBefore(copied.entry().byline().time()))
                .isPresent();
        return later
                && source.versions(key, copied.version() + 1, 1).stream()
                        .allMatch(kept -> target.versions(key, kept.version() + 1, 1).stream()
                                .allMatch(copy -> copy.version() != kept.version() || copy.isSameAs(kept)));
    }

    private static TransferException diverged(GraphKey key, Position at) {
        return new TransferException("The history of graph " + key + " has diverged: the target's version " + at
                + " is not the source's. The target was left as it is");
    }

    private void compare(GraphKey key, long after, Head end, Head copied, Set<Long> appended, List<String> gaps) {
        if (!copied.entry().isSameAs(end.entry())
                || !copied.standing().equals(end.standing())
                || !copied.graph().equals(end.graph())) {
            throw mismatch(key, end.version());
        }
        source.newestFirst(key)
                .map(Entry::version)
                .filter(version -> version <= end.version())
                .takeWhile(version -> version > after)
                .forEach(version -> {
                    progress.accept("Comparing " + key + ": version " + version);
                    compareVersion(key, version, appended.contains(version)).ifPresent(gaps::add);
                });
    }

    /** Returns why the source cannot give the version, if it cannot. */
    private Optional<String> compareVersion(GraphKey key, long version, boolean appended) {
        Snapshot original;
        try {
            original = source.read(key, version);
        } catch (HistoryException e) {
            return Optional.ofNullable(e.getMessage());
        }
        if (!appended) {
            return Optional.of("version " + version + ", whose files were missing when the source first read it");
        }
        Snapshot copy = target.read(key, version);
        if (!copy.graph().equals(original.graph()) || !copy.updatedAt().equals(original.updatedAt())) {
            throw mismatch(key, version);
        }
        return Optional.empty();
    }

    private static TransferException mismatch(GraphKey key, long version) {
        return new TransferException("Version " + version + " of graph " + key
                + " does not read back from the target as it does from the source");
    }
}
