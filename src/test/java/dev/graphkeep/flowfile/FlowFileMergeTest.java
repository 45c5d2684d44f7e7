package dev.graphkeep.flowfile;

import static dev.graphkeep.testing.Fixtures.json;
import static dev.graphkeep.testing.Flows.edited;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.graphkeep.document.Syntax;
import dev.graphkeep.testing.Flows;
import dev.graphkeep.testing.Folders;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class FlowFileMergeTest {
    private static final String SUBGRAPH = "/definitions/subgraphs/0";

    private static FlowFileMerge merge(JsonNode base, JsonNode ours, JsonNode theirs) {
        return FlowFileMerge.of(Flows.file(base), Flows.file(ours), Flows.file(theirs));
    }

    private static JsonNode merged(JsonNode base, JsonNode ours, JsonNode theirs) {
        FlowFileMerge merge = merge(base, ours, theirs);
        assertThat(merge.conflicts()).isEmpty();
        return json(merge.text());
    }

    private static JsonNode renamed(JsonNode workflow, String from, String to) {
        return json(workflow.toString()
                .replace("\"" + from + "\"", "\"" + to + "\"")
                .replace("'" + from + "'", "'" + to + "'"));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
        n8n.json | /nodes/0/parameters/path=x;/versionId=2 | /nodes/0/parameters/httpMethod=GET;/versionId=3
        n8n.json | /connections/Urgent?/main/1/-={node: Webhook, type: main, index: 0} | /connections/Model;/nodes/4
        node-red.json | /5/wires/1/-=out;/5/name=Hi | /5/wires/0/1;/7
        node-red.json | /2/w=400;/4/url=/hi | /2/w=500;/2/name=In
        comfyui.json | /nodes/2/widgets_values/0=1;/extra/ds/scale=2 | /nodes/2/widgets_values/2=30;/extra/ds/scale=3;/groups/0/title=S
        comfyui-api.json | /3/inputs/seed=1 | /3/inputs/steps=2;/3/inputs/negative=['2', 0]
        dify.yml | /workflow/graph/nodes/3/data/model/name=x;/workflow/graph/nodes/3/data/selected=true | /workflow/graph/nodes/3/data/title=Sum;/app/name=S
        dify.yml | /workflow/graph/nodes/0/data/variables/0/label=T | /workflow/graph/nodes/0/data/variables/-={variable: lang}
        """)
    void editsToDifferentThingsBothStand(String name, String ours, String theirs) {
        assertThat(merged(edited(name), edited(name, ours.split(";")), edited(name, theirs.split(";"))))
                .isEqualTo(edited(name, (ours + ";" + theirs).split(";")));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
        n8n.json | /nodes/0/parameters/path=x | /nodes/0/parameters/path=y | node "Webhook", field "path": both sides changed it
        n8n.json | /connections/Model;/nodes/4 | /nodes/0/parameters/path==$('Model').id | node "Model": one side removed it and the other now uses it in the node "Webhook"
        n8n.json | /nodes/2/typeVersion=2 | /nodes/2/parameters/combine=any | node "Urgent?", field "config"
        n8n.json | /nodes/-={id: x, name: N, type: t} | /nodes/-={id: y, name: N, type: t} | has the same name
        node-red.json | /5/wires/1;/5/outputs=1 | /5/wires/1/-=out | an output that one side removed
        node-red.json | /5/wires/0/1;/7 | /4/wires/0/-=log | connection "http in #in -> Log"
        node-red.json | /6;/5/wires/0/0;/3;/1 | /-={id: n, type: 'subflow:s1', z: t1, x: 1, y: 1, wires: [[]]} | node "Shout": one side removed it
        comfyui.json | /links/-=[7, 1, 0, 3, 2, X];/nodes/2/inputs/2/link=7 | /links/-=[7, 2, 0, 3, 2, X];/nodes/2/inputs/2/link=7 | two links into the input "latent_image"
        comfyui.json | /nodes/2/inputs/2 | /links/-=[7, 2, 0, 3, 2, X];/nodes/2/inputs/2/link=7 | a slot that one side removed
        comfyui-api.json | /3/inputs/cfg=7 | /3/inputs/cfg=['1', 0] | also has a value
        dify.yml | /workflow/graph/nodes/0;/workflow/graph/edges/0 | /workflow/graph/nodes/4/data/desc='{{#1701.texts#}}' | node "Start": one side removed it
        """)
    void aTrueConflictIsNamedAndEitherSideOfItsMarkersIsAFile(String name, String ours, String theirs, String named) {
        FlowFileMerge merge = merge(edited(name), edited(name, ours.split(";")), edited(name, theirs.split(";")));

        assertThat(merge.conflicts()).singleElement().asString().contains(named);
        assertThat(Stream.of("$1", "$2")
                        .map(side -> Flows.imported(json(merge.text()
                                .replaceAll("(?s)<<<<<<< ours\n(.*?)=======\n(.*?)>>>>>>> theirs\n", side))))
                        .distinct())
                .hasSize(2);
    }

    /** Each case is the edits that make the base, ours and theirs from the example, and what the conflict says. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
    node-red.json | /5/type=switch;/5/rules=[{v: bug}, {v: bill}];/5/wires=[[shout], []] | /5/rules=[{v: new}, {v: bug}, {v: bill}];/5/wires=[[], [shout], []] | /5/wires/1/-=log | removed, moved or also added
    node-red.json | /-={id: e, type: t, z: s1, wires: [[]]} | /1/out/-={wires: [{id: e, port: 0}]} | /1/out/-={wires: [{id: s1f, port: 0}]} | a port that both sides added
    node-red.json | /-={id: t2, type: tab} | /7/z=t2;/5/wires/0/1 | /4/wires/0/-=log | different tabs
    n8n.json | /nodes/2/parameters={rules: {values: [{v: a}, {v: b}]}};/connections/Urgent? | /nodes/2/parameters/rules/values/0 | /connections/Urgent?={main: [[], [{node: Webhook}]]} | removed, moved or also added
    n8n.json | /connections/Model | /connections/Model={ai_languageModel: [[{node: Draft reply}]]} | /connections/Webhook/ai_languageModel=[[{node: Draft reply}]] | an input that takes one
    comfyui-api.json | /4={class_type: A, inputs: {}} | /4/inputs/a=['3', 0] | /3/inputs/b=['4', 0] | a cycle
    dify.yml | /workflow/graph/nodes/0/data/cases=[{case_id: a}, {case_id: b}] | /workflow/graph/nodes/0/data/cases/1 | /workflow/graph/edges/-={source: '1701', sourceHandle: b, target: '1704'} | a branch that one side removed
    dify.yml | /version=1 | /workflow/environment_variables/-={id: a, name: URL, value: x} | /workflow/environment_variables/-={id: b, name: URL, value: y} | environment_variables
    """)
    void editsThatWouldWireTheWrongThingsConflict(String name, String first, String ours, String theirs, String named) {
        JsonNode base = edited(name, first.split(";"));

        assertThat(merge(base, edited(base, ours.split(";")), edited(base, theirs.split(";")))
                        .conflicts())
                .anyMatch(conflict -> conflict.contains(named));
        assertThat(merge(base, edited(base, theirs.split(";")), edited(base, ours.split(";")))
                        .conflicts())
                .anyMatch(conflict -> conflict.contains(named));
    }

    @Test
    void aWireStaysWithARuleThatIsEditedOrAddedToInPlace() {
        JsonNode base = edited("node-red.json", "/5/type=switch", "/5/rules=[{v: bug}, {v: bill}]");

        for (String[] ours : List.of(
                new String[] {"/5/rules/1/v=billing"}, new String[] {"/5/rules/-={v: sales}", "/5/wires/-=[]"})) {
            assertThat(merged(base, edited(base, ours), edited(base, "/5/wires/1/-=out")))
                    .isEqualTo(edited(edited(base, ours), "/5/wires/1/-=out"));
        }
    }

    @Test
    void aRemovedWireStaysRemovedWhenItsRuleMovesUp() {
        JsonNode base =
                edited("node-red.json", "/5/type=switch", "/5/rules=[{v: bug}, {v: bill}]", "/5/wires=[[], [log]]");
        JsonNode ours = edited(base, "/5/rules/0", "/5/wires/0");

        assertThat(merged(base, ours, edited(base, "/5/wires/1/0"))).isEqualTo(edited(ours, "/5/wires/0/0"));
    }

    @Test
    void whatComfyUiChangesByItselfIsNoConflict() {
        JsonNode base = edited("comfyui.json", "/nodes/2/widgets_values/1=randomize", "/nodes/2/properties/ver=a");
        JsonNode ours = edited(base, "/nodes/2/widgets_values/0=1", "/nodes/2/properties/ver=b");

        assertThat(merged(
                        base,
                        ours,
                        edited(
                                base,
                                "/nodes/2/widgets_values/0=2",
                                "/nodes/2/properties/ver=c",
                                "/nodes/2/widgets_values/2=30")))
                .isEqualTo(edited(ours, "/nodes/2/widgets_values/2=30"));
    }

    @Test
    void difysPlugInsAreJoinedAndALostVariableIsNamed() {
        JsonNode base = edited("dify.yml", "/dependencies=[]", "/workflow/environment_variables/-={id: a, name: KEY}");
        FlowFileMerge merge = merge(
                base,
                edited(base, "/dependencies/-={value: a}", "/workflow/environment_variables/0"),
                edited(base, "/dependencies/-={value: b}", "/workflow/graph/nodes/4/data/desc='{{#env.KEY#}}'"));

        assertThat(json(merge.text()).get("dependencies")).isEqualTo(json("[{value: a}, {value: b}]"));
        assertThat(merge.warnings()).singleElement().asString().contains("\"End\" uses the variable \"env.KEY\"");
    }

    @Test
    void aSubflowThatIsKeptForItsNewInstanceComesBackWhole() {
        JsonNode using = edited("node-red.json", "/-={id: n, type: 'subflow:s1', z: t1, x: 1, y: 1, wires: [[]]}");
        String text = merge(edited("node-red.json"), using, edited("node-red.json", "/6", "/5/wires/0/0", "/3", "/1"))
                .text();

        assertThat(json(text.replaceAll("(?s)<<<<<<< ours\n(.*?)=======\n.*?>>>>>>> theirs\n", "$1")))
                .isEqualTo(edited(using, "/6", "/5/wires/0/0"));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "={{ $('Clean up').item }}",
                "={{ $node[\"Clean up\"].json }} {{ $items('Clean up', 0) }}",
                "={{ $( 'Clean up' ).all() }}"
            })
    void anN8nRenameIsFollowedIntoTheOtherSidesExpressions(String expression) {
        JsonNode base = edited("n8n.json");
        JsonNode using = edited("n8n.json");
        ((ObjectNode) using.at("/nodes/3/parameters")).put("text", expression);
        JsonNode expected = json(using.toString().replace("Clean up", "Tidy"));

        assertThat(merged(base, renamed(base, "Clean up", "Tidy"), using)).isEqualTo(expected);
        assertThat(merged(base, using, renamed(base, "Clean up", "Tidy"))).isEqualTo(expected);
    }

    @Test
    void aRenameIsFollowedEvenIfAnotherNodeTakesTheOldName() {
        JsonNode base = edited("n8n.json");
        JsonNode swapped = renamed(renamed(renamed(base, "Webhook", "x"), "Model", "Webhook"), "x", "Model");

        assertThat(merged(base, swapped, edited(base, "/nodes/2/parameters/a==$node.Webhook.json")))
                .isEqualTo(edited(swapped, "/nodes/2/parameters/a==$node.Model.json"));
    }

    @Test
    void twoNewN8nNodesWithOneNameBothStay() {
        String node = "/nodes/-={id: %s, name: %s, type: t, parameters: {url: %1$s}}";
        JsonNode base = edited("n8n.json");

        assertThat(merged(
                        base,
                        edited(base, node.formatted("x", "HTTP"), "/nodes/0/parameters/a==$('HTTP')"),
                        edited(base, node.formatted("y", "HTTP"), "/nodes/1/parameters/a==$('HTTP')")))
                .isEqualTo(edited(
                        base,
                        node.formatted("x", "HTTP"),
                        node.formatted("y", "HTTP1"),
                        "/nodes/0/parameters/a==$('HTTP')",
                        "/nodes/1/parameters/a==$('HTTP1')"));
    }

    private static String[] preview(int node, int link, String title) {
        return new String[] {
            "/nodes/-={id: %d, type: PreviewImage, title: %s, inputs: [{name: images, type: IMAGE, link: %d}]}"
                    .formatted(node, title, link),
            "/links/-=[%d, 4, 0, %d, 0, IMAGE]".formatted(link, node),
            "/nodes/3/outputs/0/links/-=" + link,
            "/groups/-={id: %d, title: %s}".formatted(node - 5, title),
            "/last_node_id=" + node,
            "/last_link_id=" + link
        };
    }

    @Test
    void clashingComfyUiIdsAreRenumbered() {
        JsonNode base = edited("comfyui.json");
        JsonNode ours = edited(base, preview(7, 7, "Ours"));

        assertThat(merged(base, ours, edited(base, preview(7, 7, "Theirs"))))
                .isEqualTo(edited(ours, preview(8, 8, "Theirs")));
        assertThat(merged(base, edited(ours, "/nodes/0/mode=2"), ours))
                .as("the same new node on both sides")
                .isEqualTo(edited(ours, "/nodes/0/mode=2"));
    }

    @Test
    void renumberingInASubgraphReachesTheWidgetsThatItsInstancesShow() {
        JsonNode base = edited("comfyui.json");
        JsonNode file = merged(
                base,
                edited(base, SUBGRAPH + "/nodes/-={id: 2, type: A}"),
                edited(base, SUBGRAPH + "/nodes/-={id: 2, type: B}", "/nodes/3/properties/proxyWidgets/-=['2', size]"));

        assertThat(file.at(SUBGRAPH + "/nodes/2")).isEqualTo(json("{id: 7, type: B}"));
        assertThat(file.at("/nodes/3/properties/proxyWidgets/1")).isEqualTo(json("['7', size]"));
        assertThat(file.at(SUBGRAPH + "/state/lastNodeId").asInt()).isEqualTo(7);
    }

    @Test
    void newReroutesWithOneIdEachKeepTheirLink() {
        JsonNode base = edited("comfyui.json");
        IntFunction<JsonNode> rerouting = link -> edited(
                base,
                "/extra/reroutes/-={id: 2, pos: [%d, 0], linkIds: [%1$d]}".formatted(link),
                "/extra/linkExtensions/-={id: %d, parentId: 2}".formatted(link));
        JsonNode extra = merged(base, rerouting.apply(1), rerouting.apply(2)).get("extra");

        assertThat(extra.get("reroutes"))
                .contains(json("{id: 2, pos: [1, 0], linkIds: [1]}"), json("{id: 3, pos: [2, 0], linkIds: [2]}"));
        assertThat(extra.get("linkExtensions")).contains(json("{id: 1, parentId: 2}"), json("{id: 2, parentId: 3}"));
    }

    static Stream<UnaryOperator<String>> styles() {
        return Stream.of(
                text -> text,
                text -> json(text).toString(),
                text -> text.replace("  ", "\t").replace("\n", "\r\n").strip(),
                text -> "\uFEFF" + text.replace("  ", "    "),
                text -> text.replace("é", "\\u00e9").replace("ü", "\\u00fc"),
                text -> text.replaceAll("\\[\\s+(-?\\d+),\\s+(-?\\d+)\\s+]", "[$1, $2]"));
    }

    @ParameterizedTest
    @MethodSource("styles")
    void theFileKeepsItsLayout(UnaryOperator<String> style) {
        Function<JsonNode, String> text = document -> style.apply(new String(Syntax.JSON.write(document), UTF_8));
        Function<JsonNode, FlowFile> file =
                document -> FlowFile.read("a.json", text.apply(document).getBytes(UTF_8));
        JsonNode base = edited("n8n.json", "/name=Café");
        String[] theirs = {
            "/nodes/-={parameters: {a: [ü], b: {}}, id: n, name: N, type: t, typeVersion: 1, position: [1, 2]}",
            "/nodes/1/position/0=5",
            "/nodes/0/parameters/path"
        };
        JsonNode ours = edited(base, "/active=true");

        assertThat(FlowFileMerge.of(file.apply(base), file.apply(ours), file.apply(edited(base, theirs)))
                        .text())
                .isEqualTo(text.apply(edited(ours, theirs)));
    }

    @Test
    void aDifyFileKeepsPyYamlsLines() {
        String base = Folders.text(Flows.example("dify.yml")).replace("desc: ''", "desc: 1e5");
        Function<String, FlowFile> file = text -> FlowFile.read("a.yml", text.getBytes(UTF_8));
        String ours = base.replace("temperature: 0.7", "temperature: 0.2");
        UnaryOperator<String> theirs =
                text -> text.replace("title: End", "title: Done").replace("role: system", "role: user");

        assertThat(FlowFileMerge.of(file.apply(base), file.apply(ours), file.apply(theirs.apply(base)))
                        .text())
                .isEqualTo(theirs.apply(ours));
    }

    @Test
    void reactFlowMergesWholeAndKeepsItsKeysInOrder() {
        JsonNode base = json(
                "{name: F, data: {viewport: {x: 0}, edges: [{id: e, source: a, target: b}], nodes: [{data: {}, id: a}, {data: {}, id: b}]}, updated_at: '1'}");
        JsonNode ours = edited(base, "/data/nodes/0/data/x=1", "/updated_at='2'");
        String[] theirs = {
            "/data/nodes/-={data: {}, id: c}", "/data/edges/-={source: a, target: c, id: f}", "/updated_at='3'"
        };

        assertThat(merged(base, ours, edited(base, theirs)).toString())
                .isEqualTo(edited(ours, theirs).toString());
    }
}
