package dev.graphkeep.graph.change;

import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** The parts of a graph that some changes reached, gathered across versions. Not safe for concurrent use. */
public final class Touched {
    private final Set<String> nodeIds = new HashSet<>();
    private final Set<String> edgeIds = new HashSet<>();
    private boolean variables;

    /** Adds the changes of a diff, which names everything that it reaches. */
    public void add(List<Change> changes) {
        for (Change change : changes) {
            if (change instanceof Change.PutNode put) {
                nodeIds.add(put.node().id());
            } else if (change instanceof Change.PatchNode patch) {
                nodeIds.add(patch.id());
            } else if (change instanceof Change.RemoveNode remove) {
                nodeIds.add(remove.id());
            } else if (change instanceof Change.PutEdge put) {
                edgeIds.add(put.edge().id());
            } else if (change instanceof Change.RemoveEdge remove) {
                edgeIds.add(remove.id());
            } else {
                variables |= !(change instanceof Change.SetProperties);
            }
        }
    }

    public Set<String> nodeIds() {
        return Collections.unmodifiableSet(nodeIds);
    }

    public Set<String> edgeIds() {
        return Collections.unmodifiableSet(edgeIds);
    }

    public boolean variables() {
        return variables;
    }
}
