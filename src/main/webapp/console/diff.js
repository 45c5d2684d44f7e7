// Two versions as one drawing, with their differences listed beside it.
import { canvas, labelOf, MARKS } from "./canvas.js";
import { badge, h } from "./dom.js";
import { differences } from "./values.js";

const MOST_LISTED = 150;

/** @typedef {import("./canvas.js").Mark} Mark */

/** @param {Mark} mark */
function markBadge(mark) {
  return badge(`${MARKS[mark].sign} ${mark}`, `mark ${mark}`);
}

/**
 * @param {Ids} ids
 * @returns {[string, Mark][]}
 */
function marked(ids) {
  /** @type {(list: string[], mark: Mark) => [string, Mark][]} */
  const as = (list, mark) => list.map((id) => [id, mark]);
  const moved = (/** @type {string} */ id) => String(ids.marks?.[id]) === "layout";
  return [
    ...as(
      ids.changed.filter((id) => !moved(id)),
      "changed",
    ),
    ...as(ids.added, "added"),
    ...as(ids.removed, "removed"),
    ...as(ids.changed.filter(moved), "moved"),
  ];
}

/**
 * @template {{id: string}} T
 * @param {T[]} entities
 */
function byId(entities) {
  return new Map(entities.map((entity) => [entity.id, entity]));
}

/**
 * @param {Graph} before
 * @param {Graph} after
 * @param {Summary} summary
 * @param {AbortSignal} signal
 */
export function visualDiff(before, after, summary, signal) {
  const nodes = byId([...before.nodes, ...after.nodes]);
  const edges = byId([...before.edges, ...after.edges]);
  const name = (/** @type {string} */ id) => labelOf(nodes.get(id) ?? { id, template: "" });
  const entries = /** @type {const} */ (["node", "edge"]).flatMap((kind) =>
    marked(summary[`${kind}s`]).map(([id, mark]) => ({ kind, id, mark })),
  );
  /** @type {Map<string, HTMLDetailsElement>} */
  const listed = new Map();

  const drawing = canvas(signal, (choice) => {
    const entry = listed.get(`${choice?.kind}:${choice?.id}`);
    entry?.setAttribute("open", "");
    entry?.scrollIntoView({ block: "nearest" });
  });
  drawing.draw(
    { nodes: [...nodes.values()], edges: [...edges.values()] },
    new Map(entries.map(({ kind, id, mark }) => [`${kind}:${id}`, mark])),
  );
  drawing.element.append(h("div", { class: "legend" }, /** @type {Mark[]} */ (Object.keys(MARKS)).map(markBadge)));

  for (const { kind, id, mark } of entries.slice(0, MOST_LISTED)) {
    const [old, now] = [before, after].map((graph) => graph[`${kind}s`].find((entity) => entity.id === id));
    const edge = kind === "edge" && edges.get(id);
    listed.set(
      `${kind}:${id}`,
      h(
        "details",
        { open: mark === "changed" },
        h(
          "summary",
          { click: () => drawing.highlight([{ kind, id }]) },
          markBadge(mark),
          edge ? `${name(edge.source)} → ${name(edge.target)}` : name(id),
        ),
        differences(old, now),
      ),
    );
  }
  const rest = (/** @type {Graph} */ graph) => ({
    name: graph.name,
    clusterId: graph.clusterId,
    attributes: graph.attributes,
    variables:
      graph.variables.length > 0
        ? Object.fromEntries(graph.variables.map(({ key, value }) => [key, value]))
        : undefined,
  });
  const others = differences(rest(before), rest(after));
  return {
    drawing: drawing.element,
    list: [
      ...listed.values(),
      entries.length > MOST_LISTED &&
        h("p", { class: "hint" }, `${entries.length - MOST_LISTED} more are drawn and not listed.`),
      others.hasChildNodes() &&
        h("details", { open: true }, h("summary", {}, markBadge("changed"), "Variables and properties"), others),
      entries.length === 0 && !others.hasChildNodes() && h("p", { class: "hint" }, "These versions hold the same."),
    ],
  };
}

/**
 * A summary in a few signs, as the timeline shows it.
 * @param {Summary} summary
 */
export function brief({ nodes, edges, variables }) {
  const moved = marked(nodes).filter(([, mark]) => mark === "moved").length;
  const total = (/** @type {string} */ effect) =>
    nodes.counts[effect] + edges.counts[effect] + variables.counts[effect];
  /** @type {[Mark, number][]} */
  const totals = [
    ["added", total("added")],
    ["removed", total("removed")],
    ["changed", total("changed") - moved],
    ["moved", moved],
  ];
  return totals
    .filter(([, number]) => number > 0)
    .map(([mark, number]) =>
      h("span", { class: `tally ${mark}`, title: `${number} ${mark}` }, `${MARKS[mark].sign}${number}`),
    );
}
