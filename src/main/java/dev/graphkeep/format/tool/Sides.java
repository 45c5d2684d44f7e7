package dev.graphkeep.format.tool;

import dev.graphkeep.graph.Graph;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** The three graphs of a merge. */
public record Sides(Graph base, Graph ours, Graph theirs) {
    public Sides map(UnaryOperator<Graph> change) {
        return new Sides(change.apply(base), change.apply(ours), change.apply(theirs));
    }

    public Stream<Graph> stream() {
        return Stream.of(base, ours, theirs);
    }
}
