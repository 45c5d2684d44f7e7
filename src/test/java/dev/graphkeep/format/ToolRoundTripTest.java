package dev.graphkeep.format;

import static dev.graphkeep.testing.Fixtures.json;
import static dev.graphkeep.testing.Flows.edited;
import static dev.graphkeep.testing.Flows.exported;
import static dev.graphkeep.testing.Flows.imported;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.document.DocumentException;
import dev.graphkeep.document.Json;
import dev.graphkeep.document.Syntax;
import dev.graphkeep.flowfile.FlowFile;
import dev.graphkeep.graph.Graph;
import dev.graphkeep.graph.GraphDocument;
import dev.graphkeep.graph.Node;
import dev.graphkeep.graph.change.Delta;
import dev.graphkeep.graph.change.EditorFields;
import dev.graphkeep.testing.Flows;
import dev.graphkeep.testing.Folders;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A tool's file comes back as it was, whatever is odd about it, and a small edit to it is a small change. */
class ToolRoundTripTest {
    static final List<String> EXAMPLES =
            List.of("n8n.json", "node-red.json", "comfyui.json", "comfyui-api.json", "dify.yml");

    private static Graph assertComesBack(JsonNode file, Graph stored) {
        // A store keeps only the changes, and what was not changed in them.
        Graph graph = Delta.applying(
                        stored, Delta.between(stored, imported(file, stored)).changes())
                .after();
        assertThat(exported(graph).toString()).isEqualTo(file.toString());
        assertThat(imported(file, graph)).isEqualTo(graph);
        assertThat(ToolGraphs.problems(Delta.between(Graph.empty("g"), graph))).isEmpty();
        return graph;
    }

    @ParameterizedTest
    @CsvSource({
        "n8n.json,5,4,0",
        "node-red.json,13,8,3",
        "comfyui.json,9,9,1",
        "comfyui-api.json,3,3,0",
        "dify.yml,5,3,1"
    })
    void connectionsBecomeEdgesAndContainersSubgraphs(String name, int nodes, int edges, int subgraphs) {
        Graph graph = assertComesBack(edited(name), Graph.empty("g"));

        assertThat(graph.nodes()).hasSize(nodes);
        assertThat(graph.edges()).hasSize(edges);
        assertThat(graph.nodes().values()).filteredOn(Node::isSubgraph).hasSize(subgraphs);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
        n8n.json | /nodes/1/id=a1
        n8n.json | /nodes/1/id
        n8n.json | /nodes/4/name=Webhook
        n8n.json | /nodes/1
        n8n.json | /connections/Urgent?/main/0=null
        n8n.json | /connections/Webhook/main/0/-={node: Clean up, type: main, index: 0}
        n8n.json | /connections/Ghost={main: [[{node: Webhook, index: 0}]]}
        n8n.json | /connections
        n8n.json | /nodes/0/template={state: 1, config: 2}
        n8n.json | /nodes/0/graphkeepFile=1
        n8n.json | /activeVersion={nodes: [{name: old}], connections: {}}
        node-red.json | /0
        node-red.json | /7/id=shout
        node-red.json | /5/wires/0/-=nothing
        node-red.json | /2/nodes=[out, ghost]
        node-red.json | /8/links=[absent, receive]
        node-red.json | /8/links=[]
        node-red.json | /1/out/0/wires/-={id: s1, port: 0}
        node-red.json | /1/status={x: 1, y: 2, wires: [{id: s1f, port: 0}]}
        node-red.json | /-={id: broker, type: mqtt-broker, name: Broker, z: ''}
        comfyui.json | /nodes/1
        comfyui.json | /nodes/2/inputs/0/link=null
        comfyui.json | /nodes/2/inputs/2/link=99
        comfyui.json | /nodes/0/outputs/0/links=[77]
        comfyui.json | /links/0/4=2
        comfyui.json | /links/-=[1, 1, 0, 3, 0, MODEL]
        comfyui.json | /links/-=null
        comfyui.json | /links/0/2=7
        comfyui.json | /nodes/0/id='1'
        comfyui.json | /nodes/4/id=4
        comfyui.json | /nodes/0/pos={'0': 1, '1': 2}
        comfyui.json | /nodes/0/widgets_values={name: x}
        comfyui.json | /groups/-={title: No id, bounding: [0, 0, 1, 1]}
        comfyui.json | /definitions/subgraphs/0/inputs/0/linkIds=[8]
        comfyui.json | /definitions/subgraphs/0/inputs=[]
        comfyui-api.json | /1
        comfyui-api.json | /3/inputs/model=[1, 0]
        dify.yml | /workflow/graph/nodes/0
        dify.yml | /workflow/graph/nodes/1
        dify.yml | /workflow/graph/edges/-={id: twin, source: '1701', sourceHandle: source, target: '1702', targetHandle: target}
        dify.yml | /workflow/graph/nodes/-={id: n, type: custom-note, data: {type: '', title: '', text: Hi, width: 9}}
        """)
    void anInconsistentFileComesBack(String name, String oddity) {
        assertComesBack(edited(name, oddity), Graph.empty("g"));
        assertComesBack(edited(name), assertComesBack(edited(name, oddity), imported(edited(name))));
    }

    @Test
    void theOtherFormsOfAFileComeBack() {
        ObjectNode version1 = (ObjectNode) edited("comfyui.json").at("/definitions/subgraphs/0");
        version1.remove(List.of("inputNode", "outputNode", "inputs", "outputs"));
        version1.set("reroutes", json("[{id: 1, pos: [0, 0], linkIds: [2]}]"));
        for (JsonNode file : List.of(
                Json.array().add(edited("n8n.json")),
                Json.object().put("rev", "1f").<JsonNode>set("flows", edited("node-red.json")),
                Json.object().put("client_id", "c").<JsonNode>set("prompt", edited("comfyui-api.json")),
                edited(
                        version1,
                        "/nodes/-={id: 2, type: B, outputs: [{name: o, links: [2]}]}",
                        "/links/1/origin_id=2",
                        "/links/1/origin_slot=0",
                        "/links/1/parentId=1"))) {
            assertThat(assertComesBack(file, Graph.empty("g")).edges()).isNotEmpty();
        }
    }

    @Test
    void aFileWithItsKeysAndListsInAnyOrderComesBackOverAnyOther() {
        Random random = new Random(20);
        for (String name : EXAMPLES) {
            Graph graph = Graph.empty("g");
            for (int round = 0; round < 40; round++) {
                graph = assertComesBack(shuffled(edited(name), round % 2 == 0, random), graph);
            }
        }
    }

    @Test
    void settingsThatOnlyChangeTheirOrderComeBackEachTime() {
        Graph graph = Graph.empty("g");
        for (String headers : List.of("{a: 1, b: 2}", "{b: 2, a: 1}", "{a: 1, b: 2}", "{a: 1.0, b: 2}")) {
            graph = assertComesBack(edited("node-red.json", "/10/headers=" + headers), graph);
        }
    }

    private static JsonNode shuffled(JsonNode value, boolean listsToo, Random random) {
        if (value.isObject()) {
            List<Map.Entry<String, JsonNode>> fields = new ArrayList<>(value.properties());
            Collections.shuffle(fields, random);
            ObjectNode object = Json.object();
            fields.forEach(field -> object.set(field.getKey(), shuffled(field.getValue(), listsToo, random)));
            return object;
        }
        List<JsonNode> elements = new ArrayList<>(value.valueStream().toList());
        if (listsToo && value.valueStream().noneMatch(JsonNode::isNumber)) {
            Collections.shuffle(elements, random);
        }
        return value.isArray() ? Json.array(elements, element -> shuffled(element, listsToo, random)) : value;
    }

    @ParameterizedTest
    @ValueSource(strings = {"n8n", "node-red", "comfyui"})
    void everyRealVersionComesBack(String tool, @TempDir Path scratch) {
        Graph graph = Graph.empty("g");
        for (FlowFile version : Flows.history(tool, scratch)) {
            assertThat(assertComesBack(version.document(), Graph.empty("g")).edges())
                    .hasSizeGreaterThan(10);
            graph = assertComesBack(version.document(), graph);
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        n8n.json | /nodes/0/parameters/path=x;/versionId=2 | a1 | 0
        n8n.json | /nodes/4/name=LLM;/connections/Model;/connections/LLM={ai_languageModel: [[{node: Draft reply, type: ai_languageModel, index: 0}]]} | a5 | 0
        n8n.json | /connections/Webhook/main/0/-={node: Urgent?, type: main, index: 0} | | 1
        node-red.json | /5/wires/1/-=out | | 1
        node-red.json | /7/x=9 | log | 0
        comfyui.json | /nodes/0/order=4;/nodes/4/order=0;/last_node_id=9;/definitions/subgraphs/0/state/lastNodeId=9;/nodes/2/widgets_values/0=1 | 3 | 0
        dify.yml | /workflow/graph/nodes/3/data/model/name=x;/workflow/graph/viewport/x=4 | 1703 | 0
        """)
    void aSmallEditInTheToolIsASmallChange(String name, String edits, String node, int edges) {
        Graph before = imported(edited(name));
        Delta delta = Delta.between(before, imported(edited(name, edits.split(";")), before));

        assertThat(delta.nodeIds())
                .containsExactlyElementsOf(Stream.ofNullable(node).toList());
        assertThat(delta.edgeIds()).hasSize(edges);
    }

    @Test
    void anN8nWorkflowThatWasPastedAnewIsStillTheSameNodes() {
        Graph before = imported(edited("n8n.json"));
        Graph after = assertComesBack(edited("n8n.json", "/nodes/0/id=b1", "/nodes/1/id=b2"), before);

        assertThat(EditorFields.STATE.areAllThatDiffers(Delta.between(before, after)))
                .isTrue();
    }

    @Test
    void whatPythonWritesKeepsItsMeaning() {
        String prompt = "{\"1\":{\"inputs\":{\"cfg\":-Infinity},\"class_type\":\"A\",\"is_changed\":[NaN]}}";
        Graph graph = imported(FlowFile.read("a.json", prompt.getBytes(UTF_8)).document());
        String app = Folders.text(Flows.example("dify.yml"))
                .replace("name: gpt-4o-mini", "name: [1e5, 09, 1.0e-07, !!float 1e5]");

        assertThat(GraphDocument.readStored(Syntax.JSON.read(graph.toString().getBytes(UTF_8)), "g"))
                .isEqualTo(graph);
        assertThat(exported(graph).toString()).isEqualTo(prompt);
        assertThat(exported(imported(json(app)))
                        .at("/workflow/graph/nodes/3/data/model/name")
                        .toString())
                .isEqualTo("[\"1e5\",\"09\",1.0e-07,1e5]");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
        | [] | nearest to node-red
        | {a: 1} | The formats are n8n, node-red, comfyui, dify
        | {nodes: [{id: a}, {id: b}], links: [{source: a, target: b}]} | connections in "links"
        | {nodes: [{id: a}], flow: [{from: a, to: a}]} | connections in "flow"
        | {id: t, label: Tab, nodes: [{id: a, type: t, wires: [[a]]}]} | nearest to node-red
        | {data: {nodes: [{id: a, name: A, type: t}], connections: {A: {}}}} | nearest to n8n
        | {nodes: [{id: a, name: A, type: t}], connections: {}, edges: [{source: a, target: a}]} | could be n8n or react-flow
        | [{nodes: [], connections: {}}, {nodes: [], connections: {}}] | 2 n8n workflows
        | {nodes: [{name: A, type: t}], connections: {A: {main: [{node: A}]}}} | /connections/A/main/0
        | {kind: app, app: {mode: chat}} | "chat", which has no graph
        | {version: 2, last_node_id: 0, nodes: []} | only 0.4 and 1
        | {last_node_id: 0, nodes: [], links: [[1, 2]]} | /links/0
        react-flow | {nodes: [{id: a, name: A, type: t}], connections: {A: {}}} | connections in "connections"
        pipeline | [{id: a, type: tab}] | looks like node-red
        n8n | {last_node_id: 0, nodes: [{id: 1, type: t}]} | looks like comfyui
        """)
    void whatIsNotSureIsRefused(String format, String file, String cause) {
        assertThatThrownBy(() -> Formats.read(Optional.ofNullable(format), json(file), warning -> {}))
                .isInstanceOf(DocumentException.class)
                .hasMessageContaining(cause);
    }
}
