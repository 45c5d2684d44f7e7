// The list of graphs, a search through their settings, and bringing a new one in.
import { all, api, may } from "./api.js";
import { ask, badge, fill, h, link, onFile, reporting, table, time } from "./dom.js";
import { importOver, typeOfFile, undelete } from "./graph-actions.js";
import { searchable } from "./lists.js";

const ID = "[A-Za-z0-9][A-Za-z0-9._\\-]*";
const SEARCH_MS = 250;
const MOST_MATCHES = 50;

/** @param {Visit} visit */
export async function graphsPage({ query, signal }) {
  const deleted = query.has("deleted");
  /** @type {Listed[]} */
  const graphs = await all((page) => api.list({ ...page, deleted }), signal);
  const notice = h("div");
  /** @param {File | undefined} file */
  const take = (file) => file && reporting(notice, () => importFile(file, graphs))();
  /** @type {HTMLInputElement} */
  const picker = h("input", {
    type: "file",
    accept: ".json,.yaml,.yml",
    hidden: true,
    change: () => take(picker.files?.[0])?.then(() => (picker.value = "")),
  });
  const adding = may("drafter") && !deleted;
  const buttons = adding
    ? [
        h("button", { click: () => picker.click() }, "Import a file"),
        h("button", { class: graphs.length > 0 && "primary", click: reporting(notice, create) }, "New graph"),
      ]
    : [];
  const matches = h("div");
  /** @param {Listed} graph */
  const cells = (graph) => [
    ...row(graph, deleted),
    ...(deleted ? [may("writer") && h("button", { click: reporting(notice, () => undelete(graph)) }, "Undelete")] : []),
  ];

  const page = h(
    "section",
    { class: "page" },
    h(
      "div",
      { class: "title" },
      h("h1", {}, deleted ? "Deleted graphs" : "Graphs"),
      h(
        "div",
        { class: "actions" },
        h(
          "a",
          { class: "button", href: link("", deleted ? {} : { deleted: "true" }) },
          deleted ? "All graphs" : "Deleted",
        ),
        graphs.length > 0 && buttons,
      ),
    ),
    notice,
    picker,
    graphs.length > 0
      ? searchable(
          "graph",
          graphs,
          query,
          (graph) => `${graph.id} ${graph.name} ${graph.clusterId}`,
          ["Graph", "Cluster", "Version", "Nodes", "Edges", "Updated", ...(deleted ? [""] : [])],
          cells,
          deleted ? undefined : searchSettings(matches, graphs, signal),
        )
      : h(
          "div",
          { class: "empty" },
          h("h2", {}, deleted ? "No graph is deleted" : "No graphs yet"),
          adding && [
            h("p", {}, "Start with the example, or drop a file from n8n, Node-RED, ComfyUI, Dify or React Flow here."),
            h(
              "div",
              { class: "actions" },
              h("button", { class: "primary", click: reporting(notice, loadExample) }, "Load the example"),
              buttons,
            ),
          ],
        ),
    matches,
  );
  if (adding) onFile(page, take);
  return page;
}

/**
 * Shows where a text is in the graphs' settings, once the typing pauses.
 * @param {HTMLElement} results
 * @param {Listed[]} graphs
 * @param {AbortSignal} signal
 */
function searchSettings(results, graphs, signal) {
  let searching = new AbortController();
  let timer = 0;
  /** @param {string} text */
  async function search(text) {
    const { items, next } = await api.search(text, {
      limit: MOST_MATCHES,
      signal: AbortSignal.any([signal, searching.signal]),
    });
    fill(
      results,
      h("h2", {}, "Inside graphs"),
      items.length === 0
        ? h("p", { class: "hint" }, "No setting has that.")
        : h(
            "div",
            { class: "card" },
            table(
              ["Graph", "Where", "Text"],
              items.map(({ graph, node, edge, variable, path, excerpt }) => [
                h(
                  "a",
                  { href: link(`graphs/${graph}`, { node: node ?? undefined, edge }) },
                  graphs.find(({ id }) => id === graph)?.name || graph,
                ),
                [node ?? edge ?? variable, h("code", { class: "hint" }, path.replace(/^\/(config\/)?/, ""))],
                excerpt,
              ]),
            ),
          ),
      next !== null && h("p", { class: "hint" }, `The first ${MOST_MATCHES} are shown.`),
    );
  }
  return (/** @type {string} */ text) => {
    clearTimeout(timer);
    searching.abort();
    searching = new AbortController();
    if (text.length < 2) fill(results);
    else
      timer = setTimeout(
        reporting(results, () => search(text)),
        SEARCH_MS,
      );
  };
}

/**
 * @param {Listed} graph
 * @param {boolean} deleted
 */
function row(graph, deleted) {
  return [
    [
      h("a", { href: link(`graphs/${graph.id}${deleted ? "/history" : ""}`) }, graph.name || graph.id),
      graph.name !== graph.id && h("code", { class: "hint" }, graph.id),
      graph.forkedFrom && badge(`fork of ${graph.forkedFrom.graph}`),
      graph.problem && badge("cannot be opened", "removed"),
    ],
    graph.clusterId,
    [
      `v${graph.version}`,
      graph.activeVersion !== graph.version &&
        badge(graph.activeVersion ? `v${graph.activeVersion} is active` : "draft", "changed"),
    ],
    graph.nodeCount.toLocaleString(),
    graph.edgeCount.toLocaleString(),
    time(graph.updatedAt),
  ];
}

/** @param {string} text */
function idFor(text) {
  return text
    .normalize("NFKD")
    .replace(/\p{M}/gu, "")
    .replace(/[^\w.-]+/g, "-")
    .replace(/^[^A-Za-z0-9]+|-$/g, "");
}

/**
 * Saving over a deleted graph would bring its active version back into service.
 * @param {string} id
 */
async function requireUnused(id) {
  if (
    await api.versions(id, { limit: 1 }).then(
      () => true,
      () => false,
    )
  )
    throw new Error(`There is a graph "${id}" already, which may be among the deleted ones. Choose another id.`);
}

async function create() {
  /** @type {HTMLInputElement} */
  const id = h("input", { required: true, pattern: ID, input: () => (id.dataset.typed = "true") });
  /** @type {HTMLInputElement} */
  const name = h("input", {
    required: true,
    input: () => id.dataset.typed || (id.value = idFor(name.value).toLowerCase()),
  });
  if (
    !(await ask(
      "New graph",
      "Create",
      h("label", {}, "Name", name),
      h("label", {}, "Id, which cannot be changed later", id),
    ))
  )
    return;
  await requireUnused(id.value);
  await api.put(id.value, { name: name.value, nodes: [], edges: [] }, { activate: false });
  location.hash = link(`graphs/${id.value}`);
}

async function loadExample() {
  await api.put("support-desk", await (await fetch("support-desk.json")).json());
  location.hash = link("graphs/support-desk");
}

/**
 * @param {File} file
 * @param {Listed[]} existing
 */
async function importFile(file, existing) {
  /** @type {HTMLInputElement} */
  const id = h("input", { required: true, pattern: ID, value: idFor(file.name.replace(/\.\w+$/, "")) });
  if (
    !(await ask(
      `Import ${file.name}`,
      "Import",
      h("label", {}, "Save as", id),
      h("p", { class: "hint" }, "It is saved as a draft. For a graph that exists, you see the changes first."),
    ))
  )
    return;
  if (existing.some((graph) => graph.id === id.value)) {
    if ((await importOver(id.value, file)) === undefined) return;
  } else {
    await requireUnused(id.value);
    const { warnings } = await api.import(id.value, file, { version: 0, activate: false, type: typeOfFile(file) });
    if (warnings.length > 0)
      await ask(
        "Imported, with warnings",
        "Open",
        h(
          "ul",
          {},
          warnings.map((warning) => h("li", {}, warning)),
        ),
      );
  }
  location.hash = link(`graphs/${id.value}`);
}
