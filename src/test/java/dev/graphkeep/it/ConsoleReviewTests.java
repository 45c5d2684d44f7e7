package dev.graphkeep.it;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.TextNode;
import com.microsoft.playwright.Locator;
import com.microsoft.playwright.Page;
import com.microsoft.playwright.Route;
import com.microsoft.playwright.options.SelectOption;
import dev.graphkeep.testing.Browser;
import dev.graphkeep.testing.Client;
import dev.graphkeep.testing.Fixtures;
import dev.graphkeep.testing.Folders;
import dev.graphkeep.testing.Git;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** Reviewing, merging and syncing in a real browser. */
interface ConsoleReviewTests extends SharedServer {
    private static String setPrompt(String... lines) {
        return "{changes: [{op: patchNode, id: triage, patch: [{op: replace, path: /config/prompt, value: "
                + TextNode.valueOf(String.join("\n", lines) + "\n") + "}]}]}";
    }

    @Test
    default void conflictsAreSettledHunkByHunkOnAPhoneAndTheMergeIsShownFirst() {
        try (Browser browser = new Browser()) {
            Client api = browser.enter(api(), "reviewer");
            String graph = "api/graphs/desk";
            api.put(graph, Fixtures.example()).is(201);
            api.patch(graph, setPrompt("Be brief.", "a", "b", "c", "Sign off.")).ok();
            api.post(graph + "/fork", "{id: trial}").is(201);
            api.patch(graph, setPrompt("Be kind.", "a", "b", "c", "Sign as Ann."))
                    .ok();
            api.patch("api/graphs/trial", setPrompt("Be exact.", "a", "b", "c", "Sign as Bo."))
                    .ok();
            api.patch("api/graphs/trial", "{changes: [{op: removeNode, id: manual}]}")
                    .ok();
            browser.expectStatus(409);
            browser.page().setViewportSize(400, 800);
            Page page = browser.open(api, "#/graphs/desk/branches");

            var button = page.getByText("Merge into desk").boundingBox();
            assertThat(button.x + button.width).isLessThan(400);
            browser.press("Merge into desk");
            page.locator("legend:has-text('Triage')").waitFor();
            page.locator(".hunk").first().getByLabel("Keep trial").check();
            page.locator(".hunk")
                    .last()
                    .getByLabel("The result", new Locator.GetByLabelOptions().setExact(true))
                    .fill("Sign as Ann and Bo.\n");
            browser.photograph("hunks");
            browser.press("Continue");
            browser.press("Next change");
            browser.press("Next change");
            browser.sees("2 of 3 changes");
            assertThat(page.locator("details[aria-current] summary").innerText())
                    .contains("Manual search");
            api.patch(graph, "{changes: [{op: setVariable, key: late, value: 1}]}")
                    .ok();
            browser.press("Merge");
            browser.sees("Someone has saved meanwhile");
            browser.confirm("Merge trial into desk?", "Merge");
            browser.sees("v5 compared with");

            assertThat(api.get(graph).text()).contains("Be exact.\\na\\nb\\nc\\nSign as Ann and Bo.\\n", "late");
            assertThat(api.get(graph + "/active").ok().get("activeVersion").asInt())
                    .isEqualTo(4);
        }
    }

    @Test
    default void aDroppedFileIsPreviewedTabsShowOneAtATimeAndSearchLooksInsideSettings() {
        try (Browser browser = new Browser()) {
            Client api = browser.enter(api(), "files");
            api.put("api/graphs/desk", Fixtures.example()).is(201);
            String flows = """
                    [{"id": "t1", "type": "tab", "label": "Lights"}, {"id": "t2", "type": "tab", "label": "Doors"},
                     {"id": "a", "type": "step", "z": "t1", "name": "Dusk", "x": 100, "y": 80, "wires": [[]]},
                     {"id": "b", "type": "step", "z": "t2", "name": "Bell", "x": 100, "y": 80, "wires": [[]]},
                     {"id": "c", "type": "step", "z": "t2", "name": "Knock", "x": 100, "y": 180, "wires": [[]]}]""";
            api.post("api/graphs/home/import", flows).ok();
            Page page = browser.open(api, "#/graphs/home");
            page.locator("[data-drawn='1']").waitFor();
            page.getByLabel("Tab").selectOption(new SelectOption().setLabel("Doors"));
            page.locator("[data-drawn='2']").waitFor();

            page.locator(".canvas")
                    .dispatchEvent(
                            "drop",
                            Map.of(
                                    "dataTransfer",
                                    page.evaluateHandle(
                                            "text => { const data = new DataTransfer(); data.items.add(new File([text], 'flows.json')); return data; }",
                                            flows.replace("Knock", "Knocker"))));
            page.locator("dialog summary:has-text('Knocker')").waitFor();
            assertThat(page.locator("dialog select.sheets option:checked").innerText())
                    .isEqualTo("Doors (1 changed)");
            assertThat(api.get("api/graphs/home").ok().get("version").asInt()).isEqualTo(1);
            browser.confirm("Save flows.json", "Save");
            browser.sees("v1 is active");

            browser.open(api, "#/").getByLabel("Search graphs").fill("promise a refund");
            page.locator("tr:has-text('Never promise') a").click();
            page.locator("aside h2:has-text('Billing')").waitFor();
            page.getByLabel("Find a node").fill("quote the page");
            assertThat(page.locator(".choices button").allInnerTexts())
                    .singleElement()
                    .asString()
                    .contains("Technical");

            browser.expectStatus(413);
            page.route(
                    "**/import*",
                    route -> route.fulfill(
                            new Route.FulfillOptions().setStatus(413).setBody("<html>nginx</html>")));
            page.setInputFiles("input[type=file]", Path.of("examples/support-desk.json"));
            browser.sees("larger than a proxy in front of Graphkeep allows");
        }
    }

    @Test
    default void aSyncShowsItsConflictsAndItsDiffFirstAndEndsInTheAuditTrail() {
        String graph = "api/graphs/synced-review";
        api().put(graph, Fixtures.example()).is(201);
        api().post(RemoteTests.SYNC, "{}").ok();
        Git person = new Git(HOME.resolve("review-clone"));
        person.run("clone", "-q", GIT_HOST.get().repository().folder().toString(), ".");
        Folders.edit(person.folder().resolve("synced-review/nodes/triage.yaml"), "Read the ticket.", "Skim it.");
        person.commitAll("Skim");
        person.run("push", "-q");
        api().patch(graph, setPrompt("Study it.", "Name its topic: billing or technical."))
                .ok();
        try (Browser browser = new Browser()) {
            Page page = browser.open(api(), "#/operations");

            browser.press("Sync origin");
            page.getByLabel("Keep the repository's").check();
            browser.press("Continue");
            page.locator("dialog ins:has-text('Skim')").waitFor();
            assertThat(api().get(graph).text()).doesNotContain("Skim");
            browser.confirm("Sync origin?", "Sync");

            browser.sees("pulled synced-review");
            assertThat(api().get(graph).text()).contains("Skim it.");
            browser.photograph("remotes");
        }
    }
}
