package dev.graphkeep.remote;

import dev.graphkeep.graph.Graph;
import dev.graphkeep.graph.change.Change;
import dev.graphkeep.graph.change.Delta;
import dev.graphkeep.graph.merge.GraphMerge;
import dev.graphkeep.graph.merge.Resolutions;
import dev.graphkeep.graph.merge.Versions;
import dev.graphkeep.history.Entry;
import dev.graphkeep.history.HistoryException;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.eclipse.jgit.lib.ObjectId;

/**
 * Recognises a graph's versions in the repository by their content, which unlike a commit's id outlasts a squash or a
 * rebase.
 */
record OwnVersions(GraphSync sync) {
    private static final int MOST_COMPARED = 1000;
    private static final int MOST_MERGED = 200;

    /** A commit and a version with the same content. */
    record Match(ObjectId commit, long version, Graph content) {}

    private Stream<Entry> between(long oldest, long newest) {
        return sync.round
                .store
                .newestFirst(sync.key)
                .dropWhile(entry -> entry.version() > newest)
                .takeWhile(entry -> entry.version() >= oldest);
    }

    Optional<Graph> content(long version) {
        try {
            return Optional.of(
                    sync.shared(sync.round.store.read(sync.key, version).graph()));
        } catch (HistoryException e) {
            return Optional.empty();
        }
    }

    /** The newest version in a range whose content one of the commits has. */
    Optional<Match> equalToAny(List<ObjectId> commits, long oldest, long newest) throws IOException {
        Map<ObjectId, Graph> contents = new LinkedHashMap<>();
        for (ObjectId commit : commits) {
            sync.contentAt(commit).ifPresent(content -> contents.put(commit, content));
        }
        for (Entry entry : between(oldest, newest).limit(MOST_COMPARED).toList()) {
            Optional<Match> match = Optional.of(entry.outline())
                    .filter(ours -> contents.values().stream()
                            .anyMatch(theirs -> theirs.nodes().size() == ours.nodeCount()
                                    && theirs.edges().size() == ours.edgeCount()))
                    .flatMap(any -> content(entry.version()))
                    .flatMap(version -> contents.entrySet().stream()
                            .filter(each -> each.getValue().equals(version))
                            .findFirst())
                    .map(each -> new Match(each.getKey(), entry.version(), each.getValue()));
            if (match.isPresent()) {
                return match;
            }
        }
        return Optional.empty();
    }

    /** Whether the repository's content has every change that a version made to a base, beside any others. */
    static boolean includes(Graph theirs, Graph version, Graph base) {
        GraphMerge.Result merged = GraphMerge.of(base, version, theirs, Versions.Side.THEIRS, Resolutions.NONE);
        return merged.conflicts().isEmpty() && !GraphSync.differ(theirs, merged.graph());
    }

    /**
     * The oldest of the recent versions up to a match that have its content, so that what was done and undone since
     * counts.
     */
    long firstLike(Match match) {
        return between(1, match.version())
                .limit(MOST_MERGED)
                .map(Entry::version)
                .filter(version -> content(version).equals(Optional.of(match.content())))
                .reduce(match.version(), Math::min);
    }

    /**
     * Of the versions in a range that the repository's content includes, the one that leaves least of it unexplained.
     */
    Optional<Long> closestIncludedIn(Graph theirs, Graph base, long oldest, long newest) {
        Optional<Long> closest = Optional.empty();
        long least = distance(base, theirs);
        for (Entry entry : between(oldest, newest).limit(MOST_MERGED).toList()) {
            Graph version = content(entry.version()).orElse(base);
            long distance = distance(version, theirs);
            if (distance < least && includes(theirs, version, base)) {
                closest = Optional.of(entry.version());
                least = distance;
            }
        }
        return closest;
    }

    /** How many things differ. */
    static long distance(Graph one, Graph other) {
        return Delta.between(one, other).changes().stream()
                .mapToLong(change -> change instanceof Change.PatchNode patch
                        ? patch.patch().toJson().size()
                        : 1)
                .sum();
    }
}
