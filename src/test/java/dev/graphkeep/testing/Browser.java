package dev.graphkeep.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.microsoft.playwright.BrowserType;
import com.microsoft.playwright.Locator;
import com.microsoft.playwright.Page;
import com.microsoft.playwright.Playwright;
import com.microsoft.playwright.options.AriaRole;
import com.microsoft.playwright.options.WaitForSelectorState;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Chromium from the PATH, with one page. Closing it fails the test if the page logged an error that was not expected.
 */
public final class Browser implements AutoCloseable {
    private final Playwright playwright;
    private final Page page;
    private final List<String> errors = new ArrayList<>();
    private final List<String> expected = new ArrayList<>();

    public Browser() {
        Optional<Path> chromium = Arrays.stream(System.getenv("PATH").split(File.pathSeparator, -1))
                .flatMap(folder -> Stream.of("chromium", "chromium-browser", "google-chrome")
                        .map(Path.of(folder)::resolve))
                .filter(Files::isExecutable)
                .findFirst();
        assumeTrue(
                chromium.isPresent() || System.getenv("CI") != null,
                "Skipped: the console's tests need chromium on the PATH");
        playwright = Playwright.create(
                new Playwright.CreateOptions().setEnv(Map.of("PLAYWRIGHT_SKIP_BROWSER_DOWNLOAD", "1")));
        page = playwright
                .chromium()
                .launch(new BrowserType.LaunchOptions()
                        .setExecutablePath(chromium.orElseThrow())
                        .setArgs(List.of("--disable-gpu", "--disable-quic")))
                .newPage();
        page.setViewportSize(1440, 800);
        page.onPageError(errors::add);
        page.onDialog(dialog -> errors.add("A script opened a dialog: " + dialog.message()));
        page.onConsoleMessage(message -> {
            if (message.type().equals("error")) {
                errors.add(message.text());
            }
        });
    }

    public Page page() {
        return page;
    }

    public Page open(Client server, String address) {
        page.navigate(server.base() + address);
        return page;
    }

    /** Has the console work in an account, and returns a client for the same. */
    public Client enter(Client server, String account) {
        open(server, "#/conversations");
        press("Access");
        page.getByLabel("Account").fill(account);
        page.getByLabel("Your name").fill("Console user");
        press("Use");
        sees("Console user");
        return server.with("x-graph-account", account);
    }

    /** Another tab, whose errors count too. */
    public Page newTab() {
        Page tab = page.waitForPopup(() -> page.evaluate("() => void window.open(location.href)"));
        tab.onPageError(errors::add);
        return tab;
    }

    /** Presses a button of the dialog that has a title, and waits for that to close. */
    public void confirm(String title, String button) {
        Locator dialog = page.getByRole(AriaRole.DIALOG, new Page.GetByRoleOptions().setName(title));
        dialog.getByRole(
                        AriaRole.BUTTON,
                        new Locator.GetByRoleOptions().setName(button).setExact(true))
                .click();
        dialog.waitFor(new Locator.WaitForOptions().setState(WaitForSelectorState.DETACHED));
    }

    /** The names of the buttons that are on show. */
    public List<String> buttons() {
        return page.getByRole(AriaRole.BUTTON).allInnerTexts();
    }

    /** Chromium logs every refusal from the server, also one that the page asks for and handles. */
    public void expectStatus(int status) {
        expected.add("status of " + status);
    }

    public void press(String button) {
        page.getByRole(
                        AriaRole.BUTTON,
                        new Page.GetByRoleOptions().setName(button).setExact(true))
                .last()
                .click();
    }

    public void sees(String text) {
        page.getByText(text).first().waitFor();
    }

    /** Keeps a picture in {@code target/screenshots}, for a person to look at. */
    public void photograph(String name) {
        page.evaluate("() => new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))");
        page.screenshot(new Page.ScreenshotOptions().setPath(Path.of("target", "screenshots", name + ".png")));
    }

    @Override
    public void close() {
        playwright.close();
        assertThat(errors).allMatch(error -> expected.stream().anyMatch(error::contains));
    }
}
