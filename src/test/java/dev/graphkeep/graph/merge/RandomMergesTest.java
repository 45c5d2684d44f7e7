package dev.graphkeep.graph.merge;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.document.Json;
import dev.graphkeep.graph.Entity;
import dev.graphkeep.graph.Graph;
import dev.graphkeep.graph.Node;
import dev.graphkeep.graph.change.Delta;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.jspecify.annotations.Nullable;

/** Each merge is valid or is settled by any choice of sides, and every edit outside a reported conflict is in it. */
class RandomMergesTest {
    private static final List<String> SIDES = List.of("ours", "theirs", "base");

    @Property(seed = "18", tries = 4000)
    void anyChoiceOfSidesGivesAValidGraphWithEveryOtherEdit(@ForAll long seed) {
        RandomEdits random = new RandomEdits(seed);
        TwoSides sides = random.sides();
        ArrayNode resolutions = Json.array();
        GraphMerge.Result result = sides.merge(resolutions);
        for (int round = 0; round < 6 && !result.conflicts().isEmpty(); round++) {
            for (Conflict conflict : result.conflicts()) {
                ObjectNode answer = conflict.toJson().put("side", random.pick(SIDES));
                answer.path("hunks").forEach(hunk -> ((ObjectNode) hunk).put("side", random.pick(SIDES)));
                resolutions.add(answer);
            }
            result = sides.merge(resolutions);
        }
        Outcome outcome = new Outcome(sides, resolutions, sides.settled(resolutions));
        outcome.assertHasEditsOf(sides.ours());
        outcome.assertHasEditsOf(sides.theirs());
        outcome.assertPositionsFitTheirParents();
    }

    @Property(seed = "19", tries = 2000)
    void oneSideThroughoutSettlesAMergeInOneRound(@ForAll long seed) {
        TwoSides sides = new RandomEdits(seed).sides();
        assertThat(sides.places())
                .containsExactlyInAnyOrderElementsOf(sides.swapped().places())
                .noneMatch(place -> place.matches(".*/(position|width|selected).*"));
        for (String side : List.of("ours", "theirs")) {
            ArrayNode resolutions =
                    Json.array(sides.conflicts(), conflict -> ((ObjectNode) conflict).put("side", side));
            new Outcome(sides, resolutions, sides.settled(resolutions))
                    .assertHasEditsOf(side.equals("ours") ? sides.theirs() : sides.ours());
        }
    }

    private record Outcome(TwoSides sides, ArrayNode reported, Graph merged) {
        void assertHasEditsOf(Graph side) {
            Delta delta = Delta.between(sides.base(), side);
            delta.nodeIds().forEach(id -> assertKept(id, side, Graph::nodes, Set.of(id)));
            delta.edgeIds()
                    .forEach(id -> assertKept(
                            id,
                            side,
                            Graph::edges,
                            graphs().flatMap(graph -> ends(graph, id)).collect(Collectors.toSet())));
        }

        private void assertKept(
                String id, Graph side, Function<Graph, Map<String, ? extends Entity>> all, Set<String> needs) {
            Entity before = all.apply(sides.base()).get(id);
            Entity edited = all.apply(side).get(id);
            Entity result = all.apply(merged).get(id);
            if (isReported(id, "")) {
                return;
            }
            if (edited == null || result == null) {
                boolean kept = edited == null
                        ? result == null
                        : before != null
                                && changedFields(before, edited).findAny().isEmpty();
                assertThat(kept || needs.stream().anyMatch(this::hangsOnAConflict))
                        .as(() -> id + " is added or removed in " + this)
                        .isTrue();
                return;
            }
            changedFields(before, edited)
                    .filter(field -> !isReported(id, "/" + field))
                    .forEach(field -> {
                        if (field.matches("text|list") && before != null) {
                            Set<String> was = items(before.json().get(field));
                            Set<String> is = items(edited.json().get(field));
                            List<String> got = itemList(result.json().get(field));
                            assertThat(got).doesNotHaveDuplicates();
                            assertThat(Stream.concat(was.stream(), is.stream())
                                            .filter(item -> was.contains(item) != is.contains(item)
                                                    && !inHunks(id, field).contains(item)))
                                    .allMatch(
                                            item -> got.contains(item) == is.contains(item),
                                            id + "/" + field + " has the edit");
                        } else if (reported.valueStream().anyMatch(conflict -> isAt(conflict, id, "/" + field))) {
                            return;
                        } else if (!field.equals("parentId")
                                || !graphs().flatMap(
                                                graph -> ancestry(graph, id).skip(1))
                                        .anyMatch(parent -> isReported(parent, ""))) {
                            assertThat(result.json().get(field))
                                    .as(id + "/" + field)
                                    .isEqualTo(edited.json().get(field));
                        }
                    });
        }

        private static Stream<String> changedFields(@Nullable Entity before, Entity after) {
            return Stream.of("template", "parentId", "value", "text", "list", "label", "source")
                    .filter(field -> !Json.same(
                            before == null ? null : before.json().get(field),
                            after.json().get(field)));
        }

        /** Each line and element has a number of its own. */
        private static List<String> itemList(JsonNode value) {
            return Pattern.compile("\\d+")
                    .matcher(value.toString())
                    .results()
                    .map(match -> match.group())
                    .toList();
        }

        private static Set<String> items(JsonNode value) {
            return Set.copyOf(itemList(value));
        }

        private Set<String> inHunks(String id, String field) {
            return reported.valueStream()
                    .filter(conflict -> isAt(conflict, id, "/" + field))
                    .flatMap(conflict -> conflict.path("hunks").valueStream())
                    .flatMap(hunk -> SIDES.stream().map(hunk::get))
                    .flatMap(value -> itemList(value).stream())
                    .collect(Collectors.toSet());
        }

        /** Whether a place is in conflict as a whole. */
        private boolean isReported(String id, String path) {
            return reported.valueStream()
                    .filter(conflict -> !conflict.has("hunks"))
                    .flatMap(conflict -> Stream.concat(
                            Stream.of(conflict), conflict.path("involves").valueStream()))
                    .anyMatch(place -> isAt(place, id, path));
        }

        private static boolean isAt(JsonNode place, String id, String path) {
            return place.get("id").asText().equals(id)
                    && place.get("path").asText().equals(path);
        }

        /** A node comes back for a member or an edge that is kept, and goes with a new group that is dropped. */
        private boolean hangsOnAConflict(String node) {
            return graphs().anyMatch(graph -> ancestry(graph, node).anyMatch(id -> isReported(id, ""))
                    || graph.subtree(node).stream()
                            .anyMatch(id -> isReported(id, "")
                                    || isReported(id, "/parentId")
                                    || graph.edgesAt(id).stream().anyMatch(edge -> isReported(edge, ""))));
        }

        @Override
        public String toString() {
            return graphs().map(graph -> graph.nodes().values().stream()
                                            .map(node -> node.id()
                                                    + node.parentId()
                                                            .map(parent -> " in " + parent)
                                                            .orElse(""))
                                            .toList()
                                    + " " + graph.edges().keySet())
                            .collect(Collectors.joining("\n", "\n", "\n"))
                    + reported.valueStream()
                            .map(each -> Json.shallowCopy((ObjectNode) each).retain("id", "path", "side", "involves"))
                            .toList();
        }

        private Stream<Graph> graphs() {
            return Stream.of(sides.base(), sides.ours(), sides.theirs(), merged);
        }

        private static Stream<String> ends(Graph graph, String edge) {
            return Stream.ofNullable(graph.edges().get(edge)).flatMap(found -> found.localEnds().stream());
        }

        private static Stream<String> ancestry(Graph graph, String id) {
            return Stream.iterate(
                            graph.nodes().get(id),
                            Objects::nonNull,
                            node -> node.parentId().map(graph.nodes()::get).orElse(null))
                    .map(Node::id);
        }

        void assertPositionsFitTheirParents() {
            merged.nodes()
                    .forEach((id, node) -> assertThat(graphs().limit(3)
                                    .map(graph -> graph.nodes().get(id))
                                    .filter(Objects::nonNull))
                            .anyMatch(version -> version.parentId().equals(node.parentId())
                                    && version.json()
                                            .get("position")
                                            .equals(node.json().get("position"))));
        }
    }
}
