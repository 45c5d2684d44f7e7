// Chooses the page for the address, and owns what every page shares: loading and errors.
import { GraphkeepError } from "../client/index.js";
import { offerAccess, showAccess } from "./access.js";
import { conversationPage, conversationsPage } from "./conversations.js";
import { fill, h, problem } from "./dom.js";
import { graphPage } from "./graph.js";
import { graphsPage } from "./graphs.js";
import { historyPage } from "./history.js";
import { mergePage } from "./merge.js";
import { operationsPage } from "./operations.js";
import { routingPage } from "./routing.js";
import { finishSignIn, isSignedIn, provider } from "./sign-in.js";
import "./theme.js";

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
    await showAccess();
    const content = await page({ id: path.match(pattern)?.[1] ?? "", query: new URLSearchParams(query), signal });
    if (signal.aborted) return;
    fill(main, content);
    document.title = `${content.querySelector("h1")?.textContent} · Graphkeep`;
  } catch (error) {
    if (!signal.aborted) await showFailure(error);
  }
}

/** @param {unknown} error */
async function showFailure(error) {
  const refused = error instanceof GraphkeepError && error.status === 401;
  const next = refused ? await offerAccess(true) : h("button", { click: () => location.reload() }, "Try again");
  fill(
    main,
    h(
      "section",
      { class: "page" },
      refused && (await provider()) && !isSignedIn() ? h("p", {}, "You are signed out.") : problem(error),
      next,
    ),
  );
}

addEventListener("keydown", (event) => {
  const search = main.querySelector("input[type=search]");
  if (event.key === "/" && search instanceof HTMLElement && !document.activeElement?.matches("input, textarea")) {
    event.preventDefault();
    search.focus();
  }
});
addEventListener("hashchange", show);
try {
  await finishSignIn();
  await show();
} catch (error) {
  await showFailure(error);
  await showAccess().catch(() => {});
}
