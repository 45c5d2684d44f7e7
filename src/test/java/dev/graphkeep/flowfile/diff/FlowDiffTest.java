package dev.graphkeep.flowfile.diff;

import static dev.graphkeep.testing.Fixtures.json;
import static dev.graphkeep.testing.Flows.edited;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.graphkeep.flowfile.FlowFile;
import dev.graphkeep.testing.Flows;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class FlowDiffTest {
    private static FlowDiff diff(String name, String... edits) {
        return FlowDiff.of(Flows.file(edited(name)), Flows.file(edited(name, edits)));
    }

    @Test
    void changesAreNamedAndTextsComparedByLine() {
        JsonNode edited = edited(
                "n8n.json",
                "/versionId=2",
                "/nodes/2/position/0=1",
                "/nodes/4",
                "/connections/Model",
                "/settings/timezone=UTC",
                "/nodes/-={id: n, name: Page, type: pager, parameters: {team: ops, options: {}}}",
                "/connections/Urgent?/main/1/-={node: Page}");
        JsonNode after =
                json(edited.toString().replace("Clean up", "Tidy").replace("return [{", "return urgent ? [] : [{"));

        assertThat(Output.TEXT.show("f.json", FlowDiff.of(Flows.file(edited("n8n.json")), Flows.file(after))))
                .isEqualTo("""
            f.json: 1 node added, 1 node removed, 1 node changed, 1 connection added, 1 connection removed, 1 node moved, settings changed

            + Page (pager)
                team: "ops"

            - Model (@n8n/n8n-nodes-langchain.lmChatOpenAi)

            ~ Tidy (n8n-nodes-base.code)
                name: "Clean up" -> "Tidy"
                jsCode:
                  @@ line 3 @@
                   const text = ticket.text.trim();
                   const urgent = /outage/i.test(text);
                  -return [{ json: { subject, text, urgent } }];
                  +return urgent ? [] : [{ json: { subject, text, urgent } }];

            - Model [ai_languageModel:0] -> Draft reply [ai_languageModel:0]
            + Urgent? [main:1] -> Page

            ~ Settings
                settings.timezone: "UTC"

            Moved: Urgent?
            """);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        n8n.json | /versionId=2;/updatedAt=now;/meta={instanceId: x};/nodes/0/id=other
        node-red.json | /2/nodes=[in, greet]
        comfyui.json | /nodes/0/order=3;/last_link_id=9;/extra/ds/scale=2;/revision=4;/links/0/0=9;/nodes/0/outputs/0/links=[9];/nodes/2/inputs/0/link=9
        dify.yml | /workflow/graph/viewport/x=3;/workflow/graph/nodes/0/selected=true;/workflow/graph/nodes/0/data/selected=true
        """)
    void noiseIsNoChange(String name, String edits) {
        assertThat(Output.TEXT.show("f", diff(name, edits.split(";")))).isEqualTo("f: No changes\n");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
        node-red.json | /5/wires/0=[log, shout] | order: "Shout #shout, Log" -> "Log, Shout #shout"
        node-red.json | /5/g;/2/nodes=[in] | in: "Request" -> "Greeter"
        comfyui.json | /nodes/2/widgets_values/2=30 | widgets_values.2: 20 -> 30
        comfyui.json | /nodes/2/inputs/0/link=null | -> KSampler #3 [model] (stale)
        comfyui.json | /definitions/subgraphs/0/nodes/0/mode=4 | ~ VAEDecodeTiled #1 (VAEDecodeTiled, in Decode)
        n8n.json | /nodes/0/parameters/options={} | options: {}
        n8n.json | /nodes/0/disabled={} | disabled: {}
        n8n.json | /pinData={} | pinData.0.json.body.subject: "Help" -> (removed)
        """)
    void whatChangesHowAFlowRunsIsShown(String name, String edits, String shown) {
        assertThat(Output.TEXT.show("f", diff(name, edits.split(";")))).contains(shown);
    }

    @Test
    void usersTextStaysTextInEveryOutput() {
        FlowDiff diff = diff(
                "n8n.json",
                "/nodes/-={id: n, name: \"<script>`x`\\e[2J\", type: t, parameters: {jsCode: \"```\\n</pre><img src=x>\"}}");

        assertThat(Output.TEXT.show("f", diff)).contains("<U+001B>[2J").doesNotContain("\033");
        assertThat(Output.MARKDOWN.show("f", diff))
                .contains("`` <script>`x`<U+001B>[2J ``", "    ``````diff\n    +```\n");
        assertThat(Output.HTML.show("<i>", diff))
                .contains("&lt;script&gt;", "<svg")
                .doesNotContain("<script", "<img", "<i>", "http:", "https:");
        assertThat(json(Output.JSON.show("f", diff))
                        .at("/changes/0/fields/0/new")
                        .asText())
                .isEqualTo("```\n</pre><img src=x>");
    }

    @ParameterizedTest
    @ValueSource(strings = {"n8n", "node-red", "comfyui"})
    void everyRealCommitIsShown(String tool, @TempDir Path scratch) {
        List<FlowFile> versions = Flows.history(tool, scratch);
        for (int i = 1; i < versions.size(); i++) {
            FlowDiff diff = FlowDiff.of(versions.get(i - 1), versions.get(i));
            assertThat(diff.isEmpty()).as("commit %d", i).isFalse();
            assertThat(Output.HTML.show("f", diff)).contains(diff.summary());
        }
    }
}
