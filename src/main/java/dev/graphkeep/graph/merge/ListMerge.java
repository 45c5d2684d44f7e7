package dev.graphkeep.graph.merge;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import dev.graphkeep.document.Json;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.eclipse.jgit.diff.Edit;
import org.jspecify.annotations.Nullable;

/**
 * Merges a list whose elements have no keys. An element's meaning may be its index, so the list merges by itself only
 * if neither side shifted anything.
 */
final class ListMerge {
    private static final int MOST_COMPARED = 300;

    private ListMerge() {}

    /** Merges an element that both sides changed, if it can be taken apart. */
    interface Elements {
        Optional<JsonNode> merge(int index, Versions versions);
    }

    private record Element(JsonNode json) {
        @Override
        public boolean equals(@Nullable Object other) {
            return other instanceof Element element && Json.same(json, element.json);
        }

        @Override
        public int hashCode() {
            return Json.hash(json);
        }
    }

    static PartialMerge of(JsonNode baseList, JsonNode ourList, JsonNode theirList, Elements elements) {
        List<Element> base = elements(baseList);
        List<Element> ours = elements(ourList);
        List<Element> theirs = elements(theirList);
        boolean inPlace = isInPlace(base, ours) && isInPlace(base, theirs);
        List<Stretch<Element>> stretches = Stretch.cut(
                base,
                edited(base, ours),
                edited(base, theirs),
                (between, replacing) -> between.isEmpty() && !replacing);
        // Where the edits do not meet, what is in question is the shift itself.
        boolean shiftsInQuestion = !inPlace
                && stretches.stream().allMatch(stretch -> stretch.plainResult().isPresent());
        return PartialMerge.ofList(stretches.stream()
                .map(stretch -> {
                    Optional<JsonNode> result = stretch.plainResult()
                            .filter(any -> !(shiftsInQuestion && shifts(stretch)))
                            .<JsonNode>map(ListMerge::list)
                            .or(() -> inPlace
                                    ? elements.merge(
                                                    stretch.start(),
                                                    new Versions(
                                                            stretch.base()
                                                                    .get(0)
                                                                    .json(),
                                                            stretch.ours()
                                                                    .get(0)
                                                                    .json(),
                                                            stretch.theirs()
                                                                    .get(0)
                                                                    .json()))
                                            .map(Json.array()::add)
                                    : Optional.empty());
                    return result.map(merged -> PartialMerge.Part.merged(list(stretch.base()), merged))
                            .orElseGet(() -> new PartialMerge.Part(
                                    list(stretch.base()), list(stretch.ours()), list(stretch.theirs()), true));
                })
                .toList());
    }

    private static boolean shifts(Stretch<Element> stretch) {
        return !stretch.ours().equals(stretch.theirs())
                && !(isInPlace(stretch.base(), stretch.ours()) && isInPlace(stretch.base(), stretch.theirs()));
    }

    /** Whether a side only replaced elements, and none by one that it took from elsewhere. */
    private static boolean isInPlace(List<Element> base, List<Element> side) {
        if (base.size() != side.size()) {
            return false;
        }
        Set<Element> replaced = changed(base, side).mapToObj(base::get).collect(Collectors.toSet());
        return changed(base, side).mapToObj(side::get).noneMatch(replaced::contains) && !movesAndEdits(base, side);
    }

    /** Whether a changed object is more like another that was replaced than like the one in its place. */
    private static boolean movesAndEdits(List<Element> base, List<Element> side) {
        int[] changed = base.size() == side.size()
                ? changed(base, side)
                        .filter(i -> side.get(i).json().isObject())
                        .limit(MOST_COMPARED)
                        .toArray()
                : new int[0];
        return IntStream.of(changed)
                .anyMatch(i -> IntStream.of(changed)
                        .anyMatch(j -> likeness(side.get(i).json(), base.get(j).json())
                                > likeness(side.get(i).json(), base.get(i).json())));
    }

    /** How many fields two objects have in common. */
    static long likeness(JsonNode a, JsonNode b) {
        return a.propertyStream()
                .filter(field -> Json.same(field.getValue(), b.get(field.getKey())))
                .count();
    }

    private static IntStream changed(List<Element> base, List<Element> side) {
        return IntStream.range(0, base.size()).filter(i -> !base.get(i).equals(side.get(i)));
    }

    private static Stretch.Edited<Element> edited(List<Element> base, List<Element> side) {
        if (movesAndEdits(base, side)) {
            IntSummaryStatistics span = changed(base, side).summaryStatistics();
            return new Stretch.Edited<>(
                    side, List.of(new Edit(span.getMin(), span.getMax() + 1, span.getMin(), span.getMax() + 1)));
        }
        return new Stretch.Edited<>(
                side,
                isInPlace(base, side)
                        ? changed(base, side)
                                .mapToObj(i -> Stretch.replacement(i, i))
                                .toList()
                        : withMovesWhole(base, side, Stretch.edits(base, side)));
    }

    /** Makes one edit of a move, so that no choice of sides loses the element or has it twice. */
    private static List<Edit> withMovesWhole(List<Element> base, List<Element> side, List<Edit> edits) {
        Map<Element, Integer> lastRemoved = new HashMap<>();
        Map<Element, Integer> lastAdded = new HashMap<>();
        IntStream.range(0, edits.size()).forEach(i -> {
            removed(base, edits.get(i)).forEach(element -> lastRemoved.put(element, i));
            added(side, edits.get(i)).forEach(element -> lastAdded.put(element, i));
        });
        List<Edit> whole = new ArrayList<>();
        for (int first = 0, last; first < edits.size(); first = last + 1) {
            last = first;
            for (int i = first; i <= last; i++) {
                last = Stream.concat(
                                removed(base, edits.get(i)).map(lastAdded::get),
                                added(side, edits.get(i)).map(lastRemoved::get))
                        .filter(Objects::nonNull)
                        .reduce(last, Math::max);
            }
            whole.add(new Edit(
                    edits.get(first).getBeginA(),
                    edits.get(last).getEndA(),
                    edits.get(first).getBeginB(),
                    edits.get(last).getEndB()));
        }
        return whole;
    }

    private static Stream<Element> removed(List<Element> base, Edit edit) {
        return base.subList(edit.getBeginA(), edit.getEndA()).stream();
    }

    private static Stream<Element> added(List<Element> side, Edit edit) {
        return side.subList(edit.getBeginB(), edit.getEndB()).stream();
    }

    private static List<Element> elements(JsonNode list) {
        return list.valueStream().map(Element::new).toList();
    }

    private static ArrayNode list(List<Element> elements) {
        return Json.array(elements, Element::json);
    }
}
