// Two versions as one drawing, with their differences listed beside it.
import { applyChanges } from "../client/changes.js";
import { same, without } from "../client/json.js";
import { toDocument, toState } from "../client/state.js";
import { MARKS } from "./canvas-style.js";
import { canvas } from "./canvas.js";
import { badge, count, fill, h } from "./dom.js";
import { namesIn } from "./labels.js";
import { differences } from "./values.js";

const MOST_LISTED = 150;

/** What changes when someone only looks, or what only a file's layout depends on. */
const NOISE = [
  "selected",
  "dragging",
  "resizing",
  "measured",
  "positionAbsolute",
  "graphkeepFile",
  "graphkeepOrder",
  "graphkeepImported",
  "viewport",
];
const LAYOUT = ["position", "width", "height", "zIndex", "style"];

/** @import {Mark} from "./canvas-style.js" */

/**
 * What a graph is before its first version.
 * @param {string} name
 * @returns {Graph}
 */
export function nothing(name) {
  return { name, version: 0, nodes: [], edges: [], variables: [] };
}

/**
 * A graph after the changes of a diff or a dry run.
 * @param {Graph} graph
 * @param {import("graphkeep").Change[]} changes
 * @returns {Graph}
 */
export function changed(graph, changes) {
  return toDocument(applyChanges(toState(graph), changes), graph.version);
}

/** @param {Mark} mark */
function markBadge(mark) {
  return badge(`${MARKS[mark].sign} ${mark}`, `mark ${mark}`);
}

/**
 * The nodes and edges that differ, those with other settings first and those that only moved last.
 * @param {Graph} before
 * @param {Graph} after
 */
function compare(before, after) {
  const order = ["changed", "added", "removed", "moved"];
  return /** @type {const} */ (["node", "edge"])
    .flatMap((kind) => {
      const [olds, nows] = [before, after].map(
        (graph) => new Map(graph[`${kind}s`].map((entity) => [entity.id, without(entity, NOISE)])),
      );
      return [...new Set([...nows.keys(), ...olds.keys()])]
        .map((id) => ({ kind, id, old: olds.get(id), now: nows.get(id) }))
        .filter(({ old, now }) => !same(old, now))
        .map((entry) => {
          const { old, now } = entry;
          const mark = !old
            ? "added"
            : !now
              ? "removed"
              : same(without(old, LAYOUT), without(now, LAYOUT))
                ? "moved"
                : "changed";
          return { ...entry, mark: /** @type {Mark} */ (mark) };
        });
    })
    .sort((a, b) => order.indexOf(a.mark) - order.indexOf(b.mark));
}

/** @param {Graph} graph */
function properties({ name, clusterId = "default", attributes = {}, variables }) {
  const own = without(attributes, NOISE);
  return {
    name,
    clusterId,
    ...own,
    ...Object.fromEntries(variables.map(({ key, value }) => [`variable ${key}`, value])),
  };
}

/**
 * @param {Graph} before
 * @param {Graph} after
 * @param {AbortSignal} signal
 */
export function visualDiff(before, after, signal) {
  /** @type {<T extends {id: string}>(entities: T[]) => T[]} */
  const distinct = (entities) => [...new Map(entities.map((entity) => [entity.id, entity])).values()];
  const both = {
    nodes: distinct([...before.nodes, ...after.nodes]),
    edges: distinct([...before.edges, ...after.edges]),
  };
  const names = namesIn(both.nodes);
  const entries = compare(before, after);
  const place = h("span", { class: "hint", role: "status" }, count(entries.length, "change"));
  const listed = entries.slice(0, MOST_LISTED).map(({ kind, id, mark, old, now }, index) => {
    const body = h("div");
    // An added or removed node can be long, so it is made when it is opened.
    const expand = () =>
      body.hasChildNodes() || fill(body, differences(old && without(old, ["id"]), now && without(now, ["id"])));
    if (mark === "changed") expand();
    return h(
      "details",
      { open: mark === "changed", toggle: expand },
      h(
        "summary",
        { click: () => focus(index) },
        markBadge(mark),
        kind === "edge" ? names.edge(/** @type {GraphEdge} */ (now ?? old)) : names.node(id),
      ),
      body,
    );
  });
  let current = -1;

  /** @param {number} index */
  function focus(index, zoom = true) {
    listed[current]?.removeAttribute("aria-current");
    current = index;
    listed[index]?.setAttribute("aria-current", "true");
    fill(place, `${index + 1} of ${count(entries.length, "change")}`);
    drawing.highlight([entries[index]]);
    if (zoom) drawing.reveal([entries[index]]);
  }

  /** @param {number} index */
  function goTo(index, zoom = true) {
    focus(index, zoom);
    listed[index]?.setAttribute("open", "");
    listed[index]?.scrollIntoView({ block: "nearest" });
  }

  const drawing = canvas(signal, (choice) => {
    const index = entries.findIndex(({ kind, id }) => kind === choice?.kind && id === choice.id);
    if (index >= 0) goTo(index, false);
  });
  drawing.draw(both, new Map(entries.map(({ kind, id, mark }) => [`${kind}:${id}`, mark])));
  const notable = entries.filter(({ mark }) => mark !== "moved");
  drawing.reveal(notable.length > 0 ? notable : entries);
  drawing.element.append(
    h(
      "div",
      { class: "legend" },
      /** @type {Mark[]} */ (Object.keys(MARKS))
        .filter((mark) => entries.some((entry) => entry.mark === mark))
        .map(markBadge),
    ),
  );

  const others = differences(properties(before), properties(after));
  return {
    drawing: drawing.element,
    list: [
      entries.length > 0 &&
        h(
          "div",
          { class: "stepper" },
          place,
          h(
            "button",
            {
              type: "button",
              "aria-label": "Previous change",
              click: () => goTo((Math.max(current, 0) + entries.length - 1) % entries.length),
            },
            "↑",
          ),
          h(
            "button",
            { type: "button", "aria-label": "Next change", click: () => goTo((current + 1) % entries.length) },
            "↓",
          ),
        ),
      ...listed,
      entries.length > MOST_LISTED &&
        h("p", { class: "hint" }, `${entries.length - MOST_LISTED} more are drawn and not listed.`),
      others.hasChildNodes() &&
        h("details", { open: true }, h("summary", {}, markBadge("changed"), "Variables and properties"), others),
      entries.length === 0 && !others.hasChildNodes() && h("p", { class: "hint" }, "These hold the same."),
    ],
  };
}

/**
 * Some versions' summaries in a few signs, as the timeline shows them.
 * @param {Summary[]} summaries
 */
export function brief(summaries) {
  /** @type {Record<Mark, Set<string>>} */
  const ids = { added: new Set(), removed: new Set(), changed: new Set(), moved: new Set() };
  const unlisted = { added: 0, removed: 0, changed: 0, moved: 0 };
  for (const summary of summaries)
    for (const part of /** @type {const} */ (["nodes", "edges", "variables"]))
      for (const effect of /** @type {const} */ (["added", "removed", "changed"])) {
        const { [effect]: listed, counts, marks } = summary[part];
        listed.forEach((id) =>
          ids[effect === "changed" && String(marks?.[id]) === "layout" ? "moved" : effect].add(part + id),
        );
        unlisted[effect] += counts[effect] - listed.length;
      }
  ids.added.forEach((id) => [ids.changed, ids.moved].forEach((set) => set.delete(id)));
  return /** @type {Mark[]} */ (Object.keys(ids))
    .map((mark) => ({ mark, number: ids[mark].size + unlisted[mark] }))
    .filter(({ number }) => number > 0)
    .map(({ mark, number }) =>
      h("span", { class: `tally ${mark}`, title: `${number} ${mark}` }, `${MARKS[mark].sign}${number}`),
    );
}
