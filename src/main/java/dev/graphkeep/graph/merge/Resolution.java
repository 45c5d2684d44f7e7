package dev.graphkeep.graph.merge;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.document.DocumentException;
import dev.graphkeep.document.Fields;
import dev.graphkeep.document.Json;
import dev.graphkeep.document.Spelling;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** One of a request's {@code resolutions}. Its own side stands for each hunk that has neither a side nor a value. */
record Resolution(Fields fields, List<Fields> hunks) {
    private static final List<String> WHERE = List.of("line", "column", "index");

    static Resolution read(JsonNode json, String place) {
        Fields fields = Fields.of(json, place);
        List<Fields> hunks = fields.optionalList("hunks", Fields::of).orElse(List.of());
        hunks.forEach(hunk -> hunk.allowOnly("line", "column", "index", "base", "ours", "theirs", "side", "value"));
        json.fieldNames()
                .forEachRemaining(given -> Stream.of("side", "value", "hunks")
                        .filter(known -> !known.equals(given) && Spelling.isSlipFor(given, known))
                        .forEach(known -> {
                            throw new DocumentException(fields.placeOf(given) + " is spelled " + known);
                        }));
        List<Fields> deciding = Stream.concat(Stream.of(fields), hunks.stream())
                .filter(Resolution::decides)
                .toList();
        for (Fields each : deciding.isEmpty() ? List.of(fields) : deciding) {
            if (each.json().has("value")
                    ? each.json().has("side")
                    : !each.optionalText("side").orElse("").matches("ours|theirs|base")) {
                throw new DocumentException(
                        each.place() + " must have either a side, which is ours, theirs or base, or a value");
            }
        }
        return new Resolution(fields, hunks);
    }

    private static boolean decides(Fields fields) {
        return fields.json().has("side") || fields.json().has("value");
    }

    private static Optional<Versions.Side> side(Fields fields) {
        return fields.optionalText("side").map(name -> Versions.Side.valueOf(name.toUpperCase(Locale.ROOT)));
    }

    List<String> idAndPath() {
        return List.of(
                fields.optionalText("id").orElse(""),
                fields.optionalText("path").orElse(""));
    }

    /** Nothing if it was made for other values, or leaves a hunk open. */
    Optional<Resolutions.Choice> settle(Conflict conflict) {
        ObjectNode now = conflict.toJson();
        if (!agrees(fields.json(), now, List.of("ours", "theirs"))
                || !fields.optionalText("subject")
                        .orElse(conflict.place().subject())
                        .equals(conflict.place().subject())) {
            return Optional.empty();
        }
        if (isEcho()
                && !fields.json()
                        .path("involves")
                        .valueStream()
                        .toList()
                        .containsAll(now.path("involves").valueStream().toList())) {
            return Optional.empty();
        }
        if (fields.json().has("value")) {
            return Optional.of(new Resolutions.Choice(fields.json().get("value")));
        }
        if (hunks.stream().noneMatch(Resolution::decides)) {
            return side(fields).flatMap(side -> Resolutions.always(side).settle(conflict));
        }
        return Optional.ofNullable(conflict.partial())
                .flatMap(partial -> byHunk(now.path("hunks")).map(partial::with))
                .map(Resolutions.Choice::new);
    }

    /** A conflict that is sent back whole consents only to the cost that it shows. */
    private boolean isEcho() {
        return fields.json().has("reason");
    }

    private static boolean agrees(JsonNode given, JsonNode actual, List<String> keys) {
        return keys.stream().allMatch(key -> !given.has(key) || Json.same(given.get(key), actual.get(key)));
    }

    private Optional<List<JsonNode>> byHunk(JsonNode actual) {
        Map<Integer, JsonNode> chosen = new HashMap<>();
        for (int i = 0; i < hunks.size(); i++) {
            Fields given = hunks.get(i);
            if (decides(given)) {
                int found = find(i, actual);
                if (found < 0 || !agrees(given.json(), actual.get(found), List.of("base", "ours", "theirs"))) {
                    return Optional.empty();
                }
                chosen.put(found, value(given, actual.get(found)));
            }
        }
        List<JsonNode> values = new ArrayList<>();
        for (int i = 0; i < actual.size() && (chosen.containsKey(i) || decides(fields)); i++) {
            values.add(chosen.containsKey(i) ? chosen.get(i) : value(fields, actual.get(i)));
        }
        return Optional.of(values).filter(all -> all.size() == actual.size());
    }

    /** A given hunk is the one at the place that it names, or, in a list of them all, the one in its turn. */
    private int find(int given, JsonNode actual) {
        JsonNode json = hunks.get(given).json();
        if (hunks.size() == actual.size() && agrees(json, actual.get(given), WHERE)) {
            return given;
        }
        return WHERE.stream().noneMatch(json::has)
                ? -1
                : IntStream.range(0, actual.size())
                        .filter(i -> agrees(json, actual.get(i), WHERE))
                        .findFirst()
                        .orElse(-1);
    }

    private static JsonNode value(Fields decision, JsonNode hunk) {
        JsonNode value = side(decision)
                .map(side -> hunk.path(side.key()))
                .orElse(decision.json().path("value"));
        if (value.getNodeType() != hunk.path("base").getNodeType()) {
            throw new DocumentException(decision.placeOf("value") + " must be "
                    + (hunk.path("base").isArray() ? "a list" : "text") + ", as its hunk is");
        }
        return value;
    }
}
