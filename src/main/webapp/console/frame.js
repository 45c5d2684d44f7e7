// The heading and tabs that all of one graph's pages have.
import { api } from "./api.js";
import { ask, badge, h, link, reporting } from "./dom.js";

const TABS = { "": "Graph", "/history": "History", "/routing": "Routing", "/branches": "Branches" };

/**
 * @param {Listed} graph
 * @param {keyof typeof TABS} tab
 * @param {import("./dom.js").Child} status shown beside the name
 * @param {import("./dom.js").Child[]} content
 */
export function frame(graph, tab, status, ...content) {
  const notice = h("div");
  return h(
    "section",
    { class: "workspace" },
    h(
      "div",
      { class: "bar" },
      h("h1", {}, graph.name || graph.id),
      graph.name !== graph.id && h("code", { class: "hint" }, graph.id),
      status,
      h(
        "nav",
        { "aria-label": "Views of this graph" },
        Object.entries(TABS).map(([path, title]) =>
          h("a", { href: link(`graphs/${graph.id}${path}`), "aria-current": String(path === tab) }, title),
        ),
      ),
      h("button", { click: reporting(notice, () => exportGraph(graph.id)) }, "Export"),
    ),
    notice,
    h("div", { class: "panes" }, ...content),
  );
}

/**
 * @param {number} version
 * @param {number | null} activeVersion
 */
export function versionBadges(version, activeVersion) {
  return [
    badge(`v${version}`),
    version === activeVersion
      ? badge("active", "added")
      : badge(activeVersion ? `v${activeVersion} is active` : "draft", "changed"),
  ];
}

/** @param {string} id */
async function exportGraph(id) {
  const query = new URLSearchParams(location.hash.split("?")[1]);
  const version = query.get("to") ?? query.get("version");
  const format = h(
    "select",
    {},
    ["native", "n8n", "node-red", "comfyui", "dify", "react-flow", "pipeline"].map((name) => h("option", {}, name)),
  );
  if (!(await ask(version ? `Export version ${version}` : "Export", "Download", h("label", {}, "Format", format))))
    return;
  const syntax = format.value === "dify" ? "yaml" : "json";
  const file = await (
    await api.send(`graphs/${id}/export`, {
      query: { format: format.value, version: version ?? undefined },
      accept: `application/${syntax}`,
    })
  ).blob();
  const href = URL.createObjectURL(file);
  h("a", { href, download: `${id}.${syntax}` }).click();
  URL.revokeObjectURL(href);
}
