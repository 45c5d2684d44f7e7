package dev.graphkeep.graph.merge;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.IntNode;
import dev.graphkeep.document.DocumentException;
import dev.graphkeep.document.Text;
import dev.graphkeep.graph.Graph;
import dev.graphkeep.graph.Node;
import dev.graphkeep.graph.Problem;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.EnumMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Makes a conflict of each problem that a merged graph has and neither side has alone, such as a cycle of parents.
 * Choosing a side undoes as few of the other side's edits as will remove that problem and bring no new one. There are
 * always such edits, since undoing them all gives the chosen side's own graph.
 */
final class InvalidCombinations {
    /** Each try at sparing edits takes a check, so after this many the rest are undone. */
    private static final int MOST_TRIED = 1000;

    private final Ancestry sides;
    private final Rules rules;
    private final ValueMerge values;

    /** The problems of one side alone, which are for validation to refuse. */
    private final Set<Place> own = new HashSet<>();

    private Graph merged;

    private InvalidCombinations(Ancestry sides, Rules rules, ValueMerge values, Graph merged) {
        this.sides = sides;
        List<String> changedEdges = sides.edgeIds();
        this.rules = (graph, nodeIds, edgeIds) -> Stream.concat(
                        rules.check(graph, nodeIds, edgeIds).stream(), twins(graph, changedEdges))
                .toList();
        this.values = values;
        this.merged = merged;
    }

    static Graph settle(Ancestry sides, Rules rules, ValueMerge values, Graph merged) {
        return new InvalidCombinations(sides, rules, values, merged).run();
    }

    private Graph run() {
        List<Problem> problems = rules.check(merged, sides.nodeIds(), sides.edgeIds());
        if (!problems.isEmpty()) {
            Stream.of(Versions.Side.OURS, Versions.Side.THEIRS)
                    .flatMap(side -> rules.check(sides.graph(side), sides.nodeIds(), sides.edgeIds()).stream())
                    .map(InvalidCombinations::placeOf)
                    .forEach(own::add);
        }
        for (Problem problem : problems) {
            Place place = placeOf(problem);
            if (!own.contains(place)
                    && problemsNear(merged, causes(merged, place)).contains(place)) {
                settle(place, problem.message());
            }
        }
        return merged;
    }

    /** A tool takes edges with one id for one edge. That comes of both sides giving an edge other ends. */
    private static Stream<Problem> twins(Graph graph, List<String> edgeIds) {
        Set<String> seen = new HashSet<>();
        return edgeIds.stream()
                .map(graph.edges()::get)
                .filter(edge ->
                        edge != null && edge.ownId().filter(id -> !seen.add(id)).isPresent())
                .toList()
                .stream()
                .map(edge -> Problem.of(
                        edge,
                        "",
                        "and another would both be exported as "
                                + Text.quote(edge.ownId().orElseThrow())));
    }

    private static Place placeOf(Problem problem) {
        return new Place(problem.subject(), problem.id(), problem.path());
    }

    private void settle(Place problem, String message) {
        Map<Versions.Side, List<Place>> undone = new EnumMap<>(Versions.Side.class);
        Stream.of(Versions.Side.values()).forEach(side -> undone.put(side, toUndo(problem, sides.graph(side))));
        boolean count = isCount(problem);
        Place place = count ? problem : Places.reachable(merged, problem);
        Conflict conflict = new Conflict(
                place,
                count
                        ? sides.versions(
                                graph -> IntNode.valueOf(counted(graph, problem).size()))
                        : sides.at(place),
                "the two sides' edits are not valid together. " + message,
                null,
                undone.values().stream().flatMap(List::stream).distinct().toList());
        values.choose(conflict).ifPresent(choice -> {
            Versions.Side side = choice.side();
            if (side != null) {
                merged = undoing(requireNonNull(undone.get(side)), sides.graph(side));
            } else if (count) {
                throw new DocumentException("The resolution for " + Text.quote(place.path()) + " must have a side");
            } else {
                merged = Places.set(merged, place, choice.value());
            }
        });
    }

    /** A graph has too many nodes or edges. */
    private static boolean isCount(Place problem) {
        return problem.subject().equals("graph");
    }

    private static Set<String> counted(Graph graph, Place problem) {
        return (problem.path().equals("/nodes") ? graph.nodes() : graph.edges()).keySet();
    }

    /** Widens the set of nodes and edges to take from a side until that helps, and then spares what it can. */
    private List<Place> toUndo(Place problem, Graph side) {
        Set<Place> scope = new LinkedHashSet<>();
        List<Place> edits = List.of();
        Set<Place> tolerated = Set.of();
        for (Set<Place> left = Set.of(problem);
                !left.isEmpty();
                left = without(tolerated, problemsNear(undoing(edits, side), scope))) {
            Graph sofar = undoing(edits, side);
            if (!scope.addAll(left.stream()
                            .flatMap(each -> causes(sofar, each).stream())
                            .toList())
                    && !scope.addAll(changed().toList())) {
                break;
            }
            edits = scope.stream()
                    .flatMap(entity -> Places.differences(merged, side, entity))
                    .toList();
            tolerated = without(Set.of(problem), problemsNear(merged, scope));
        }
        Set<Place> allowed = tolerated;
        return fewest(edits, fewer -> allowed.containsAll(problemsNear(undoing(fewer, side), scope)));
    }

    /** Spares edits while the rest are enough. Most can be spared, so it tries halves before single ones. */
    private static List<Place> fewest(List<Place> edits, Predicate<List<Place>> enough) {
        List<Place> needed = edits;
        Deque<List<Place>> parts = new ArrayDeque<>(List.of(edits));
        for (int tried = 0; tried < MOST_TRIED && !parts.isEmpty(); tried++) {
            List<Place> part = parts.pop();
            List<Place> fewer = List.copyOf(without(Set.copyOf(part), new LinkedHashSet<>(needed)));
            if (enough.test(fewer)) {
                needed = fewer;
            } else if (part.size() > 1) {
                parts.push(part.subList(part.size() / 2, part.size()));
                parts.push(part.subList(0, part.size() / 2));
            }
        }
        return needed;
    }

    private static Set<Place> without(Set<Place> removed, Set<Place> places) {
        return places.stream()
                .filter(place -> !removed.contains(place))
                .collect(Collectors.toCollection(LinkedHashSet::new));
    }

    private Graph undoing(List<Place> edits, Graph side) {
        Graph graph = merged;
        for (Place edit : edits) {
            graph = Places.copy(side, graph, edit);
        }
        return graph;
    }

    private Stream<Place> changed() {
        return Stream.concat(
                sides.nodeIds().stream().map(id -> Place.of("node", id)),
                sides.edgeIds().stream().map(id -> Place.of("edge", id)));
    }

    /** What a problem can come from: an edge and its ends, a node and its ancestors, or for a count what was added. */
    private Set<Place> causes(Graph graph, Place problem) {
        if (isCount(problem)) {
            return changed()
                    .filter(entity -> problem.path().startsWith("/" + entity.subject())
                            && sides.at(entity).base() == null)
                    .collect(Collectors.toCollection(LinkedHashSet::new));
        }
        Set<Place> causes = new LinkedHashSet<>(List.of(problem.whole()));
        if (problem.subject().equals("edge")) {
            Optional.ofNullable(graph.edges().get(problem.id()))
                    .ifPresent(edge -> edge.localEnds().forEach(end -> causes.add(Place.of("node", end))));
            return causes;
        }
        Node node = graph.nodes().get(problem.id());
        while (node != null
                && node.parentId()
                        .filter(parent -> causes.add(Place.of("node", parent)))
                        .isPresent()) {
            node = graph.nodes().get(node.parentId().orElseThrow());
        }
        return causes;
    }

    /** The problems of some nodes and edges, and of whatever is attached to them or holds them. */
    private Set<Place> problemsNear(Graph graph, Set<Place> scope) {
        Set<String> nodes = new HashSet<>();
        Set<String> edges = new HashSet<>();
        for (Place entity : scope) {
            causes(graph, entity).forEach(cause -> (cause.subject().equals("node") ? nodes : edges).add(cause.id()));
            if (entity.subject().equals("node")) {
                nodes.addAll(graph.membersOf(entity.id()));
                edges.addAll(graph.edgesAt(entity.id()));
            }
        }
        return without(
                own,
                rules.check(graph, nodes, edges).stream()
                        .map(InvalidCombinations::placeOf)
                        .collect(Collectors.toCollection(LinkedHashSet::new)));
    }
}
