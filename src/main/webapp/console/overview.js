// What the inspector shows while nothing is chosen: the nodes that match a search, and the variables.
import { count, fill, h } from "./dom.js";
import { settingsPane } from "./inspector.js";
import { namesIn, short } from "./labels.js";
import { leaves } from "./values.js";

const MOST_LISTED = 60;

/**
 * The words around a text in a node's settings, if it is there.
 * @param {GraphNode} node
 * @param {string} wanted in lower case
 */
function excerpt(node, wanted) {
  for (const [, value] of leaves([node.config, node.data])) {
    const at = String(value).toLowerCase().indexOf(wanted);
    if (at >= 0) return (at > 12 ? "…" : "") + short(String(value).slice(Math.max(0, at - 12), at + 80), 60);
  }
  return undefined;
}

/**
 * @param {import("./inspector.js").Opened} graph
 * @param {HTMLInputElement} search
 * @param {AbortSignal} signal
 */
export function overview(graph, search, signal) {
  const size = h("p", { class: "hint" });
  const list = h("ul", { class: "choices" });
  const more = h("p", { class: "hint" });
  const live = graph.edits?.graph;
  const variables = settingsPane(
    () => ({
      key: `${graph.id} variables`,
      warn: graph.warn,
      read: () => Object.fromEntries(graph.value().variables.map(({ key, value }) => [key, value])),
      write:
        live &&
        ((values) =>
          live.set({ ...live.value, variables: Object.entries(values).map(([key, value]) => ({ key, value })) })),
    }),
    (tree) => [
      tree.children([]),
      graph.value().variables.length === 0 && h("p", { class: "hint" }, live ? "None. Add some as YAML." : "None."),
    ],
    signal,
  );
  let listed = "";
  return {
    element: h(
      "div",
      {},
      size,
      list,
      more,
      h("div", { class: "title" }, h("h2", {}, "Variables"), variables.toggle),
      variables.element,
    ),
    exists: () => true,
    /** @param {{path: string, message: string}[]} problems */
    update(problems) {
      const { nodes, edges } = graph.value();
      const names = namesIn(nodes);
      const wanted = search.value.trim().toLowerCase();
      const found = nodes
        .flatMap((node) => {
          const [name, type] = [names.node(node.id), names.type(node)];
          const named = `${name} ${node.id} ${node.template} ${type}`.toLowerCase().includes(wanted);
          const hint = named ? (type === name ? short(node.id, 9) : type) : excerpt(node, wanted);
          return hint === undefined ? [] : [{ id: node.id, name, hint }];
        })
        .sort((a, b) => a.name.localeCompare(b.name, undefined, { numeric: true }));
      fill(size, `${count(nodes.length, "node")}, ${count(edges.length, "edge")}`);
      const shown = found.slice(0, MOST_LISTED);
      if (listed !== (listed = JSON.stringify(shown)))
        fill(
          list,
          shown.map(({ id, name, hint }) =>
            h(
              "li",
              {},
              h(
                "button",
                { click: () => graph.choose({ kind: "node", id }, true) },
                h("span", {}, name),
                h("span", { class: "hint" }, hint),
              ),
            ),
          ),
        );
      fill(
        more,
        found.length > MOST_LISTED
          ? `Search to see the other ${found.length - MOST_LISTED}.`
          : found.length === 0 && wanted && "No node has that.",
      );
      variables.update(problems);
    },
  };
}
