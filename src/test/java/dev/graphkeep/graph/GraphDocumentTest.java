package dev.graphkeep.graph;

import static dev.graphkeep.testing.Fixtures.graph;
import static dev.graphkeep.testing.Fixtures.json;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.graphkeep.document.DocumentException;
import dev.graphkeep.document.Json;
import dev.graphkeep.graph.change.Change;
import dev.graphkeep.graph.change.Delta;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class GraphDocumentTest {
    private static Graph saved(String document, Graph stored) {
        return GraphDocument.read(json(document)).over(stored);
    }

    @Test
    void whatIsLeftOutStaysAndNullStateClears() {
        Graph stored = graph(
                "{name: N, clusterId: eu, attributes: {a: 1}, variables: [{key: k, value: 1}], edges: [], nodes: [{id: a, template: t, state: {s: 1}}]}");
        assertThat(saved("{nodes: [{id: a, template: t}], edges: []}", stored)).isEqualTo(stored);
        assertThat(saved("{nodes: [{id: a, template: t, state: null}], edges: []}", stored)
                        .nodes()
                        .get("a")
                        .json())
                .isEqualTo(json("{id: a, template: t}"));
    }

    @Test
    void edgeIdsAreFilledInAndIdenticalEdgesCollapse() {
        GraphDocument document = GraphDocument.read(
                json(
                        "{nodes: [], edges: [{source: a, sourceHandle: null, target: b, targetHandle: in}, {id: a-__b-in, source: a, sourceHandle: null, target: b, targetHandle: in}]}"));
        assertThat(document.problems()).isEmpty();
        assertThat(document.over(Graph.empty("g")).edges()).containsOnlyKeys("a-__b-in");
    }

    @Test
    void twoDifferentEdgesWithOneIdAreBothNamed() {
        assertThat(GraphDocument.read(
                                json(
                                        "{nodes: [], edges: [{source: a-b, sourceHandle: c, target: d}, {source: a, sourceHandle: b-c, target: d}]}"))
                        .problems())
                .singleElement()
                .extracting(Problem::message)
                .asString()
                .contains("/edges/0 (from \"a-b\"", "/edges/1 (from \"a\"");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "{edges: []}|Missing field \"nodes\"",
                "{nodes: [], edges: null}|a list for /edges",
                "{nodes: [], edges: [], edge: []}|Unknown field \"edge\"",
                "{nodes: [{id: '', template: t}], edges: []}|/nodes/0/id must not be empty",
                "{nodes: [{id: a}], edges: []}|\"template\" in /nodes/0",
                "[]|an object for the document"
            })
    void aWrongShapeIsRefusedByPlace(String document, String message) {
        assertThatThrownBy(() -> GraphDocument.read(json(document)))
                .isInstanceOf(DocumentException.class)
                .hasMessageContaining(message);
    }

    @Test
    void integrityFindsDanglingEdgesBadParentsAndCycles() {
        assertThat(Integrity.check(graph("""
                nodes: [{id: a, template: t, parentId: gone}, {id: b, template: t, parentId: a}, {id: s, template: subgraph, parentId: s}]
                edges: [{source: a, target: gone}, {source: a, target: elsewhere, toGraphId: other}]
                """)))
                .extracting(Problem::id)
                .containsExactlyInAnyOrder("a", "b", "s", "a-__gone-");
    }

    @Test
    void subgraphsNestToAnyDepth() {
        Graph graph = Graph.empty("g");
        for (int i = 0; i < 30_000; i++) {
            graph = graph.with(Node.read(
                    Json.object()
                            .put("id", "n" + i)
                            .put("template", "subgraph")
                            .put("parentId", i == 0 ? null : "n" + (i - 1)),
                    ""));
        }
        assertThat(Integrity.check(graph)).isEmpty();
        assertThat(Delta.applying(graph, List.of(new Change.RemoveNode("n1"))).changes())
                .hasSize(29_999);
    }
}
