// Chooses the page for the address, and owns what every page shares: loading, errors, access and the theme.
import { GraphkeepError } from "../client/index.js";
import { conversationPage, conversationsPage } from "./conversations.js";
import { ask, fill, h, problem, reload } from "./dom.js";
import { graphPage } from "./graph.js";
import { graphsPage } from "./graphs.js";
import { historyPage } from "./history.js";
import { mergePage } from "./merge.js";
import { operationsPage } from "./operations.js";
import { routingPage } from "./routing.js";

/** @type {[RegExp, (visit: Visit) => Promise<HTMLElement>][]} */
const PAGES = [
  [/^$/, graphsPage],
  [/^graphs\/([\w.-]+)$/, graphPage],
  [/^graphs\/([\w.-]+)\/history$/, historyPage],
  [/^graphs\/([\w.-]+)\/routing$/, routingPage],
  [/^graphs\/([\w.-]+)\/branches$/, mergePage],
  [/^conversations$/, conversationsPage],
  [/^conversations\/([\w.-]+)$/, conversationPage],
  [/^operations$/, operationsPage],
];

const main = /** @type {HTMLElement} */ (document.getElementById("page"));
let leaving = new AbortController();

async function show() {
  leaving.abort();
  const { signal } = (leaving = new AbortController());
  const [path, query] = location.hash.replace(/^#\/?/, "").split("?");
  for (const tab of document.querySelectorAll("nav [data-section]")) {
    tab.setAttribute("aria-current", String(tab.getAttribute("data-section") === (path.split("/")[0] || "graphs")));
  }
  fill(main, h("p", { class: "loading", role: "status" }, "Loading…"));
  try {
    const [pattern, page] = PAGES.find(([each]) => each.test(path)) ?? [];
    if (!pattern || !page) throw new Error("There is no such page.");
    const content = await page({ id: path.match(pattern)?.[1] ?? "", query: new URLSearchParams(query), signal });
    if (signal.aborted) return;
    fill(main, content);
    document.title = `${content.querySelector("h1")?.textContent} · Graphkeep`;
  } catch (error) {
    if (signal.aborted) return;
    const refused = error instanceof GraphkeepError && error.status === 401;
    fill(
      main,
      h(
        "section",
        { class: "page" },
        problem(error),
        h("button", { click: refused ? askAccess : reload }, refused ? "Enter a token" : "Try again"),
      ),
    );
    if (refused) await askAccess();
  }
}

async function askAccess() {
  const token = h("input", { type: "password", autocomplete: "off", value: sessionStorage.getItem("token") ?? "" });
  const account = h("input", {
    placeholder: "default",
    pattern: "[A-Za-z0-9][A-Za-z0-9._\\-]*",
    value: sessionStorage.getItem("account") ?? "",
  });
  if (
    await ask(
      "Access",
      "Use",
      h("label", {}, "Token, if the server asks for one", token),
      h("label", {}, "Account, if it does not", account),
      h("p", { class: "hint" }, "Both are kept for this tab only."),
    )
  ) {
    sessionStorage.setItem("token", token.value.replace(/^Bearer /i, "").trim());
    sessionStorage.setItem("account", account.value);
    reload();
  }
}

const root = document.documentElement;
root.dataset.theme =
  localStorage.getItem("theme") ?? (matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light");
document.getElementById("theme")?.addEventListener("click", () => {
  root.dataset.theme = root.dataset.theme === "dark" ? "light" : "dark";
  localStorage.setItem("theme", root.dataset.theme);
  dispatchEvent(new Event("themechange"));
});
document.getElementById("access")?.addEventListener("click", askAccess);
addEventListener("keydown", (event) => {
  const search = main.querySelector("input[type=search]");
  if (event.key === "/" && search instanceof HTMLElement && !document.activeElement?.matches("input, textarea")) {
    event.preventDefault();
    search.focus();
  }
});
addEventListener("hashchange", show);
await show();
