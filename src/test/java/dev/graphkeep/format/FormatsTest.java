package dev.graphkeep.format;

import static dev.graphkeep.testing.Fixtures.json;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import dev.graphkeep.document.Json;
import dev.graphkeep.graph.Graph;
import dev.graphkeep.graph.GraphDocument;
import dev.graphkeep.graph.Integrity;
import dev.graphkeep.graph.change.Delta;
import dev.graphkeep.history.Snapshot;
import dev.graphkeep.routing.RoutingFields;
import dev.graphkeep.testing.Fixtures;
import dev.graphkeep.testing.Shared;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FormatsTest {
    private static final JsonNode FLOW = json("""
            viewport: {x: 1, y: 2, zoom: 1}
            nodes:
              - {id: z, type: frame, position: {x: 0, y: 0}, data: {}}
              - {id: a, parentNode: z, position: {x: 0, y: 0}, data: {label: A}}
              - {id: b, type: t, parentId: lost, position: {x: 0, y: 0}, data: {}}
            edges: [{id: e1, source: a, sourceHandle: null, target: b}, {id: e2, source: a, target: b, label: twin}]
            """);

    private final List<String> warnings = new ArrayList<>();

    private Graph imported(String format, JsonNode document) {
        Graph graph = Formats.read(Optional.of(format), document, warnings::add).over(Graph.empty("g"));
        assertThat(Integrity.check(graph)).isEmpty();
        return graph;
    }

    private static JsonNode exported(String format, Graph graph) {
        return Formats.named(format).write("g", new Snapshot(1, Instant.EPOCH, graph));
    }

    @Test
    void reactFlowComesBackAsItWasBareOrWrapped() {
        for (JsonNode wrapped : List.of(
                FLOW,
                Json.object().put("name", "N").set("data", FLOW),
                Json.object().put("flowData", FLOW.toString()))) {
            Graph graph = imported("react-flow", wrapped);
            JsonNode flow = exported("react-flow", graph);
            assertThat(flow.get("nodes")).containsExactlyInAnyOrderElementsOf(FLOW.get("nodes"));
            assertThat(flow.get("nodes").findValuesAsText("id")).containsSubsequence("z", "a");
            assertThat(flow.get("edges")).containsExactlyInAnyOrderElementsOf(FLOW.get("edges"));
            assertThat(imported("react-flow", exported("react-flow-wrapped", graph)))
                    .isEqualTo(graph);
        }
        assertThat(warnings).allMatch(warning -> warning.contains("\"lost\""));
    }

    @Test
    void theRealCanvasLosesOnlyItsDanglingEdge() {
        JsonNode real = Fixtures.read(Shared.file("react-flow.json"));
        JsonNode flow = exported("react-flow", imported("react-flow", real));
        assertThat(flow.get("nodes")).containsExactlyElementsOf(real.at("/data/nodes"));
        assertThat(flow.get("edges"))
                .containsExactlyInAnyOrderElementsOf(
                        real.at("/data/edges").valueStream().limit(3).toList());
        assertThat(warnings).singleElement().asString().contains("e3", "deleted-long-ago");
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aPipelineRoutesAndComesBackInItsOwnStyle(boolean snake) {
        String text = """
                {graphId: p, clusterId: eu, name: P, owner: me,
                 nodes: [{nodeId: a, moduleId: parse, customConfig: {k: 1}, id: 7}, {nodeId: b, kafkaInputTopic: bees}],
                 edges: [{edgeId: e1, fromNodeId: a, toNodeId: b, toClusterId: '', condition: 'false', maxHops: 0}, {edgeId: e2, fromNodeId: a, toNodeId: b, priority: 1, kafkaTopic: ''}]}
                """;
        JsonNode pipeline = json(
                snake
                        ? Pattern.compile("(?<=[a-z])[A-Z]")
                                .matcher(text)
                                .replaceAll(letter -> "_" + letter.group().toLowerCase(Locale.ROOT))
                        : text);
        Graph graph = imported("pipeline", pipeline);
        assertThat(exported("pipeline", graph)).isEqualTo(pipeline);
        assertThat(RoutingFields.problems(Delta.between(Graph.empty("g"), graph)))
                .isEmpty();
        assertThat(graph.nodes().get("b").json().get("kafkaTopic").asText()).isEqualTo("bees");
    }

    @Test
    void aNativeGraphSurvivesTheOtherFormats() {
        Graph graph = GraphDocument.readStored(Fixtures.example(), "g");
        for (String format : List.of("react-flow", "pipeline")) {
            Graph back = imported(format, exported(format, graph));
            assertThat(back.edges().keySet()).isEqualTo(graph.edges().keySet());
            assertThat(back.nodes().get("triage").template()).isEqualTo("agent");
        }
    }

    @Test
    void theWrongFormatIsNamed() {
        assertThatThrownBy(() -> imported("pipeline", FLOW)).hasMessageContaining("looks like react-flow");
        assertThatThrownBy(() -> imported("react-flow", json("{nodes: [{node_id: a}]}")))
                .hasMessageContaining("looks like pipeline");
        assertThatThrownBy(() -> imported("react-flow", Fixtures.example())).hasMessageContaining("looks like native");
    }
}
