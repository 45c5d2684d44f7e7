package dev.graphkeep.service;

import static java.util.Objects.requireNonNull;

import dev.graphkeep.history.GraphKey;
import dev.graphkeep.history.Position;
import dev.graphkeep.history.VersionRef;
import dev.graphkeep.store.GraphStore;
import java.time.Instant;
import java.util.Comparator;
import java.util.Optional;
import java.util.stream.Stream;

/** How a fork and its parent are related, as their histories tell it. */
final class Lineage {
    private final GraphStore store;

    Lineage(GraphStore store) {
        this.store = store;
    }

    /**
     * The newest version that both graphs descend from.
     *
     * @param graph the one of the two that it is a version of
     * @param recordedAt the version of the other that merged it in, or 0 for the fork's starting point
     */
    record Ancestor(GraphKey graph, long version, long recordedAt, Instant time) {}

    /** The source of the latest merge in either direction, or else the fork's first version, which is its base's content. */
    Ancestor ancestor(GraphKey fork, VersionRef forkedFrom) {
        GraphKey parent = fork.sibling(forkedFrom.graph());
        // An earlier merge is of a purged graph that had the same id.
        Instant forked = store.entry(fork, Position.of(1))
                .map(first -> first.byline().time())
                .orElse(Instant.MIN);
        return Stream.concat(
                        lastMerge(parent, fork, forkedFrom.version()).stream(), lastMerge(fork, parent, 1).stream())
                .filter(merge -> !merge.time().isBefore(forked))
                .max(Comparator.comparing(Ancestor::time))
                .orElse(new Ancestor(fork, 1, 0, Instant.EPOCH));
    }

    private Optional<Ancestor> lastMerge(GraphKey into, GraphKey from, long after) {
        return store.find(into).stream()
                .flatMap(listed -> store.newestFirst(into))
                .takeWhile(entry -> entry.version() > after)
                .filter(entry ->
                        entry.mergedFrom() != null && entry.mergedFrom().graph().equals(from.id()))
                .findFirst()
                .map(entry -> new Ancestor(
                        from,
                        requireNonNull(entry.mergedFrom()).version(),
                        entry.version(),
                        entry.byline().time()));
    }
}
