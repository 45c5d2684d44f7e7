package dev.graphkeep.graph.merge;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import dev.graphkeep.document.Json;
import dev.graphkeep.graph.Edge;
import dev.graphkeep.graph.change.EditorFields;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Merges a node or an edge that both sides have changed. Its fields merge only if the two are one thing. */
record EntityMerge(ValueMerge values, Versions.Side later) {
    static Optional<Versions.Side> winnerApartFromLayout(Place place, Versions versions) {
        return versions.map(value -> EditorFields.LAYOUT.without(place.subject(), place.path(), value))
                .plainWinner();
    }

    @Nullable
    JsonNode node(Place place, Versions versions) {
        Versions parents = versions.map(Placement::parentOf);
        if (versions.base() == null
                && (versions.map(node -> node.get("template")).plainWinner().isEmpty()
                        || parents.plainWinner().isEmpty()
                        || !oneHasAllFields(place, versions))) {
            return values.decide(place, versions, "the two sides added different nodes with this id");
        }

        if (Json.same(parents.ours(), parents.theirs())) {
            return values.fields(place, versions);
        }
        Optional<Versions.Side> mover = parents.plainWinner();
        JsonNode parent = mover.isPresent()
                ? parents.get(mover.get())
                : values.decide(place.below(Placement.PARENT), parents, "the two sides gave it different parents");
        JsonNode placed = Placement.in(parent, requireNonNull(versions.get(later)), versions);
        return values.fields(place, versions.map(node -> Placement.as(placed, node)));
    }

    private static boolean oneHasAllFields(Place place, Versions versions) {
        Versions content = versions.map(value -> EditorFields.LAYOUT.without(place.subject(), "", value));
        JsonNode ours = requireNonNull(content.ours());
        JsonNode theirs = requireNonNull(content.theirs());
        return hasFieldsOf(ours, theirs) || hasFieldsOf(theirs, ours);
    }

    private static boolean hasFieldsOf(JsonNode more, JsonNode fewer) {
        return !more.isObject()
                || fewer.propertyStream()
                        .allMatch(field ->
                                more.has(field.getKey()) && hasFieldsOf(more.get(field.getKey()), field.getValue()));
    }

    @Nullable
    JsonNode edge(Place place, Versions versions) {
        Edge ours = Edge.read(requireNonNull(versions.ours()), "");
        Edge theirs = Edge.read(requireNonNull(versions.theirs()), "");
        if (ours.mayBe(theirs)) {
            return values.fields(place, versions);
        }
        Optional<Versions.Side> winner = winnerApartFromLayout(place, versions);
        return winner.isPresent()
                ? versions.get(winner.get())
                : values.decide(
                        place,
                        versions,
                        ours.hasEndsOf(theirs)
                                ? "the two sides have different edges between these handles"
                                : "the edges " + ours.describeEnds() + " and " + theirs.describeEnds()
                                        + " have the same id");
    }
}
