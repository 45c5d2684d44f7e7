package dev.graphkeep.format;

import static dev.graphkeep.testing.Fixtures.json;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.document.Json;
import dev.graphkeep.graph.Graph;
import dev.graphkeep.graph.Order;
import dev.graphkeep.graph.change.Delta;
import dev.graphkeep.graph.merge.GraphMerge;
import dev.graphkeep.graph.merge.Resolutions;
import dev.graphkeep.graph.merge.Versions;
import dev.graphkeep.history.Snapshot;
import dev.graphkeep.testing.Fixtures;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A file that is imported over a graph changes what was changed in the file, and nothing else. */
class ReimportTest {
    private static Graph imported(JsonNode file, Graph over) {
        return Formats.read(Optional.empty(), file, warning -> {}).over(over);
    }

    private static JsonNode exported(String format, Graph graph) {
        return Formats.named(format).write("g", new Snapshot(1, Instant.EPOCH, graph));
    }

    /** Edges are written as an id, a target and any label. */
    private static JsonNode file(String format, String edges) {
        boolean flow = format.equals("react-flow");
        String list = Stream.of(edges.split(";", -1))
                .filter(edge -> !edge.isEmpty())
                .map(edge -> (edge + " none").split(" ", -1))
                .map(parts -> (flow
                                ? "{id: %s, source: a, target: %s, label: %s}"
                                : "{edgeId: %s, fromNodeId: a, toNodeId: %s, label: %s}")
                        .formatted(parts[0], parts[1], parts[2]))
                .collect(Collectors.joining(","));
        return json((flow
                        ? "{viewport: {}, nodes: [{id: a}, {id: b}, {id: c}, {id: d}]"
                        : "{graphId: g, nodes: [{nodeId: a}, {nodeId: b}, {nodeId: c}, {nodeId: d}]")
                + ", edges: [" + list + "]}");
    }

    @ParameterizedTest
    @CsvSource({
        "e2 b,e1 b;e2 b new,false,e2 b new",
        "e2 b,e1 b,false,''",
        "e2 b,e1 b new;e2 b,true,e1 b new;e2 b",
        "e3 b;e2 b,e1 b new;e2 b,true,e1 b new;e2 b",
        "e1 b;e2 c,e1 b;e2 d,true,e1 b;e2 d",
        "e1 b;e2 c,e1 b;e2 b new,true,e1 b;e2 b new",
        "e1 b;e2 b;e3 c,e1 b;e2 b;e3 d,true,e1 b;e2 b;e3 d"
    })
    void anEdgeIsKnownByItsOwnIdAmongParallelOnes(String theirs, String ours, boolean conflicts, String withOurs) {
        for (String format : List.of("react-flow", "pipeline")) {
            Graph base = imported(file(format, "e1 b;e2 b"), Graph.empty("g"));
            Function<Resolutions, GraphMerge.Result> merge = given -> GraphMerge.of(
                    base,
                    imported(file(format, ours), base),
                    imported(file(format, theirs), base),
                    Versions.Side.OURS,
                    given);
            assertThat(merge.apply(Resolutions.NONE).conflicts().isEmpty()).isEqualTo(!conflicts);
            assertThat(exported(
                                    format,
                                    merge.apply(Resolutions.always(Versions.Side.OURS))
                                            .graph())
                            .get("edges"))
                    .isEqualTo(file(format, withOurs).get("edges"));
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "{op: replace, path: /template, value: other}",
                "{op: replace, path: /template, value: subgraph}",
                "{op: remove, path: /parentId}"
            })
    void anExportCarriesAnEditThatWasMadeThroughTheApi(String edit) {
        Graph graph = imported(
                json(
                        "{edges: [], nodes: [{id: g, type: group}, {id: a, type: t, parentNode: g}, {id: b, parentId: g}]}"),
                Graph.empty("g"));
        Graph edited = Delta.applying(
                        graph,
                        Fixtures.changes(
                                "[{op: patchNode, id: a, patch: [%1$s]}, {op: patchNode, id: b, patch: [%1$s]}]"
                                        .formatted(edit)))
                .after();
        Function<Graph, List<String>> meaning = each -> each.nodes().values().stream()
                .map(node -> node.template() + node.parentId())
                .toList();
        assertThat(meaning.apply(imported(exported("react-flow", edited), edited)))
                .isEqualTo(meaning.apply(edited));
    }

    @Test
    void aBareExportLeavesTheWrappingInPlace() {
        Graph graph = imported(
                Json.object().put("description", "kept").set("data", file("react-flow", "")), Graph.empty("g"));
        assertThat(imported(exported("react-flow", graph), graph)).isEqualTo(graph);
    }

    @Test
    void aNativeNodeGainsNoDefaultsAndTakesANewType() {
        Graph graph = Fixtures.graph("{edges: [], nodes: [{id: a, template: tool}, {id: b, template: tool}]}");
        JsonNode file = exported("react-flow", graph).deepCopy();
        ((ObjectNode) file.at("/nodes/1")).put("type", "agent");
        assertThat(imported(file, graph).nodes().values())
                .map(Order::unnumbered)
                .containsExactly(
                        (ObjectNode) json("{id: a, template: tool}"), (ObjectNode) json("{id: b, template: agent}"));
    }
}
