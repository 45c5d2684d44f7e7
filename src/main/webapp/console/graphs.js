// The list of graphs, and bringing a new one in.
import { all, api } from "./api.js";
import { ask, badge, fill, h, link, reporting, time } from "./dom.js";
import { searchable } from "./lists.js";

/** @param {Visit} visit */
export async function graphsPage({ query, signal }) {
  /** @type {Listed[]} */
  const graphs = await all(api.list, signal);
  const notice = h("div");
  const picker = h("input", { type: "file", accept: ".json,.yaml,.yml", hidden: true });
  const choose = h("button", { click: () => picker.click() }, "Import a file");
  /** @param {File | undefined} file */
  const take = (file) => file && reporting(notice, () => importFile(file, graphs))();
  picker.addEventListener("change", () => take(picker.files?.[0]));

  const page = h(
    "section",
    { class: "page" },
    h("div", { class: "title" }, h("h1", {}, "Graphs"), graphs.length > 0 && choose),
    notice,
    picker,
    graphs.length > 0
      ? searchable(
          "graph",
          graphs,
          query,
          (graph) => `${graph.id} ${graph.name} ${graph.clusterId}`,
          ["Graph", "Cluster", "Version", "Nodes", "Edges", "Updated"],
          row,
        )
      : h(
          "div",
          { class: "empty" },
          h("h2", {}, "No graphs yet"),
          h("p", {}, "Start with the example, or drop a file from n8n, Node-RED, ComfyUI, Dify or React Flow here."),
          h(
            "div",
            { class: "actions" },
            h("button", { class: "primary", click: reporting(notice, loadExample) }, "Load the example"),
            choose,
          ),
        ),
  );
  page.addEventListener("dragover", (event) => event.preventDefault());
  page.addEventListener("drop", (event) => {
    event.preventDefault();
    fill(notice);
    take(event.dataTransfer?.files[0]);
  });
  return page;
}

/** @param {Listed} graph */
function row(graph) {
  return [
    [
      h("a", { href: link(`graphs/${graph.id}`) }, graph.name || graph.id),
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

async function loadExample() {
  await api.put("support-desk", await (await fetch("support-desk.json")).json());
  location.hash = link("graphs/support-desk");
}

/**
 * @param {File} file
 * @param {Listed[]} existing
 */
async function importFile(file, existing) {
  const id = h("input", {
    required: true,
    pattern: "[A-Za-z0-9][A-Za-z0-9._\\-]*",
    value: file.name.replace(/\.\w+$/, "").replace(/[^\w.-]+/g, "-"),
  });
  if (
    !(await ask(
      `Import ${file.name}`,
      "Import",
      h("label", {}, "Save as", id),
      h("p", { class: "hint" }, "An existing graph gets a new version."),
    ))
  )
    return;
  const version = existing.find((graph) => graph.id === id.value)?.version ?? 0;
  const { warnings } = await api.import(id.value, file, {
    version,
    type: /\.ya?ml$/i.test(file.name) ? "application/yaml" : "application/json",
  });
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
  location.hash = link(`graphs/${id.value}`);
}
