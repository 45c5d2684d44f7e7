package dev.graphkeep.graph.change;

import static dev.graphkeep.testing.Fixtures.graph;
import static dev.graphkeep.testing.Fixtures.json;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.graphkeep.document.Fields;
import dev.graphkeep.document.Json;
import dev.graphkeep.document.Syntax;
import dev.graphkeep.document.TooLargeException;
import dev.graphkeep.graph.Graph;
import dev.graphkeep.graph.Integrity;
import dev.graphkeep.graph.InvalidGraphException;
import dev.graphkeep.testing.Fixtures;
import dev.graphkeep.testing.RandomGraphs;
import java.util.List;
import java.util.Map;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DeltaTest {
    private static final Graph NESTED = graph("""
            nodes:
              - {id: outer, template: subgraph}
              - {id: inner, template: subgraph, parentId: outer}
              - {id: a, template: t, parentId: inner, config: {list: [1, 2, 3], a/b: {"~": 1}}, position: {x: 0, y: 0}}
              - {id: b, template: t}
            edges: [{source: b, target: a}]
            """);

    private static Delta patch(String operations) {
        return Delta.applying(NESTED, Fixtures.changes("[{op: patchNode, id: a, patch: " + operations + "}]"));
    }

    @Property(seed = "1", tries = 1500)
    void patchingTheDiffOntoTheFirstGraphGivesTheSecond(@ForAll long seed) {
        RandomGraphs random = new RandomGraphs(seed);
        Graph a = random.mutate(Graph.empty("g"), 30);
        Graph b = random.mutate(random.below(2) == 0 ? a : Graph.empty("g"), random.below(30));
        Delta diff = Delta.between(a, b);
        List<Change> sent =
                Fields.elements(Syntax.JSON.read(Json.compact(Change.listToJson(diff.changes()))), "", Change::read);
        assertThat(Delta.applying(a, sent).after()).isEqualTo(b);
        assertThat(sent.isEmpty()).isEqualTo(a.equals(b));
        assertThat(Summary.read(Summary.of(diff).toSparseJson())).isEqualTo(Summary.of(diff));
    }

    @Property(seed = "2", tries = 1000)
    void checkingOnlyWhatChangedFindsWhatCheckingAllDoes(@ForAll long seed) {
        RandomGraphs random = new RandomGraphs(seed);
        Graph graph = random.mutate(Graph.empty("g"), 30);
        Delta delta = Delta.applying(graph, List.of(random.change(graph)));
        assertThat(delta.problems().isEmpty())
                .isEqualTo(Integrity.check(delta.after()).isEmpty());
        assertThat(delta.nodeIds())
                .isEqualTo(Delta.between(graph, delta.after()).nodeIds());
    }

    @Test
    void eachChangedNodeIsMarkedByWhatChanged() {
        assertThat(Summary.of(patch("[{op: replace, path: /position/x, value: 5}]"))
                        .marks())
                .isEqualTo(Map.of("a", List.of("layout")));
        assertThat(Summary.of(patch("[{op: add, path: /state, value: 1}, {op: add, path: /data, value: 1}]"))
                        .marks()
                        .get("a"))
                .containsExactly("config", "state");
        assertThat(patch("[{op: replace, path: /position, value: {y: 0.0, x: 0}}]")
                        .isEmpty())
                .isTrue();
    }

    @Test
    void removingASubgraphTakesItsMembersAndTheirEdges() {
        Delta delta = Delta.applying(NESTED, Fixtures.changes("[{op: removeNode, id: outer}]"));
        assertThat(delta.after()).isEqualTo(graph("{nodes: [{id: b, template: t}], edges: []}"));
        assertThat(Summary.of(delta)
                        .ids(Summary.Part.SUBGRAPHS, Summary.Effect.REMOVED)
                        .listed())
                .containsExactly("inner", "outer");
    }

    @Test
    void everyOperationOfRfc6902Applies() {
        assertThat(patch("""
                [{op: test, path: /config/a~1b/~0, value: 1.0}, {op: add, path: /config/list/-, value: 4}, {op: add, path: /config/list/0, value: 0},
                 {op: remove, path: /config/list/1}, {op: move, from: /config/list/0, path: /config/list/3}, {op: copy, from: /config/list, path: /config/a~1b}]
                """).after().nodes().get("a").json().get("config"))
                .isEqualTo(json("{list: [2, 3, 4, 0], a/b: [2, 3, 4, 0]}"));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "{op: replace, path: /nope, value: 1}",
                "{op: remove, path: /config/list/3}",
                "{op: add, path: /config/list/01, value: 1}",
                "{op: add, path: /a/b, value: 1}",
                "{op: test, path: /id, value: b}",
                "{op: replace, path: /id, value: b}",
                "{op: remove, path: ''}",
                "{op: move, from: /config, path: /config/x}"
            })
    void anOperationThatDoesNotApplyIsNamed(String operation) {
        assertThatThrownBy(() -> patch("[" + operation + "]"))
                .isInstanceOf(InvalidGraphException.class)
                .hasMessageContaining("/changes/0")
                .hasMessageContaining("node \"a\"");
    }

    @Test
    void copiesCannotDoubleWithoutBound() {
        assertThatThrownBy(() -> patch("[" + "{op: copy, from: /config/list, path: /config/list/-},".repeat(60) + "]"))
                .isInstanceOf(TooLargeException.class);
    }
}
