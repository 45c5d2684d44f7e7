package dev.graphkeep.graph.merge;

import com.fasterxml.jackson.databind.JsonNode;
import dev.graphkeep.graph.Graph;
import dev.graphkeep.graph.change.Delta;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The three graphs of a merge, and the nodes and edges that either side changed. */
record Ancestry(Delta ours, Delta theirs) {
    static Ancestry of(Graph base, Graph ours, Graph theirs) {
        return new Ancestry(Delta.between(base, ours), Delta.between(base, theirs));
    }

    Graph graph(Versions.Side side) {
        return switch (side) {
            case BASE -> ours.before();
            case OURS -> ours.after();
            case THEIRS -> theirs.after();
        };
    }

    Versions versions(Function<Graph, @Nullable JsonNode> part) {
        return new Versions(part.apply(ours.before()), part.apply(ours.after()), part.apply(theirs.after()));
    }

    Versions at(Place place) {
        return versions(graph -> Places.get(graph, place));
    }

    /** Sorted. */
    List<String> nodeIds() {
        return union(Delta::nodeIds);
    }

    /** Sorted. */
    List<String> edgeIds() {
        return union(Delta::edgeIds);
    }

    private List<String> union(Function<Delta, Set<String>> ids) {
        return Stream.of(ours, theirs)
                .map(ids)
                .flatMap(Set::stream)
                .distinct()
                .sorted()
                .toList();
    }
}
