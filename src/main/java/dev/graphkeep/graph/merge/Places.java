package dev.graphkeep.graph.merge;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.core.JsonPointer;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.document.DocumentException;
import dev.graphkeep.document.Json;
import dev.graphkeep.document.Text;
import dev.graphkeep.graph.Edge;
import dev.graphkeep.graph.Entity;
import dev.graphkeep.graph.Graph;
import dev.graphkeep.graph.Node;
import dev.graphkeep.graph.change.EditorFields;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads and writes a graph at a {@link Place} in a node or an edge. Paths go through objects only. */
final class Places {
    private Places() {}

    static @Nullable JsonNode get(Graph graph, Place place) {
        Entity entity = place.subject().equals("node")
                ? graph.nodes().get(place.id())
                : graph.edges().get(place.id());
        JsonNode value = entity == null ? null : entity.json().at(place.path());
        return value == null || value.isMissingNode() ? null : value;
    }

    /** Sets a value, or with null removes it. */
    static Graph set(Graph graph, Place place, @Nullable JsonNode value) {
        JsonNode json = with(get(graph, place.whole()), JsonPointer.compile(place.path()), value);
        boolean gone = json == null || json.isNull();
        if (place.subject().equals("node")) {
            return graph.withNode(
                    place.id(),
                    gone
                            ? null
                            : sameId(
                                    place,
                                    Node.read(requireNonNull(json), "/resolutions")
                                            .savedOver(null)));
        }
        return graph.withEdge(place.id(), gone ? null : sameId(place, Edge.read(requireNonNull(json), "/resolutions")));
    }

    private static @Nullable JsonNode with(@Nullable JsonNode json, JsonPointer path, @Nullable JsonNode value) {
        if (path.matches()) {
            return value;
        }
        ObjectNode copy = json instanceof ObjectNode object ? Json.shallowCopy(object) : Json.object();
        JsonNode field = with(copy.get(path.getMatchingProperty()), path.tail(), value);
        return field == null ? copy.without(path.getMatchingProperty()) : copy.set(path.getMatchingProperty(), field);
    }

    private static <E extends Entity> E sameId(Place place, E entity) {
        if (!entity.id().equals(place.id())) {
            throw new DocumentException("The resolution for " + Text.quote(place.id()) + " has another id");
        }
        return entity;
    }

    /** Makes one of the {@link #differences} as another graph has it. A parent brings the position within it. */
    static Graph copy(Graph from, Graph into, Place place) {
        return place.subject().equals("node") && place.path().equals("/" + Placement.PARENT)
                ? set(
                        into,
                        place.whole(),
                        Placement.as(
                                requireNonNull(get(from, place.whole())), requireNonNull(get(into, place.whole()))))
                : set(into, place, get(from, place));
    }

    /** The smallest places, at or below one, in which two graphs differ. Layout is left out. */
    static Stream<Place> differences(Graph a, Graph b, Place place) {
        JsonNode one = get(a, place);
        JsonNode other = get(b, place);
        if (Json.same(one, other) || EditorFields.LAYOUT.has(place.subject(), place.path())) {
            return Stream.empty();
        }
        if (!(one instanceof ObjectNode && other instanceof ObjectNode)
                || (place.subject().equals("edge")
                        && place.path().isEmpty()
                        && !Edge.read(one, "").mayBe(Edge.read(other, "")))) {
            return Stream.of(place);
        }
        return Stream.concat(one.propertyStream(), other.propertyStream())
                .map(Map.Entry::getKey)
                .distinct()
                .flatMap(key -> differences(a, b, place.below(key)));
    }

    /** A place, cut short where its path would enter a list or a value that is absent. */
    static Place reachable(Graph graph, Place place) {
        Place reached = place.whole();
        for (JsonPointer rest = JsonPointer.compile(place.path());
                !rest.matches() && get(graph, reached) instanceof ObjectNode;
                rest = rest.tail()) {
            reached = reached.below(rest.getMatchingProperty());
        }
        return reached;
    }
}
