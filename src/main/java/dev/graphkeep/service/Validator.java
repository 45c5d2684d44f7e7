package dev.graphkeep.service;

import dev.graphkeep.document.DocumentException;
import dev.graphkeep.document.Text;
import dev.graphkeep.format.ToolGraphs;
import dev.graphkeep.graph.Graph;
import dev.graphkeep.graph.InvalidGraphException;
import dev.graphkeep.graph.Problem;
import dev.graphkeep.graph.change.Delta;
import dev.graphkeep.graph.merge.Rules;
import dev.graphkeep.routing.RoutingFields;
import dev.graphkeep.template.Registry;
import dev.graphkeep.template.UnknownConfigKeys;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Checks what a save changes, and reports every problem at once. */
public final class Validator {
    private final Limits limits;
    private final Supplier<Registry> registry;
    private final UnknownConfigKeys unknownKeys;

    public Validator(Limits limits, Supplier<Registry> registry, UnknownConfigKeys unknownKeys) {
        this.limits = limits;
        this.registry = registry;
        this.unknownKeys = unknownKeys;
    }

    /** Returns what to save, or throws with the problems, among them those that were {@code alreadyFound}. */
    Proposal check(Delta delta, List<Problem> alreadyFound) {
        if (Stream.of(delta.before(), delta.after())
                .anyMatch(graph -> graph.properties().conversation().isPresent())) {
            throw new DocumentException(
                    "This is a conversation; change it through /api/conversations, which keeps it a tree");
        }
        limits.checkCounts(delta);
        Registry.Checked checked = registry.get().check(delta, unknownKeys);
        InvalidGraphException.throwIfAny(problems(alreadyFound, delta, checked));
        List<String> warnings = new ArrayList<>();
        checked.stripped()
                .forEach((id, paths) -> warnings.add("Unknown config keys were stripped from node " + Text.quote(id)
                        + ": " + String.join(", ", paths)));
        return new Proposal(checked.delta(), warnings);
    }

    /** A graph without the config keys that a save would strip. */
    Graph stripped(Graph graph) {
        return registry.get()
                .check(Delta.between(Graph.empty(""), graph), unknownKeys)
                .delta()
                .after();
    }

    private List<Problem> problems(List<Problem> first, Delta delta, Registry.Checked checked) {
        return Stream.of(
                        first,
                        limits.problems(delta),
                        delta.problems(),
                        checked.problems(),
                        RoutingFields.problems(delta),
                        ToolGraphs.problems(delta))
                .flatMap(List::stream)
                .toList();
    }

    /** All that {@link #check} would refuse in a graph that is saved over another. */
    Rules over(Graph stored) {
        Registry templates = registry.get();
        return (graph, nodeIds, edgeIds) -> {
            Delta delta = new Delta(stored, graph, nodeIds, edgeIds);
            return problems(limits.excess(delta), delta, templates.check(delta, unknownKeys));
        };
    }

    /**
     * Checks only what every graph must keep to: a conversation knows no templates, and a restore gives what was there.
     */
    Proposal checkWithoutTemplates(Delta delta) {
        limits.checkCounts(delta);
        InvalidGraphException.throwIfAny(Stream.concat(limits.problems(delta).stream(), delta.problems().stream())
                .toList());
        return new Proposal(delta, List.of());
    }
}
