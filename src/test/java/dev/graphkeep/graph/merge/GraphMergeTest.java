package dev.graphkeep.graph.merge;

import static dev.graphkeep.testing.Fixtures.graph;
import static dev.graphkeep.testing.Fixtures.json;
import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.document.Fields;
import dev.graphkeep.document.Json;
import dev.graphkeep.graph.Edge;
import dev.graphkeep.graph.Graph;
import dev.graphkeep.graph.Integrity;
import dev.graphkeep.graph.change.Change;
import dev.graphkeep.graph.change.Delta;
import dev.graphkeep.graph.change.JsonPatch;
import dev.graphkeep.testing.Fixtures;
import dev.graphkeep.testing.RandomGraphs;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class GraphMergeTest {
    private static final Graph BASE = graph("""
            nodes:
              - {id: s, template: subgraph}
              - {id: a, template: t, position: {x: 0, y: 0}, config: {n: 1, tags: [x], env: [{name: A, value: 1}, {name: B, value: 1}]}}
              - {id: b, template: t}
            edges: [{source: a, target: b}]
            """);

    private static Graph edited(String changes) {
        return Delta.applying(BASE, Fixtures.changes("[" + changes + "]")).after();
    }

    private static String set(String path, String value) {
        return "{op: patchNode, id: a, patch: [{op: add, path: " + path + ", value: " + value + "}]}";
    }

    private static GraphMerge.Result merge(String ours, String theirs, String resolutions) {
        return GraphMerge.of(
                BASE,
                edited(ours),
                edited(theirs),
                Versions.Side.OURS,
                Resolutions.read(Fields.of(json("{resolutions: [" + resolutions + "]}"))));
    }

    private static Graph clean(String ours, String theirs, String resolutions) {
        GraphMerge.Result result = merge(ours, theirs, resolutions);
        assertThat(result.conflicts()).isEmpty();
        assertThat(Integrity.check(result.graph())).isEmpty();
        return result.graph();
    }

    private static List<String> places(GraphMerge.Result result) {
        return result.conflicts().stream()
                .map(conflict -> conflict.place().id() + conflict.place().path())
                .toList();
    }

    @Test
    void theLaterPositionWinsWholeAndAMoveYieldsToARemoval() {
        assertThat(clean(set("/position/x", "5"), set("/position/y", "9"), ""))
                .isEqualTo(edited(set("/position/x", "5")));
        assertThat(clean(set("/position/x", "5"), "{op: removeNode, id: a}", "").nodes())
                .containsOnlyKeys("b", "s");
    }

    @Test
    void aKeyedListMergesByKeyAndAnyOtherConflictsWhereItsEditsMeet() {
        assertThat(clean(
                                set("/config/env/0", "{name: Z}") + "," + set("/config/env/2/value", "2"),
                                set("/config/env/0/value", "3"),
                                "")
                        .nodes()
                        .get("a")
                        .json()
                        .at("/config/env"))
                .isEqualTo(json("[{name: Z}, {name: A, value: 3}, {name: B, value: 2}]"));
        assertThat(places(merge(
                        set("/config/tags/-", "y") + "," + set("/config/env/1/value", "2"),
                        set("/config/tags/0", "z") + "," + set("/config/env/1/value", "3"),
                        "")))
                .containsExactly("a/config/tags", "a/config/env/[name=B]/value");
    }

    @Test
    void aConflictIsSettledByASideOrAValueButNotByAnOutdatedAnswer() {
        String ours = set("/config/n", "2");
        String theirs = set("/config/n", "3");
        assertThat(merge(ours, theirs, "").conflicts().get(0).toJson().retain("id", "path", "base", "ours", "theirs"))
                .isEqualTo(json("{id: a, path: /config/n, base: 1, ours: 2, theirs: 3}"));
        assertThat(clean(ours, theirs, "{id: a, path: /config/n, side: theirs, theirs: 3}"))
                .isEqualTo(edited(theirs));
        assertThat(clean(ours, theirs, "{id: a, path: /config/n, value: null}"))
                .isEqualTo(edited(set("/config/n", "null")));
        assertThat(places(merge(ours, theirs, "{id: a, path: /config/n, side: ours, theirs: 7}")))
                .hasSize(1);
        assertThatThrownBy(() -> merge(ours, theirs, "{id: a, side: mine}")).hasMessageContaining("/resolutions/0");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "{op: patchNode, id: a, patch: [{op: add, path: /n, value: 1}]}|{op: removeNode, id: a}|a|",
                "{op: putEdge, edge: {source: b, target: a}}|{op: removeNode, id: a}|b-__a-|",
                "{op: putEdge, edge: {source: a, target: b, label: x}}|{op: removeNode, id: b}|a-__b-|",
                "{op: putNode, node: {id: c, template: t, parentId: s}}|{op: removeNode, id: s}|c|",
                "{op: putNode, node: {id: b, template: t, parentId: s}}|{op: removeNode, id: s}|b|/parentId"
            })
    void anEditAgainstARemovalIsAConflictAndEachSideGivesThatSidesGraph(
            String edit, String removal, String id, @Nullable String path) {
        String place = "{id: '" + id + "', path: '" + requireNonNullElse(path, "") + "', side: %s}";
        assertThat(places(merge(edit, removal, "")))
                .containsExactly(id + requireNonNullElse(path, ""))
                .isEqualTo(places(merge(removal, edit, "")));
        assertThat(clean(edit, removal, place.formatted("ours")))
                .isEqualTo(edited(edit))
                .isEqualTo(clean(removal, edit, place.formatted("theirs")));
        assertThat(clean(edit, removal, place.formatted("theirs")))
                .isEqualTo(edited(removal))
                .isEqualTo(clean(removal, edit, place.formatted("ours")));
    }

    @Property(seed = "1", tries = 500)
    void disjointEditsMergeToOneGraphInEitherOrder(@ForAll long seed) {
        RandomGraphs random = new RandomGraphs(seed);
        Graph base = random.mutate(BASE, 10).with(BASE.nodes().get("b"));
        List<List<Change>> sides = Stream.of("p", "q")
                .map(side -> Stream.<Change>generate(() -> switch (random.below(3)) {
                            case 0 -> new Change.SetVariable(side + random.below(3), random.value(1));
                            case 1 ->
                                new Change.PutEdge(Edge.read(
                                        Json.object()
                                                .put("source", "b")
                                                .put("sourceHandle", side)
                                                .put(
                                                        "target",
                                                        random.pick(base.nodes().keySet())),
                                        ""));
                            default ->
                                new Change.PatchNode(
                                        random.pick(base.nodes().keySet()),
                                        JsonPatch.between(
                                                Json.object(),
                                                Json.object().set(side + random.below(3), random.value(2))));
                        })
                        .limit(6)
                        .toList())
                .toList();
        Graph p = Delta.applying(base, sides.get(0)).after();
        Graph q = Delta.applying(base, sides.get(1)).after();
        GraphMerge.Result result = GraphMerge.of(base, p, q, Versions.Side.OURS, Resolutions.NONE);
        assertThat(result.conflicts()).isEmpty();
        assertThat(result.graph())
                .isEqualTo(GraphMerge.of(base, q, p, Versions.Side.OURS, Resolutions.NONE)
                        .graph())
                .isEqualTo(Delta.applying(p, sides.get(1)).after());
    }

    @Property(seed = "2", tries = 3000)
    void noEditButAPositionVanishesWithoutAConflict(@ForAll long seed) {
        RandomGraphs random = new RandomGraphs(seed);
        Graph base = random.mutate(BASE, 20);
        List<Graph> sides = List.of(random.mutate(base, 1 + random.below(5)), random.mutate(base, 1 + random.below(5)));
        GraphMerge.Result result =
                GraphMerge.of(base, sides.get(0), sides.get(1), Versions.Side.OURS, Resolutions.NONE);
        for (Graph side : result.conflicts().isEmpty() ? sides : List.<Graph>of()) {
            assertKept(byId(base), byId(side), byId(result.graph()), "");
        }
        assertThat(GraphMerge.of(
                                base,
                                sides.get(0),
                                sides.get(1),
                                Versions.Side.OURS,
                                Resolutions.always(Versions.Side.THEIRS))
                        .conflicts())
                .isEmpty();
        assertThat(Integrity.check(result.graph()))
                .as("what is left for validation")
                .allMatch(problem -> !problem.message().contains("does not exist")
                        || !result.conflicts().isEmpty());
    }

    private static JsonNode byId(Graph graph) {
        ObjectNode json = Json.object()
                .put("name", graph.properties().name())
                .put("clusterId", graph.properties().clusterId())
                .set("attributes", graph.properties().attributes());
        graph.nodes()
                .forEach((id, node) ->
                        json.set("node " + id, Json.shallowCopy(node.json()).without("position")));
        graph.edges().forEach((id, edge) -> json.set("edge " + id, edge.json()));
        return json.setAll(graph.variables().asMap());
    }

    /**
     * Whatever one side changed is in the result as that side has it, down to text and lists, which merge within
     * themselves.
     */
    private static void assertKept(
            @Nullable JsonNode base, @Nullable JsonNode side, @Nullable JsonNode merged, String path) {
        if (Json.same(base, side) || Json.same(side, merged)) {
            return;
        }
        assertThat(side != null
                        && merged != null
                        && side.getNodeType() == merged.getNodeType()
                        && !Json.same(base, merged)
                        && (side.isContainerNode() || side.isTextual()))
                .as(path)
                .isTrue();
        Stream.concat(side.propertyStream(), base == null ? Stream.empty() : base.propertyStream())
                .map(Map.Entry::getKey)
                .forEach(key -> assertKept(
                        base == null ? null : base.get(key), side.get(key), merged.get(key), path + "/" + key));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "a;b;c;|A;b;c;|a;b;C;d|A;b;C;d",
                "one;two|One;two|one;Two|One;Two",
                "a;b;c|a;B;c|a;X;c|",
                "a;|a;b;|a;c;|",
                "Be brief and answer every question in English.|Be kind and answer every question in English.|Be brief and answer every question in French.|Be kind and answer every question in French.",
                "You may send the refund.|You may not send the refund.|You may send no refund.|",
                "x = 1 && y = 2 && z = 3|x = 5 && y = 2 && z = 3|x = 1 && y = 2 && z = 9|"
            })
    void textMergesByLineAndProseByWordWhereTheEditsAreApart(
            String base, String ours, String theirs, @Nullable String merged) {
        assertThat(mergedText(base, ours, theirs))
                .isEqualTo(Optional.ofNullable(merged))
                .isEqualTo(mergedText(base, theirs, ours));
    }

    private static Optional<String> mergedText(String base, String ours, String theirs) {
        return Optional.of(TextMerge.of(base.replace(';', '\n'), ours.replace(';', '\n'), theirs.replace(';', '\n')))
                .filter(partial -> partial.hunks().isEmpty())
                .map(partial -> partial.with(List.of()).asText().replace('\n', ';'));
    }

    @Test
    void droppingAnAddedSubgraphKeepsTheNodesThatWereMovedIntoIt() {
        String nested =
                "{op: putNode, node: {id: n, template: subgraph, parentId: s}}, {op: putNode, node: {id: b, template: t, parentId: n}}";
        assertThat(clean(nested, "{op: removeNode, id: s}", "{id: n, side: theirs}"))
                .isEqualTo(edited("{op: removeNode, id: s}"));
    }
}
