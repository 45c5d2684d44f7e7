package dev.graphkeep.graph.merge;

import dev.graphkeep.graph.Graph;
import dev.graphkeep.graph.Problem;
import java.util.Collection;
import java.util.List;

/** What a merged graph must keep to. */
public interface Rules {
    /** The problems that the given nodes and edges bring in, whether the graph has them or has lost them. */
    List<Problem> check(Graph graph, Collection<String> nodeIds, Collection<String> edgeIds);
}
