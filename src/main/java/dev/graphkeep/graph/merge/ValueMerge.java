package dev.graphkeep.graph.merge;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.document.Fields;
import dev.graphkeep.document.Json;
import dev.graphkeep.graph.GraphProperties;
import dev.graphkeep.graph.Variables;
import dev.graphkeep.graph.change.EditorFields;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Merges JSON values to any depth, and gathers the conflicts that its resolutions do not settle. */
public final class ValueMerge {
    private static final List<String> LIST_KEYS = List.of("id", "key", "name", "variable");

    private final Versions.Side later;
    private final Resolutions resolutions;
    private final Map<Place, Conflict> conflicts = new LinkedHashMap<>();

    /** {@code later} is the side that was saved last. */
    public ValueMerge(Versions.Side later, Resolutions resolutions) {
        this.later = later;
        this.resolutions = resolutions;
    }

    /** The conflicts so far. While there are any, merged values are only placeholders. */
    public List<Conflict> conflicts() {
        return List.copyOf(conflicts.values());
    }

    /** The merged value, or null if there is to be none. */
    public @Nullable JsonNode merge(Place place, Versions versions) {
        Optional<Versions.Side> winner = versions.plainWinner();
        if (winner.isPresent()) {
            return versions.get(winner.get());
        }
        if (EditorFields.LAYOUT.has(place.subject(), place.path())) {
            return versions.get(later);
        }
        if (versions.ours() == null || versions.theirs() == null) {
            return EntityMerge.winnerApartFromLayout(place, versions).isPresent()
                    ? null
                    : decide(place, versions, "one side changed it and the other removed it");
        }
        if (place.subject().equals("node") && place.path().isEmpty()) {
            return new EntityMerge(this, later).node(place, versions);
        }
        if (place.subject().equals("edge") && place.path().isEmpty()) {
            return new EntityMerge(this, later).edge(place, versions);
        }
        if (versions.areAll(JsonNode::isObject)) {
            return fields(place, versions);
        }
        Optional<ArrayNode> keyed = versions.areAll(JsonNode::isArray) ? keyedList(place, versions) : Optional.empty();
        if (keyed.isPresent()) {
            return keyed.get();
        }
        PartialMerge partial = partly(place, versions).orElse(null);
        return partial != null && partial.hunks().isEmpty()
                ? partial.with(List.of())
                : decide(new Conflict(place, versions, "both sides changed it", partial, List.of()));
    }

    /** Merges a text, or a list that has no keys, as far as that goes. */
    private Optional<PartialMerge> partly(Place place, Versions versions) {
        JsonNode base = versions.base();
        JsonNode ours = versions.ours();
        JsonNode theirs = versions.theirs();
        if (base == null || ours == null || theirs == null) {
            return Optional.empty();
        }
        if (versions.areAll(JsonNode::isTextual)) {
            return Optional.of(TextMerge.of(base.asText(), ours.asText(), theirs.asText()));
        }
        return versions.areAll(JsonNode::isArray)
                ? Optional.of(ListMerge.of(
                        base, ours, theirs, (index, element) -> element(place.below(String.valueOf(index)), element)))
                : Optional.empty();
    }

    /** An element that can be taken apart has conflicts of its own. Any other is a hunk of its list. */
    private Optional<JsonNode> element(Place place, Versions versions) {
        JsonNode base = requireNonNull(versions.base());
        // An object that has kept none of its fields is another object.
        boolean divisible = versions.areAll(
                        value -> value.isObject() && (base.size() < 2 || ListMerge.likeness(base, value) > 0))
                || versions.areAll(JsonNode::isArray)
                || partly(place, versions)
                        .filter(text -> text.isFinerThanWhole() || text.parts().size() > 1)
                        .isPresent();
        return divisible ? Optional.ofNullable(merge(place, versions)) : Optional.empty();
    }

    /** What the resolutions say. Failing that the conflict is noted, and a side that has a value stands in. */
    @Nullable
    JsonNode decide(Place place, Versions versions, String reason) {
        return decide(new Conflict(place, versions, reason));
    }

    private @Nullable JsonNode decide(Conflict conflict) {
        Versions versions = conflict.versions();
        Optional<Resolutions.Choice> choice = choose(conflict);
        if (choice.isPresent()) {
            return choice.get().value();
        }

        return versions.ours() != null ? versions.ours() : versions.theirs();
    }

    /** What the resolutions say. Failing that the conflict is noted. */
    Optional<Resolutions.Choice> choose(Conflict conflict) {
        Optional<Resolutions.Choice> choice = resolutions.settle(conflict);
        if (choice.isEmpty()) {
            conflicts.putIfAbsent(conflict.place(), conflict);
        }
        return choice;
    }

    ObjectNode fields(Place place, Versions versions) {
        ObjectNode merged = Json.object();
        Stream.of(Versions.Side.THEIRS, Versions.Side.OURS)
                .flatMap(side -> requireNonNull(versions.get(side)).propertyStream())
                .map(Map.Entry::getKey)
                .distinct()
                .forEach(key -> Optional.ofNullable(merge(place.below(key), versions.map(object -> object.get(key))))
                        .ifPresent(value -> merged.set(key, value)));
        return merged;
    }

    private Optional<ArrayNode> keyedList(Place place, Versions versions) {
        return LIST_KEYS.stream()
                .filter(key -> versions.areAll(list -> index(list, key).size() == list.size()))
                .findFirst()
                .map(key -> Json.array(
                        keyed(
                                place,
                                versions.map(list -> index(list, key)),
                                name -> place.below("[" + key + "=" + name + "]")),
                        element -> element));
    }

    /** A list's elements by a key. One without the key, or with another's, is missing from the result. */
    private static ObjectNode index(JsonNode list, String key) {
        ObjectNode byKey = Json.object();
        list.valueStream()
                .filter(element ->
                        element.path(key).isTextual() || element.path(key).isNumber())
                .forEach(element -> byKey.set(element.get(key).asText(), element));
        return byKey;
    }

    /** Merges objects whose order matters, each field at a place of its own. */
    ObjectNode keyed(Place place, Versions versions, Function<String, Place> placeOf) {
        Function<Versions.Side, List<String>> keys = side -> requireNonNullElse(versions.get(side), Json.object())
                .propertyStream()
                .map(Map.Entry::getKey)
                .toList();
        Set<String> inAll = keys.apply(Versions.Side.BASE).stream()
                .filter(key -> versions.areAll(object -> object.has(key)))
                .collect(Collectors.toSet());
        Versions orders = versions.map(object -> Json.texts(ListOrder.shared(Json.keys(object), inAll)));
        JsonNode order = inAll.isEmpty()
                ? null
                : orders.plainWinner()
                        .map(orders::get)
                        .orElseGet(() -> decide(place.below("[order]"), orders, "both sides reordered it"));
        List<String> shared = ListOrder.shared(
                requireNonNullElse(order, Json.array())
                        .valueStream()
                        .map(JsonNode::asText)
                        .distinct()
                        .toList(),
                inAll);
        ObjectNode merged = Json.object();
        for (String key : ListOrder.weave(shared, keys.apply(Versions.Side.OURS), keys.apply(Versions.Side.THEIRS))) {
            Optional.ofNullable(merge(placeOf.apply(key), versions.map(object -> object.get(key))))
                    .ifPresent(value -> merged.set(key, value));
        }
        return merged;
    }

    public GraphProperties properties(GraphProperties base, GraphProperties ours, GraphProperties theirs) {
        Function<GraphProperties, JsonNode> json = each -> Json.object()
                .put("name", each.name())
                .put("clusterId", each.clusterId())
                .set("attributes", each.attributes());
        return theirs.overriddenBy(Fields.of(requireNonNull(
                merge(Place.of("graph", ""), new Versions(json.apply(base), json.apply(ours), json.apply(theirs))))));
    }

    public Variables variables(Variables base, Variables ours, Variables theirs) {
        Function<Variables, JsonNode> json = each -> Json.object().setAll(each.asMap());
        Variables merged = Variables.NONE;
        for (Map.Entry<String, JsonNode> variable : keyed(
                        Place.of("graph", "").below("variables"),
                        new Versions(json.apply(base), json.apply(ours), json.apply(theirs)),
                        key -> Place.of("variable", key))
                .properties()) {
            merged = merged.with(variable.getKey(), variable.getValue());
        }
        return merged;
    }
}
