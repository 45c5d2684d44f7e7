// React Flow's nodes and edges as the server's `react-flow` format stores them. The tests hold the two to each other.
import { inOrder, numbered, ORDER } from "./flow-order.js";
import { keysOf, own, same, withFields, without } from "./json.js";
import { edgeId } from "./state.js";

/** @typedef {Record<string, any>} Item */

/** Where a field had to change to fit, this holds a list with its old value, or an empty one. */
const NOTE = "reactFlowOriginal";

/** What belongs to one tab, and is never saved. */
export const EDITOR_STATE = ["selected", "dragging", "resizing", "measured", "positionAbsolute"];

/**
 * @param {Item} item
 * @param {string} field
 * @param {string | undefined} value
 */
function noting(item, field, value) {
  if (item[field] === value) return item;
  return withFields(item, {
    [NOTE]: { [field]: item[field] === undefined ? [] : [item[field]], ...item[NOTE] },
    [field]: value,
  });
}

/** @param {Item} stored */
function original(stored) {
  const fields = Object.entries(stored[NOTE] ?? {}).map(([field, old]) => [field, old?.[0]]);
  return withFields(without(stored, [NOTE, ORDER, ...EDITOR_STATE]), Object.fromEntries(fields));
}

/** @param {Item} node */
export function toFlowNode(node) {
  const flow = original(node);
  const group = node.template === "subgraph";
  // A template that was changed through the API shows as the type.
  const retyped = !group && !flow.template && node.template !== (flow.type || "default");
  return withFields(flow, {
    type: retyped ? node.template : (flow.type ?? (node[NOTE] ? undefined : group ? "group" : node.template)),
    position: flow.position ?? { x: 0, y: 0 },
    data: flow.data ?? { label: node.config?.title ?? node.id },
    parentId: node.parentId || undefined,
    parentNode: undefined,
  });
}

export const toFlowEdge = original;

/**
 * The nodes in order, except that a parent moves up before its first child, as React Flow needs.
 * @param {readonly Item[]} nodes
 */
export function parentsFirst(nodes) {
  const unplaced = new Map(nodes.map((node) => [node.id, node]));
  return inOrder(nodes).flatMap((next) => {
    const chain = [];
    for (let node = unplaced.get(next.id); node; node = unplaced.get(node.parentId)) {
      unplaced.delete(node.id);
      chain.unshift(node);
    }
    return chain;
  });
}

/**
 * Gives each node of a list its stored form.
 * @param {readonly Item[]} nodes
 */
function nodeImporter(nodes) {
  const ids = new Set(nodes.map(({ id }) => id));
  const parents = new Set(nodes.map(({ parentId }) => parentId));
  const convert = (/** @type {Item} */ node) => {
    const template =
      parents.has(node.id) || node.type === "group"
        ? "subgraph"
        : (typeof node.template === "string" && node.template) || node.type || "default";
    const stored = noting(withFields(without(node, EDITOR_STATE), {}), "template", template);
    return node.parentId && !ids.has(node.parentId) ? noting(stored, "parentId", undefined) : stored;
  };
  return { parents, ids, convert };
}

/**
 * A stored item with only those fields changed in which two forms of it differ, so that it gains no defaults.
 * @param {Item} stored
 * @param {Item} before
 * @param {Item} after
 */
function changed(stored, before, after) {
  const keys = keysOf(before, after).filter((key) => !same(own(before, key), own(after, key)));
  const fields = Object.fromEntries(keys.map((key) => [key, own(after, key)]));
  return keys.length === 0
    ? stored
    : withFields(stored, "parentId" in fields ? { ...fields, parentNode: undefined } : fields);
}

/**
 * Whether the items are those of before, in their order, with perhaps some left out.
 * @param {readonly Item[]} before
 * @param {readonly Item[]} after
 */
function keepsOrder(before, after) {
  const left = new Set(after.map(({ id }) => id));
  const kept = before.filter(({ id }) => left.has(id));
  return kept.length === after.length && kept.every(({ id }, i) => id === after[i].id);
}

/**
 * The stored nodes after React Flow's have changed.
 * @param {readonly Item[]} stored those that `before` shows, in its order
 * @param {readonly Item[]} before
 * @param {readonly Item[]} after
 */
export function storedNodes(stored, before, after) {
  const [old, now] = [nodeImporter(before), nodeImporter(after)];
  const indexes = new Map(before.map(({ id }, i) => [id, i]));
  const nodes = after.map((node) => {
    const i = indexes.get(node.id);
    if (i === undefined) return now.convert(node);
    const untouched =
      node === before[i] &&
      old.parents.has(node.id) === now.parents.has(node.id) &&
      old.ids.has(node.parentId) === now.ids.has(node.parentId);
    if (untouched) return stored[i];
    const edited = changed(stored[i], old.convert(before[i]), now.convert(node));
    const retyped =
      !edited[NOTE] &&
      stored[i].type === undefined &&
      edited.type &&
      edited.template === stored[i].template &&
      edited.template !== "subgraph";
    return retyped ? withFields(edited, { template: edited.type, type: undefined }) : edited;
  });
  return keepsOrder(before, after) ? nodes : numbered(nodes);
}

/**
 * @param {Item} edge
 * @param {string | undefined} targetHandle what it is to be stored with
 */
export function importEdge(edge, targetHandle) {
  const stored = noting(withFields(without(edge, EDITOR_STATE), {}), "targetHandle", targetHandle);
  return noting(stored, "id", edgeId(stored));
}

/**
 * An edge keeps its stored id while it keeps its ends. A new one whose id is taken gets a target handle of its own.
 * @type {typeof storedNodes}
 */
export function storedEdges(stored, before, after) {
  const indexes = new Map(before.map(({ id }, i) => [id, i]));
  /** @type {Map<Item, Item>} */
  const forms = new Map();
  for (const edge of after) {
    const i = indexes.get(edge.id) ?? -1;
    if (i < 0 || edgeId(edge) !== edgeId(before[i])) continue;
    const { targetHandle } = stored[i];
    forms.set(
      edge,
      edge === before[i]
        ? stored[i]
        : changed(stored[i], importEdge(before[i], targetHandle), importEdge(edge, targetHandle)),
    );
  }
  const taken = new Set([...forms.values()].map(({ id }) => id));
  for (const edge of after.filter((each) => !forms.has(each)).sort((a, b) => (a.id < b.id ? -1 : 1))) {
    let form = importEdge(edge, edge.targetHandle);
    for (let attempt = 0; taken.has(form.id); attempt++)
      form = importEdge(edge, `${edge.targetHandle ?? ""}#${edge.id}${attempt ? `-${attempt}` : ""}`);
    taken.add(form.id);
    forms.set(edge, withFields(form, { [ORDER]: stored[indexes.get(edge.id) ?? -1]?.[ORDER] }));
  }
  const edges = after.map((edge) => forms.get(edge) ?? edge);
  return keepsOrder(before, after) ? edges : numbered(edges);
}
