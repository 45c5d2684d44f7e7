package dev.graphkeep.graph.merge;

import java.util.ArrayDeque;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Finds an edit that both sides made, where their diffs put it in different places. That happens next to lines that
 * repeat, such as blank ones, and would otherwise insert or remove it twice.
 */
final class SharedEdits {
    private SharedEdits() {}

    /**
     * Joins the stretches that may hold one edit. Where one side then has all the other's edits, both get that side.
     */
    static List<Stretch<String>> joined(List<Stretch<String>> stretches) {
        // Untouched and edited stretches take turns, starting and ending with an untouched one.
        Deque<Stretch<String>> done = new ArrayDeque<>(stretches.subList(0, 1));
        Set<Stretch<String>> wereClean = Collections.newSetFromMap(new IdentityHashMap<>());
        for (int i = 1; i < stretches.size(); i += 2) {
            Stretch<String> next = stretches.get(i);
            boolean clean = next.plainResult().isPresent();
            while (done.size() > 1) {
                Stretch<String> between = done.removeLast();
                if (!mayBeOne(done.getLast(), between.base(), next)) {
                    done.addLast(between);
                    break;
                }
                Stretch<String> previous = done.removeLast();
                clean &= wereClean.contains(previous);
                next = previous.plus(between).plus(next);
            }
            if (clean) {
                wereClean.add(next);
            }
            done.addLast(next);
            done.addLast(stretches.get(i + 1));
        }
        return done.stream()
                .map(stretch ->
                        wereClean.contains(stretch) && stretch.plainResult().isEmpty()
                                ? withTheFullerSide(stretch)
                                : stretch)
                .toList();
    }

    /**
     * Whether both sides added a line, or both removed one that repeats. Word by word, that could still happen twice.
     */
    static boolean areIn(Stretch<String> stretch) {
        Map<String, Integer> ours = counts(stretch.base(), stretch.ours());
        Map<String, Integer> before = counts(List.of(), stretch.base());
        ours.entrySet().removeIf(line -> line.getValue() < 0 && before.getOrDefault(line.getKey(), 0) == 1);
        return share(ours, counts(stretch.base(), stretch.theirs()));
    }

    private static boolean mayBeOne(Stretch<String> first, List<String> between, Stretch<String> second) {
        Set<String> touched = Stream.of(first, second)
                .flatMap(stretch -> Stream.of(stretch.base(), stretch.ours(), stretch.theirs()))
                .flatMap(List::stream)
                .collect(Collectors.toSet());
        return touched.containsAll(between)
                && (share(counts(first.base(), first.ours()), counts(second.base(), second.theirs()))
                        || share(counts(first.base(), first.theirs()), counts(second.base(), second.ours())));
    }

    /** How many more of each line a side has. */
    private static Map<String, Integer> counts(List<String> base, List<String> side) {
        Map<String, Integer> counts = new HashMap<>();
        side.forEach(line -> counts.merge(line, 1, Integer::sum));
        base.forEach(line -> counts.merge(line, -1, Integer::sum));
        return counts;
    }

    private static boolean share(Map<String, Integer> one, Map<String, Integer> other) {
        return one.entrySet().stream()
                .anyMatch(line ->
                        !line.getKey().isBlank() && (long) line.getValue() * other.getOrDefault(line.getKey(), 0) > 0);
    }

    private static Stretch<String> withTheFullerSide(Stretch<String> stretch) {
        int ours = distance(stretch.base(), stretch.ours());
        int theirs = distance(stretch.base(), stretch.theirs());
        List<String> fuller = ours > theirs ? stretch.ours() : stretch.theirs();
        return Math.abs(ours - theirs) == distance(stretch.ours(), stretch.theirs())
                ? new Stretch<>(stretch.start(), stretch.base(), fuller, fuller)
                : stretch;
    }

    private static int distance(List<String> from, List<String> to) {
        return Stretch.edits(from, to).stream()
                .mapToInt(edit -> edit.getLengthA() + edit.getLengthB())
                .sum();
    }
}
