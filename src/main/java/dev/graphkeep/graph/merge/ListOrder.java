package dev.graphkeep.graph.merge;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** Merges the order of the keys of a list, with the same result whichever side is called ours. */
final class ListOrder {
    private ListOrder() {}

    /** The keys of a list that are also in the others. */
    static List<String> shared(List<String> keys, Set<String> inAll) {
        return keys.stream().filter(inAll::contains).toList();
    }

    /** Puts each side's other keys after the shared key that they followed there. */
    static Set<String> weave(List<String> shared, List<String> ours, List<String> theirs) {
        Set<String> anchors = Set.copyOf(shared);
        List<Map<Optional<String>, List<String>>> sides = List.of(runs(ours, anchors), runs(theirs, anchors));
        Set<String> order = new LinkedHashSet<>();
        Stream.concat(Stream.of(Optional.<String>empty()), shared.stream().map(Optional::of))
                .forEach(anchor -> {
                    anchor.ifPresent(order::add);
                    sides.stream()
                            .map(runs -> runs.getOrDefault(anchor, List.of()))
                            .sorted(Comparator.comparing(List::toString))
                            .forEach(order::addAll);
                });
        return order;
    }

    private static Map<Optional<String>, List<String>> runs(List<String> keys, Set<String> anchors) {
        Map<Optional<String>, List<String>> runs = new HashMap<>();
        Optional<String> anchor = Optional.empty();
        for (String key : keys) {
            if (anchors.contains(key)) {
                anchor = Optional.of(key);
            } else {
                runs.computeIfAbsent(anchor, none -> new ArrayList<>()).add(key);
            }
        }
        return runs;
    }
}
