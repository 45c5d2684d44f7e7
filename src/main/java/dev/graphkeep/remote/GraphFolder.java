package dev.graphkeep.remote;

import dev.graphkeep.graph.Graph;
import dev.graphkeep.store.tree.Inspection;
import java.util.List;
import java.util.Map;
import org.eclipse.jgit.lib.ObjectId;

/**
 * A graph's folder in one commit.
 *
 * @param files the graph's own files, by their paths in the folder
 * @param flaws why it is no whole graph, a sentence for each file
 */
record GraphFolder(ObjectId tree, Map<String, ObjectId> files, Inspection inspection, List<String> flaws) {
    Graph graph() {
        return inspection.graph();
    }

    boolean isWhole() {
        return flaws.isEmpty();
    }
}
