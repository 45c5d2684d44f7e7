package dev.graphkeep.format;

import static dev.graphkeep.testing.Fixtures.json;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.graphkeep.graph.Graph;
import dev.graphkeep.graph.change.Delta;
import dev.graphkeep.graph.merge.GraphMerge;
import dev.graphkeep.graph.merge.Resolutions;
import dev.graphkeep.graph.merge.Versions;
import dev.graphkeep.history.Snapshot;
import dev.graphkeep.testing.Fixtures;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Nodes and edges leave an export in the order in which they came. */
class OrderTest {
    private static final Graph EMPTY = Graph.empty("g");

    /** A flow with a node and a loop for each letter. */
    private static JsonNode file(String format, String ids) {
        boolean flow = format.equals("react-flow");
        Function<String, String> each = pattern -> ids.chars()
                .mapToObj(id -> pattern.replace("@", Character.toString(id)))
                .collect(Collectors.joining(",", "[", "]"));
        return json(
                flow
                        ? "{nodes: " + each.apply("{id: '@', data: {}}") + ", edges: "
                                + each.apply("{id: 'e@', source: '@', target: '@'}") + ", viewport: {}}"
                        : "{graphId: g, clusterId: c, name: n, nodes: " + each.apply("{nodeId: '@', moduleId: m}")
                                + ", edges: " + each.apply("{edgeId: 'e@', fromNodeId: '@', toNodeId: '@'}") + "}");
    }

    private static Graph imported(JsonNode file, Graph over) {
        return Formats.read(Optional.empty(), file, warning -> {}).over(over);
    }

    private static Graph flow(String ids, Graph over) {
        return imported(file("react-flow", ids), over);
    }

    private static JsonNode exported(String format, Graph graph) {
        return Formats.named(format).write("g", new Snapshot(1, Instant.EPOCH, graph));
    }

    private static String order(String format, Graph graph) {
        return String.join("", exported(format, graph).get("nodes").findValuesAsText("id"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"react-flow", "pipeline"})
    void anyOrderComesBackWhateverWasStoredBefore(String format) {
        Random random = new Random(1);
        Graph graph = EMPTY;
        for (int round = 0; round < 200; round++) {
            List<String> ids = new ArrayList<>(List.of("abcdefgh".split("")));
            Collections.shuffle(ids, random);
            JsonNode file = file(format, String.join("", ids.subList(0, 1 + random.nextInt(8))));
            graph = imported(file, graph);
            assertThat(exported(format, graph)).isEqualTo(file);
            assertThat(imported(file, graph)).isEqualTo(graph);
        }
    }

    @ParameterizedTest
    @CsvSource({"bmza,b", "mbza,b", "mzab,b", "zam,m", "ma,z"})
    void addingMovingOrRemovingOneTouchesOne(String ids, String touched) {
        Graph before = flow("mza", EMPTY);
        Delta delta = Delta.between(before, flow(ids, before));
        assertThat(order("react-flow", delta.after())).isEqualTo(ids);
        assertThat(delta.nodeIds()).containsExactly(touched);
        assertThat(delta.edgeIds()).hasSize(1);
    }

    @Test
    void twoPeopleAddAtOnceAndAThirdBetweenThem() {
        Graph base = flow("mza", EMPTY);
        GraphMerge.Result result =
                GraphMerge.of(base, flow("mzac", base), flow("mzab", base), Versions.Side.OURS, Resolutions.NONE);
        assertThat(result.conflicts()).isEmpty();
        assertThat(order("react-flow", result.graph())).isEqualTo("mzabc");
        assertThat(order("native", result.graph())).isEqualTo("abcmz");
        assertThat(flow("mzabc", result.graph())).isEqualTo(result.graph());
        assertThat(order("react-flow", flow("mzabxc", result.graph()))).isEqualTo("mzabxc");
    }

    @Test
    void insertingAtOnePlaceAgainAndAgainNeverRunsOutOfRoom() {
        Graph graph = flow("az", EMPTY);
        for (String ids = "z"; ids.length() < 200; ) {
            ids = Character.toString(0x4e00 + ids.length()) + ids;
            graph = flow("a" + ids, graph);
            assertThat(order("react-flow", graph)).isEqualTo("a" + ids);
        }
    }

    @Test
    void aNodeThatCameAnotherWayGoesLastAndAParentGoesBeforeItsChild() {
        Graph graph = Delta.applying(flow("mz", EMPTY), Fixtures.changes("""
    - {op: putNode, node: {id: a, template: t, graphkeepOrder: 1e999999999}}
    - {op: putNode, node: {id: g, template: subgraph}}
    - {op: patchNode, id: z, patch: [{op: add, path: /parentId, value: g}]}
    """)).after();
        assertThat(order("react-flow", graph)).isEqualTo("mgza");
    }
}
