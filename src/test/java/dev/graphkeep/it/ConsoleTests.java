package dev.graphkeep.it;

import static dev.graphkeep.testing.Fixtures.json;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.node.ObjectNode;
import com.microsoft.playwright.Page;
import dev.graphkeep.document.Json;
import dev.graphkeep.document.Syntax;
import dev.graphkeep.testing.Browser;
import dev.graphkeep.testing.Client;
import dev.graphkeep.testing.Fixtures;
import dev.graphkeep.testing.Flows;
import dev.graphkeep.testing.Folders;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** The console's main paths in a real browser. Each test has an account of its own, which starts empty. */
interface ConsoleTests extends SharedServer {

    @Test
    default void theExampleIsLoadedFollowedComparedRoutedRolledBackAndMerged() {
        try (Browser browser = new Browser()) {
            Client api = browser.enter(api(), "tour");
            String graph = "api/graphs/support-desk";
            Page page = browser.open(api, "#/");
            browser.press("Load the example");
            browser.sees("● up to date");
            api.with("x-graph-author-name", "Support team")
                    .with("x-graph-message", "Hand refunds to a person")
                    .patch(graph, """
                    changes:
                      - {op: removeNode, id: manual}
                      - {op: putNode, node: {id: refunds, template: reply, config: {title: Refund queue}, position: {x: 700, y: -20}}}
                      - {op: putEdge, edge: {source: billing, sourceHandle: out, target: refunds, targetHandle: in}}
                      - {op: patchNode, id: inbox, patch: [{op: replace, path: /position, value: {x: 220, y: -20}}]}
                      - op: patchNode
                        id: billing
                        patch:
                          - {op: replace, path: /config/prompt, value: "Answer questions about invoices and payments.\\nSend each refund to the queue.\\n"}
                          - {op: replace, path: /config/temperature, value: 0.1}
                    """)
                    .ok();
            browser.sees("Refund queue");
            page.keyboard().press("/");
            page.keyboard().type("triage");
            page.keyboard().press("Tab");
            page.keyboard().press("Enter");
            assertThat(page.getByLabel("prompt").inputValue()).contains("Name its topic");
            assertThat(page.url()).endsWith("?node=triage");
            browser.photograph("graph");

            page.getByText("History", new Page.GetByTextOptions().setExact(true))
                    .click();
            browser.sees("Hand refunds to a person");
            assertThat(page.locator("details summary").allInnerTexts())
                    .map(text -> text.replaceAll("\\s+", ""))
                    .contains("~changedBilling", "+addedRefundqueue", "−removedManualsearch", "→movedInbox");
            assertThat(page.locator("ins").allInnerTexts()).anyMatch(text -> text.contains("payments"));
            browser.press("Fit");
            browser.photograph("diff");

            page.getByText("Routing").click();
            page.locator("textarea").first().fill("{\"topic\": \"billing\"}");
            browser.press("Route");
            browser.sees("graphkeep.tour.default.support-desk.billing");
            browser.photograph("routing");

            browser.open(api, "#/graphs/support-desk/history?to=1");
            browser.press("Activate");
            browser.confirm("Activate version 1?", "Activate");
            browser.sees("Activated the earlier v1");
            browser.press("Restore");
            browser.confirm("Restore version 1?", "Restore");
            browser.sees("v3 compared with");
            api.put(graph + "/active", "{version: 2}").ok();
            api.put(graph + "/active", "{version: 1}").ok();
            browser.sees("Activated the earlier v2");
            browser.sees("Rolled back to v1");
            api.put(graph + "/active", "{version: 3}").ok();
            browser.sees("Published v3");
            assertThat(api.get(graph + "/diff?from=1&to=3").ok().get("changes")).isEmpty();

            api.post(graph + "/fork", "{id: trial}").is(201);
            String retitle =
                    "{changes: [{op: patchNode, id: triage, patch: [{op: replace, path: /config/title, value: %s}]}]}";
            api.patch(graph, retitle.formatted("First look")).ok();
            api.patch("api/graphs/trial", retitle.formatted("Sort tickets")).ok();
            browser.expectStatus(409);
            browser.open(api, "#/graphs/support-desk/branches");
            browser.press("Merge into support-desk");
            page.getByLabel("Keep trial").check();
            browser.photograph("merge");
            browser.press("Continue");
            browser.confirm("Merge trial into support-desk?", "Merge");
            browser.sees("v5 compared with");
            browser.press("Export");
            assertThat(page.waitForDownload(() -> browser.press("Download")).path())
                    .content()
                    .contains("Sort tickets");
        }
    }

    @Test
    default void hardTextLargeGraphsConversationsOperationsAndTheApiDocsAllShow() {
        try (Browser browser = new Browser()) {
            Client api = browser.enter(api(), "variety");
            Page page = browser.open(api, "#/");
            browser.sees("No graphs yet");
            page.setInputFiles("input[type=file]", Path.of("src/test/resources/hard-graph.json"));
            browser.press("Import");
            page.getByText("<script>alert(2)</script>").click();
            assertThat(page.locator("aside h2").innerText()).startsWith("<script>alert(2)</script>");
            browser.open(api, "#/graphs/hard-graph?node=values");
            browser.press("YAML");
            await().pollInSameThread()
                    .until(() -> page.getByLabel("YAML").inputValue().contains("-123456789012345678901234567890"));
            browser.press("Form");

            for (String file : List.of("n8n.json", "node-red.json", "comfyui.json", "dify.yml")) {
                browser.open(api, "#/").setInputFiles("input[type=file]", Flows.example(file));
                browser.press("Import");
                page.locator("[data-nodes='"
                                + Flows.imported(Flows.edited(file)).nodes().size() + "']")
                        .waitFor();
                browser.photograph(file);
            }
            browser.press("Export");

            assertThat(Syntax.YAML.read(Folders.bytes(page.waitForDownload(() -> browser.press("Download"))
                            .path())))
                    .isEqualTo(Flows.edited("dify.yml"));

            ObjectNode large = Fixtures.document(
                    0, IntStream.range(0, 1000).mapToObj(n -> "n" + n).toArray(String[]::new));
            api.put(
                            "api/graphs/large",
                            large.set(
                                    "edges",
                                    Json.array(
                                            IntStream.range(1, 1000).boxed().toList(),
                                            n -> json("{source: n%d, target: n%d}".formatted(n / 2, n)))))
                    .is(201);
            browser.open(api, "#/graphs/large").locator("[data-nodes='1000']").waitFor();
            page.getByLabel("Find a node").fill("n777");
            page.locator(".choices button").click();
            browser.sees("Edge from n388");
            browser.photograph("large");

            String root = "api/conversations/"
                    + api.post("api/conversations", "{systemPrompt: Be brief.}")
                            .is(201)
                            .get("id")
                            .asText();
            for (String answer : List.of("<b>Red</b>", "Green")) {
                api.post(
                                root + "/append",
                                "{messages: [{role: user, content: Name a colour.}, {role: assistant, content: '"
                                        + answer + "'}]}")
                        .ok();
            }
            browser.open(api, root.replace("api", "#"));
            browser.sees("Green");
            browser.press("Branch 1");
            browser.sees("<b>Red</b>");
            assertThat(api.get(root + "/structure?excerpts=true").ok().findValuesAsText("excerpt"))
                    .contains("Name a colour.", "Green");
            browser.press("Light or dark");
            browser.photograph("conversation");

            browser.open(api, "#/operations");
            browser.sees("tier local");
            browser.photograph("operations");
            browser.expectStatus(404);
            browser.open(api, "#/graphs/absent");
            browser.sees("There is no graph \"absent\"");
            browser.open(api, "api-docs.html");
            browser.sees("/api/graphs/{id}/versions");
            assertThat(page.locator("html").getAttribute("class")).contains("dark-mode");
            assertThat(api.get("").header("Content-Security-Policy"))
                    .contains("default-src 'none'")
                    .doesNotContain("unsafe");
        }
    }
}
