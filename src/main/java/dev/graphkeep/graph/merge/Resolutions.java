package dev.graphkeep.graph.merge;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.NullNode;
import dev.graphkeep.document.DocumentException;
import dev.graphkeep.document.Fields;
import dev.graphkeep.document.Json;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** How conflicts are to be settled. */
public interface Resolutions {
    Resolutions NONE = conflict -> Optional.empty();

    /** A value to take; null to take none. */
    record Choice(@Nullable JsonNode value) {}

    Optional<Choice> settle(Conflict conflict);

    static Resolutions always(Versions.Side side) {
        return conflict -> Optional.of(new Choice(conflict.versions().get(side)));
    }

    /**
     * Reads a body's {@code resolutions}: each names a conflict by {@code id} and {@code path}, and gives a {@code side}
     * or a {@code value}. One that repeats {@code ours} or {@code theirs} holds only while they are still the same, so
     * a conflict sent back with a side added cannot overrule an edit that its sender never saw.
     */
    static Resolutions read(Fields body) {
        Map<List<String>, List<Fields>> byPlace =
                body.optionalList("resolutions", Resolutions::checked).orElse(List.of()).stream()
                        .collect(Collectors.groupingBy(each -> List.of(
                                each.optionalText("id").orElse(""),
                                each.optionalText("path").orElse(""))));
        return conflict ->
                byPlace
                        .getOrDefault(
                                List.of(conflict.place().id(), conflict.place().path()), List.of())
                        .stream()
                        .filter(each -> each.optionalText("subject")
                                .orElse(conflict.place().subject())
                                .equals(conflict.place().subject()))
                        .filter(each -> Stream.of(Versions.Side.OURS, Versions.Side.THEIRS)
                                .allMatch(side -> !each.json().has(side.key())
                                        || Json.same(
                                                each.json().get(side.key()),
                                                requireNonNullElse(
                                                        conflict.versions().get(side), NullNode.getInstance()))))
                        .findFirst()
                        .map(each -> new Choice(
                                each.json().has("value")
                                        ? each.json().get("value")
                                        : conflict.versions()
                                                .get(Versions.Side.valueOf(
                                                        each.text("side").toUpperCase(Locale.ROOT)))));
    }

    private static Fields checked(JsonNode json, String place) {
        Fields fields = Fields.of(json, place);
        if (json.has("value")
                ? json.has("side")
                : !fields.optionalText("side").orElse("").matches("ours|theirs|base")) {
            throw new DocumentException(place + " must have either a side, which is ours, theirs or base, or a value");
        }
        return fields;
    }
}
