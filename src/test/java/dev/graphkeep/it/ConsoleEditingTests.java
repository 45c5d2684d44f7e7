package dev.graphkeep.it;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.microsoft.playwright.Locator;
import com.microsoft.playwright.Mouse;
import com.microsoft.playwright.Page;
import com.microsoft.playwright.options.AriaRole;
import com.microsoft.playwright.options.BoundingBox;
import dev.graphkeep.testing.Browser;
import dev.graphkeep.testing.Client;
import dev.graphkeep.testing.Fixtures;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Editing in a real browser. The server's graph is the witness. */
interface ConsoleEditingTests extends SharedServer {
    private static void eventually(Client api, String graph, String pointer, String expected) {
        await().pollInSameThread()
                .untilAsserted(() ->
                        assertThat(api.get(graph).ok().at(pointer).toString()).isEqualTo(expected));
    }

    private static void addNode(Browser browser, String name, String template) {
        browser.press("Add node");
        Locator dialog = browser.page().getByRole(AriaRole.DIALOG);
        dialog.getByLabel("Name").fill(name);
        dialog.getByLabel("Template").fill(template);
        browser.confirm("Add a node", "Add");
        browser.page().locator("aside h2").getByText(name).waitFor();
    }

    @Test
    default void aGraphIsMadeEditedAsADraftPublishedRenamedDeletedAndUndeleted() {
        try (Browser browser = new Browser()) {
            Client api = browser.enter(api(), "maker");
            String graph = "api/graphs/help-desk";
            Page page = browser.open(api, "#/");
            browser.expectStatus(404);
            browser.expectStatus(400);
            browser.press("New graph");
            page.getByLabel("Name", new Page.GetByLabelOptions().setExact(true)).fill("Help desk");
            browser.press("Create");

            addNode(browser, "Sort", "agent");
            page.locator(".field:has-text('prompt') .error:has-text('required')")
                    .waitFor();
            page.getByLabel("prompt").pressSequentially("Be brief.");
            page.getByLabel("temperature").fill("7");
            page.locator(".field:has-text('temperature') .error:has-text('maximum')")
                    .waitFor();
            browser.photograph("refused");
            page.getByLabel("temperature").fill("0.5");
            eventually(api, graph, "/nodes/0/config", "{\"prompt\":\"Be brief.\",\"temperature\":0.5}");
            page.getByLabel("prompt").focus();
            page.getByLabel("temperature").fill("1");
            eventually(api, graph, "/nodes/0/config/temperature", "1");
            page.keyboard().type(",5");
            browser.sees("This must be a number");
            eventually(api, graph, "/nodes/0/config/temperature", "0.5");
            page.getByLabel("temperature").fill("0.5");

            long x = api.get(graph).ok().at("/nodes/0/position/x").asLong();
            browser.press("Fit");
            BoundingBox box = page.locator(".surface").boundingBox();
            page.mouse().move(box.x + box.width / 2, box.y + box.height / 2);
            page.mouse().down();
            page.mouse().move(box.x + box.width / 2 - 220, box.y + box.height / 2, new Mouse.MoveOptions().setSteps(5));
            page.mouse().up();
            eventually(api, graph, "/nodes/0/position/x", String.valueOf(x - 200));
            page.keyboard().press("Shift+ArrowLeft");
            eventually(api, graph, "/nodes/0/position/x", String.valueOf(x - 220));

            addNode(browser, "Zero", "reply");
            browser.open(api, "#/graphs/help-desk?node=sort");
            browser.press("Connect");
            page.getByLabel("To the node").selectOption("zero");
            browser.confirm("Connect Sort", "Connect");
            eventually(api, graph, "/edges/0/id", "\"sort-out__zero-in\"");
            browser.press("Remove");
            eventually(api, graph, "/edges", "[]");
            browser.press("Undo");
            eventually(api, graph, "/edges/0/id", "\"sort-out__zero-in\"");

            browser.open(api, "#/graphs/help-desk?node=zero");
            page.locator("aside h2").getByText("Zero").waitFor();
            browser.press("YAML");
            Locator yaml = page.locator("textarea.yaml:not([readonly])");
            String text = yaml.inputValue();
            yaml.fill(text + "broken: [");
            browser.press("Apply");
            page.locator("aside .problem").waitFor();
            page.reload();
            browser.sees("This text is not applied yet.");
            assertThat(yaml.inputValue()).isEqualTo(text + "broken: [");
            yaml.fill(text + "channel: 1234567890123456789\n");
            browser.press("Apply");
            eventually(api, graph, "/nodes/1/channel", "1234567890123456789");
            assertThat(api.get(graph + "/active").ok().get("activeVersion").isNull())
                    .isTrue();

            browser.press("Publish");
            browser.sees("3 changes");
            browser.confirm("Publish version", "Publish");
            await().pollInSameThread()
                    .until(() -> api.get(graph + "?version=active").status() == 200);
            page.getByText("More").click();
            browser.press("Rename");
            page.getByRole(AriaRole.DIALOG).getByLabel("Name").fill("Front desk");
            browser.confirm("Rename", "Rename");
            page.locator("h1:text('Front desk')").waitFor();
            page.getByText("More").click();
            browser.press("Delete");
            browser.confirm("Delete Front desk?", "Delete");
            page.getByRole(AriaRole.LINK, new Page.GetByRoleOptions().setName("Front desk"))
                    .click();
            browser.sees("✕ Deleted");
            browser.press("Undelete");
            browser.sees("● up to date");
            assertThat(api.get(graph + "?version=active").ok().get("name").asText())
                    .isEqualTo("Help desk");
        }
    }

    @Test
    default void twoTabsTypeOneSentenceWhichIsOneRowOfALiveHistory() {
        try (Browser browser = new Browser()) {
            Client api = browser.enter(api(), "pair");
            String graph = "api/graphs/desk";
            api.with("x-graph-author-name", "UTF-8''Ann%E2%80%AE")
                    .put(graph, Fixtures.example())
                    .is(201);
            Page page = browser.open(api, "#/graphs/desk?node=triage");
            page.locator(".field:has-text('prompt') .blame:has-text('Ann')").waitFor();
            Page other = browser.newTab();
            page.locator(".badge.person:text('Console user')").waitFor();

            for (String word : List.of("Then ", "say ", "why.")) {
                Page typist = word.equals("say ") ? other : page;
                typist.getByLabel("prompt").press("Control+End");
                typist.keyboard().type(word);
                for (Page each : List.of(page, other)) {
                    await().pollInSameThread()
                            .until(() -> each.getByLabel("prompt").inputValue().endsWith(word));
                }
            }
            other.close();
            page.locator(".field:has-text('prompt') .blame:has-text('Console user')")
                    .waitFor();

            browser.open(api, "#/graphs/desk/history");
            page.locator("ins:text('Then say why.')").waitFor();
            assertThat(page.locator(".timeline > li").count()).isEqualTo(2);
            Locator byline = page.locator(".timeline > li").last().locator(".hint");
            assertThat(byline.locator("time").boundingBox().x)
                    .isGreaterThan(byline.locator("bdi").boundingBox().x);

            long mistake = api.with("x-graph-author-name", "Bo")
                    .patch(graph + "?activate=false", "{changes: [{op: removeNode, id: manual}]}")
                    .ok()
                    .get("version")
                    .asLong();
            api.with("x-graph-author-name", "Cleo")
                    .patch(graph + "?activate=false", "{changes: [{op: setVariable, key: region, value: us}]}")
                    .ok();
            page.locator(".timeline").getByText("Cleo").waitFor();
            page.getByLabel("Filter by author").selectOption("Bo");
            browser.sees("v" + mistake + " compared with");
            assertThat(page.locator(".timeline > li").count()).isEqualTo(1);
            browser.press("Tag");
            page.getByRole(AriaRole.DIALOG).getByLabel("Name").fill("oops");
            browser.confirm("Tag version", "Tag");
            browser.sees("⚑ oops");
            browser.press("Revert");
            browser.confirm("Revert version", "Revert");
            browser.sees("v" + (mistake + 2) + " compared with");
            assertThat(api.get(graph).text()).contains("Manual search", "\"us\"");
            page.getByLabel("Filter by node").selectOption("manual");
            await().pollInSameThread()
                    .until(() -> page.locator(".timeline > li").count() == 3);
        }
    }
}
