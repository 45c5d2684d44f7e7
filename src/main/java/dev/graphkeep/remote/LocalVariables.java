package dev.graphkeep.remote;

import com.fasterxml.jackson.databind.JsonNode;
import dev.graphkeep.document.Wildcards;
import dev.graphkeep.graph.Graph;
import dev.graphkeep.graph.Variables;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;

/** The variables that belong to one environment. A sync leaves each side's as they are. */
final class LocalVariables {
    private final Predicate<String> isLocal;

    LocalVariables(List<String> patterns) {
        this.isLocal = patterns.isEmpty() ? key -> false : Wildcards.matching(patterns);
    }

    /** The part of a graph that is synced. */
    Graph removedFrom(Graph graph) {
        Variables shared = graph.variables();
        for (String key : graph.variables().asMap().keySet()) {
            shared = isLocal.test(key) ? shared.without(key) : shared;
        }
        return graph.with(shared);
    }

    /** A graph with the local variables of another in place of its own, each where that has it. */
    Graph takenFrom(Graph owner, Graph graph) {
        List<Map.Entry<String, JsonNode>> all =
                new ArrayList<>(removedFrom(graph).variables().asMap().entrySet());
        int place = 0;
        for (Map.Entry<String, JsonNode> variable : owner.variables().asMap().entrySet()) {
            if (isLocal.test(variable.getKey())) {
                all.add(Math.min(place, all.size()), variable);
            }
            place++;
        }
        Variables variables = Variables.NONE;
        for (Map.Entry<String, JsonNode> variable : all) {
            variables = variables.with(variable.getKey(), variable.getValue());
        }
        return graph.with(variables);
    }
}
