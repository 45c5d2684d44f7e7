package dev.graphkeep.format;

import static dev.graphkeep.testing.Fixtures.json;
import static dev.graphkeep.testing.Flows.edited;
import static dev.graphkeep.testing.Flows.exported;
import static dev.graphkeep.testing.Flows.imported;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import dev.graphkeep.graph.Graph;
import dev.graphkeep.graph.InvalidGraphException;
import dev.graphkeep.graph.change.Delta;
import dev.graphkeep.history.Snapshot;
import dev.graphkeep.testing.Fixtures;
import java.time.Instant;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** After a PATCH, an export has all that is derived rebuilt. */
class ToolExportTest {
    private static JsonNode patched(JsonNode file, String changes) {
        Delta delta = Delta.requested(imported(file), Fixtures.changes(changes));
        InvalidGraphException.throwIfAny(ToolGraphs.problems(delta));
        InvalidGraphException.throwIfAny(ToolGraphs.mistakes(delta));
        JsonNode after = exported(delta.after());
        assertThat(imported(after, delta.after())).isEqualTo(delta.after());
        return after;
    }

    private static void assertGives(String name, String changes, String... edits) {
        assertThat(patched(edited(name), changes).toPrettyString())
                .isEqualTo(edited(name, edits).toPrettyString());
    }

    @Test
    void anN8nRenameReachesConnectionsPinnedDataAndExpressions() {
        JsonNode file = patched(
                edited("n8n.json"),
                "[{op: patchNode, id: a1, patch: [{op: replace, path: /name, value: \"Ada's hook\"}]}]");

        assertThat(file.toString())
                .isEqualTo(edited("n8n.json")
                        .toString()
                        .replace("$('Webhook')", "$('Ada\\\\'s hook')")
                        .replace("\"Webhook\"", "\"Ada's hook\""));
    }

    @Test
    void aNewN8nNodeGetsAFreeNameAndItsConnections() {
        assertGives(
                "n8n.json",
                "[{op: putNode, node: {id: n, template: t, name: Model}}, {op: putEdge, edge: {source: a3, sourceHandle: 'main:1', target: n}}]",
                "/nodes/-={parameters: {}, id: n, name: Model1, type: t, typeVersion: 1, position: [0, 0]}",
                "/connections/Urgent?/main/1/-={node: Model1, type: main, index: 0}");
    }

    @Test
    void aRemovedNodeRedNodeLeavesItsWiresGroupsAndLinksButNoOutput() {
        assertGives(
                "node-red.json",
                "[{op: removeNode, id: receive}, {op: removeNode, id: in}, {op: removeNode, id: shout}, {op: removeNode, id: s1f}]",
                "/8/links=[]",
                "/5/wires=[[log], []]",
                "/2/nodes=[greet]",
                "/1/in/0/wires=[]",
                "/1/out/0/wires=[]",
                "/9",
                "/6",
                "/4",
                "/3");
    }

    @Test
    void aNodeRedNodeThatIsPutInAGroupIsOnItsTab() {
        assertGives(
                "node-red.json",
                "[{op: putNode, node: {id: n, template: debug, parentId: g1, position: {x: 1, y: 2}}}, {op: putEdge, edge: {source: greet, sourceHandle: '1', target: n}}]",
                "/-={id: n, type: debug, z: t1, g: g1, x: 1, y: 2, wires: []}",
                "/2/nodes/-=n",
                "/5/wires/1/-=n");
    }

    @Test
    void aComfyUiLinkReplacesTheOneInItsInputInAllThreeCopies() {
        assertGives(
                "comfyui.json",
                "[{op: putEdge, edge: {source: '3', sourceHandle: LATENT, target: '4', targetHandle: vae}}]",
                "/last_link_id=7",
                "/links/4",
                "/links/-=[7, 3, 0, 4, 1, LATENT]",
                "/nodes/0/outputs/2/links=null",
                "/nodes/2/outputs/0/links/-=7",
                "/nodes/3/inputs/1/link=7",
                "/extra/linkExtensions",
                "/extra/reroutes/0/linkIds=[]");
    }

    @Test
    void comfyUiLinksThatDisagreeAreKeptUntilTheWiringChanges() {
        JsonNode odd = edited(
                "comfyui.json",
                "/links/-=[9, 1, 0, 77, 0, MODEL]",
                "/links/-=[8, 2, 0, 3, 0, X]",
                "/nodes/2/inputs/2/link=99",
                "/nodes/0/outputs/0/links=[9]");
        String removal = "[{op: removeNode, id: '5'}]";

        assertThat(patched(
                        odd,
                        "[{op: patchNode, id: '3', patch: [{op: replace, path: /config/widgets_values/0, value: 1}]}]"))
                .isEqualTo(edited(odd, "/nodes/2/widgets_values/0=1"));
        assertThat(patched(odd, removal)).isEqualTo(patched(edited("comfyui.json"), removal));
    }

    @Test
    void theApiFormAndDifyGetTheirLinksBack() {
        assertGives(
                "comfyui-api.json",
                "[{op: removeNode, id: '2'}, {op: putEdge, edge: {source: '1', sourceHandle: '2', target: '3', targetHandle: seed}}]",
                "/2",
                "/3/inputs/positive",
                "/3/inputs/seed=['1', 2]");
        assertGives(
                "dify.yml",
                "[{op: putEdge, edge: {source: '1701', target: '1704'}}]",
                "/workflow/graph/edges/-={data: {sourceType: start, targetType: end}, id: 1701-source-1704-target, source: '1701', sourceHandle: source, target: '1704', targetHandle: target, type: custom}");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
        n8n.json | {op: putEdge, edge: {source: a1, sourceHandle: out, target: a3}} | such as main:0
        n8n.json | {op: putNode, node: {id: s, template: subgraph}} | is a subgraph
        n8n.json | {op: putEdge, edge: {source: a1, target: x, toGraphId: other}} | another graph
        node-red.json | {op: putEdge, edge: {source: in, target: t1}} | joins a tab
        node-red.json | {op: putEdge, edge: {source: in, sourceHandle: out, target: log}} | an output's index
        comfyui.json | {op: putEdge, edge: {source: '1', target: 8d1f4c52-7a0b-4c53-9d44-2f6f3b1c9e10/1}} | crosses the border
        n8n.json | {op: putEdge, edge: {source: a5, sourceHandle: ai_tool, target: a3, targetHandle: main}} | different kinds
        node-red.json | {op: removeNode, id: s1} | remove it too
        comfyui.json | {op: putEdge, edge: {source: '1', sourceHandle: MODLE, target: '3'}} | the node's are "MODEL"
        comfyui-api.json | {op: putEdge, edge: {source: '1', target: '2'}} | an input's name
        """)
    void whatTheFileCouldNotHoldIsRefused(String name, String change, String cause) {
        assertThatThrownBy(() -> patched(edited(name), "[" + change + "]"))
                .isInstanceOf(InvalidGraphException.class)
                .hasMessageContaining(cause);
    }

    @Test
    void aGraphIsHeldToItsToolUntilAnotherFormatReplacesIt() {
        Graph n8n = imported(edited("n8n.json"));
        Graph flow = imported(json("{nodes: [{id: a, type: group, data: {}}], edges: []}"), n8n);

        assertThatThrownBy(() -> Formats.named("dify").write("g", new Snapshot(1, Instant.EPOCH, n8n)))
                .hasMessageContaining("came from \"n8n\"");
        assertThat(ToolGraphs.problems(Delta.between(n8n, flow))).isEmpty();
    }
}
