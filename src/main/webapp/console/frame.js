// The heading, tabs and actions that all of one graph's pages have.
import { may } from "./api.js";
import { badge, fill, h, link, onFile, reload, reporting } from "./dom.js";
import { exportGraph, importOver, publish, remove, rename, undelete } from "./graph-actions.js";

/** @import {Child} from "./dom.js" */

const TABS = { "": "Graph", "/history": "History", "/routing": "Routing", "/branches": "Branches" };

/**
 * @param {Listed} listed
 * @param {keyof typeof TABS} tab
 * @param {object} options
 * @param {import("graphkeep").Graph} [options.live] whose edits must be saved before any action
 * @param {number} [options.version] the one that is shown, if that is not the newest
 * @param {boolean} [options.deleted]
 * @param {Child} [options.status] shown beside the name
 * @param {Child} [options.notices] shown below the bar
 * @param {Child[]} content
 */
export function frame(listed, tab, { live, version, deleted, status, notices }, ...content) {
  let graph = listed;
  const { id } = graph;
  const notice = h("div");
  const title = h("h1");
  const versions = h("span");
  /** @param {() => Promise<unknown>} work */
  const action = (work) =>
    reporting(notice, async () => {
      fill(notice);
      menu.open = false;
      if (live?.status === "offline") throw new Error("The server cannot be reached. Try again when it is back.");
      graph = { ...graph, version: (await live?.saved()) ?? graph.version };
      await work();
    });
  /** @param {File} file */
  const take = (file) => action(async () => (await importOver(id, file)) && !live && reload())();
  /** @type {HTMLInputElement} */
  const picker = h("input", {
    type: "file",
    accept: ".json,.yaml,.yml",
    hidden: true,
    change: () => picker.files?.[0] && take(picker.files[0]).then(() => (picker.value = "")),
  });
  /** @type {HTMLDetailsElement} */
  const menu = h(
    "details",
    { class: "menu" },
    h("summary", { class: "button" }, "More"),
    h(
      "div",
      { class: "card" },
      h("button", { click: action(() => rename(graph)) }, "Rename"),
      h("button", { click: action(async () => picker.click()) }, "Import a file"),
      may("writer") && h("button", { click: action(() => remove(graph)) }, "Delete"),
    ),
  );
  const publishing = h(
    "button",
    { class: "primary", click: action(async () => (await publish(id, graph.version)) && !live && reload()) },
    "Publish",
  );

  /** @param {Partial<Listed>} changes */
  function update(changes) {
    graph = { ...graph, ...changes };
    fill(title, graph.name || id);
    fill(
      versions,
      deleted ? badge("deleted", "removed") : versionBadges(version ?? graph.version, graph.activeVersion),
    );
    publishing.disabled = graph.version === graph.activeVersion;
  }
  update({});

  const element = h(
    "section",
    { class: "workspace" },
    h(
      "div",
      { class: "bar" },
      title,
      graph.name !== id && h("code", { class: "hint" }, id),
      versions,
      status,
      h(
        "nav",
        { "aria-label": "Views of this graph" },
        Object.entries(deleted ? { "/history": "History" } : TABS).map(([path, name]) =>
          h("a", { href: link(`graphs/${id}${path}`), "aria-current": String(path === tab) }, name),
        ),
      ),
      h(
        "div",
        { class: "actions" },
        deleted
          ? may("writer") && h("button", { class: "primary", click: action(() => undelete(graph)) }, "Undelete")
          : [
              h("button", { click: reporting(notice, () => exportGraph(id)) }, "Export"),
              may("drafter") && menu,
              picker,
              may("writer") && version === undefined && publishing,
            ],
      ),
    ),
    h("div", { class: "notices" }, notice, notices),
    h("div", { class: "panes" }, ...content),
  );
  if (may("drafter") && !deleted) onFile(element, take);
  return { element, update };
}

/**
 * @param {number} version
 * @param {number | null} activeVersion
 */
function versionBadges(version, activeVersion) {
  return [
    badge(`v${version}`),
    version === activeVersion
      ? badge("active", "added")
      : badge(activeVersion ? `v${activeVersion} is active` : "draft", "changed"),
  ];
}
