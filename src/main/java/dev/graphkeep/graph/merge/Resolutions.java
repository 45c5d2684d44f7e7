package dev.graphkeep.graph.merge;

import com.fasterxml.jackson.databind.JsonNode;
import dev.graphkeep.document.Fields;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** How conflicts are to be settled. */
public interface Resolutions {
    Resolutions NONE = conflict -> Optional.empty();

    /**
     * How one conflict is settled.
     *
     * @param value the value to take; null to take none
     * @param side the side that was chosen, if one was
     */
    record Choice(@Nullable JsonNode value, Versions.@Nullable Side side) {
        public Choice(@Nullable JsonNode value) {
            this(value, null);
        }
    }

    Optional<Choice> settle(Conflict conflict);

    static Resolutions always(Versions.Side side) {
        return conflict -> Optional.of(new Choice(conflict.taking(side), side));
    }

    /**
     * Reads a body's {@code resolutions}: each names a conflict by {@code id} and {@code path}, and gives a {@code
     * side}
     * or a {@code value}. One that repeats {@code ours} or {@code theirs} holds only while they are still the same, so
     * a conflict sent back with a side added cannot overrule an edit that its sender never saw.
     */
    static Resolutions read(Fields body) {
        Map<List<String>, List<Resolution>> byPlace =
                body.optionalList("resolutions", Resolution::read).orElse(List.of()).stream()
                        .collect(Collectors.groupingBy(Resolution::idAndPath));
        return byPlace.isEmpty()
                ? NONE
                : conflict ->
                        byPlace
                                .getOrDefault(
                                        List.of(
                                                conflict.place().id(),
                                                conflict.place().path()),
                                        List.of())
                                .stream()
                                .flatMap(each -> each.settle(conflict).stream())
                                .findFirst();
    }
}
