// A graph as one flat map, from a pointer such as /nodes/a or /name to a frozen value. A map is never changed once it is shared.
import { freeze, isObject, pointer, same, steps } from "./json.js";

/** @typedef {ReadonlyMap<string, any>} State */

/**
 * One entry of a state, before and after. Undefined stands for absent.
 * @typedef {{key: string, before?: any, after?: any}} Edit
 */

/** @import {GraphDocument} from "../types/index.js" */

/**
 * The key of each node and edge that has been in a state. An edit leaves most of them as they are.
 * @type {WeakMap<object, string>}
 */
const KEYS = new WeakMap();

const FIELDS = ["name", "clusterId", "attributes", "nodes", "edges", "variables", "version", "updatedAt"];

/** @param {string} id */
export const nodeKey = (id) => pointer("/nodes", id);

/** @param {string} key */
export const isNode = (key) => key.startsWith("/nodes/");

/** @param {string} key */
export const isEdge = (key) => key.startsWith("/edges/");

/** @param {Record<string, any>} edge */
export function edgeId(edge) {
  return `${edge.source}-${edge.sourceHandle ?? ""}__${edge.target}-${edge.targetHandle ?? ""}`;
}

/**
 * The keys of the nodes without which an entry cannot be.
 * @param {string} key
 * @param {any} value
 * @returns {string[]}
 */
export function needs(key, value) {
  if (isNode(key)) return value?.parentId ? [nodeKey(value.parentId)] : [];
  if (!isEdge(key) || !value) return [];
  return (value.toGraphId || value.toClusterId ? [value.source] : [value.source, value.target]).map(nodeKey);
}

/**
 * What an entry is, in the words of the server's errors.
 * @param {string} key
 */
export function subjectOf(key) {
  const [field, id] = steps(key);
  return id === undefined ? { subject: "graph", id: "" } : { subject: field.slice(0, -1), id };
}

/** @param {string} key */
function describe(key) {
  const { subject, id } = subjectOf(key);
  return id ? `the ${subject} "${id}"` : `the graph's ${key.slice(1)}`;
}

/**
 * Reads a document, and throws if it cannot be a graph. What equals its entry in `old` is that very value.
 * @param {any} document
 * @param {State} [old]
 * @returns {Map<string, any>}
 */
export function toState(document, old = new Map()) {
  const unknown = Object.keys(document).find((field) => !FIELDS.includes(field));
  if (unknown) throw new TypeError(`A graph has no field "${unknown}"; keep your own in attributes`);
  /** @type {Map<string, any>} */
  const state = new Map();
  /** @type {(key: string, value: any) => void} */
  const add = (key, value) => {
    let frozen;
    try {
      frozen = freeze(value, old.get(key));
    } catch (cause) {
      throw new TypeError(`In ${describe(key)}: ${/** @type {Error} */ (cause).message}`, { cause });
    }
    if (state.has(key) && !(isEdge(key) && same(state.get(key), frozen))) {
      const { subject, id } = subjectOf(key);
      throw new TypeError(`Two ${subject}s have the id "${id}"`);
    }
    state.set(key, same(frozen, old.get(key)) ? old.get(key) : frozen);
    if (isNode(key) || isEdge(key)) KEYS.set(state.get(key), key);
  };
  /** @type {(item: object, isKind: (key: string) => boolean) => boolean} */
  const keptAsItIs = (item, isKind) => {
    const key = KEYS.get(item);
    return key !== undefined && isKind(key) && !state.has(key) && Boolean(state.set(key, item));
  };
  add("/name", document.name ?? old.get("/name"));
  add("/clusterId", document.clusterId ?? "default");
  add("/attributes", document.attributes ?? {});
  for (const node of document.nodes) {
    if (keptAsItIs(node, isNode)) continue;
    requireText(node, "node", ["id", "template"]);
    // The server takes a null state for none.
    add(nodeKey(node.id), node.state === null ? { ...node, state: undefined } : node);
  }
  for (const edge of document.edges) {
    if (keptAsItIs(edge, isEdge)) continue;
    requireText(edge, "edge", ["source", "target"]);
    const id = edgeId(edge);
    add(pointer("/edges", id), edge.id === id ? edge : Object.assign({ id }, edge, { id }));
  }
  for (const variable of document.variables ?? []) {
    requireText(variable, "variable", ["key"]);
    add(pointer("/variables", variable.key), variable.value ?? null);
  }
  return state;
}

/**
 * @param {unknown} item
 * @param {string} kind
 * @param {string[]} fields
 */
function requireText(item, kind, fields) {
  const missing = fields.find((field) => !isObject(item) || typeof item[field] !== "string" || item[field] === "");
  if (missing) throw new TypeError(`Each ${kind} needs its "${missing}" as text`);
}

/**
 * Removes the edges and members that were left behind by removed nodes, as the server's `removeNode` does.
 * @param {Map<string, any>} state
 * @param {State} old
 */
export function removeOrphans(state, old) {
  for (let again = [...old.keys()].some((key) => !state.has(key)); again;) {
    const orphans = [...state].filter(([key, value]) =>
      needs(key, value).some((node) => old.has(node) && !state.has(node)),
    );
    orphans.forEach(([key]) => state.delete(key));
    again = orphans.length > 0;
  }
  return state;
}

/**
 * @param {State} state
 * @param {number} version
 * @param {GraphDocument} [old] whose lists are kept if they hold the same
 * @returns {GraphDocument}
 */
export function toDocument(state, version, old) {
  /** @type {(prefix: string) => [string, any][]} */
  const entries = (prefix) => [...state].filter(([key]) => key.startsWith(prefix));
  /** @type {(prefix: string, before?: any[]) => any} */
  const sorted = (prefix, before) => {
    const list = entries(prefix)
      .map(([, value]) => value)
      .sort((a, b) => (a.id < b.id ? -1 : 1));
    return before?.length === list.length && list.every((item, i) => item === before[i]) ? before : Object.freeze(list);
  };
  return Object.freeze({
    name: state.get("/name"),
    version,
    clusterId: state.get("/clusterId"),
    attributes: state.get("/attributes"),
    nodes: sorted("/nodes/", old?.nodes),
    edges: sorted("/edges/", old?.edges),
    variables: freeze(
      entries("/variables/").map(([key, value]) => ({ key: steps(key)[1], value })),
      old?.variables,
    ),
  });
}

/**
 * @param {State} before
 * @param {State} after
 * @returns {Edit[]}
 */
export function editsBetween(before, after) {
  /** @type {Edit[]} */
  const edits = [];
  if (before === after) return edits;
  after.forEach(
    (value, key) => same(before.get(key), value) || edits.push({ key, before: before.get(key), after: value }),
  );
  before.forEach((value, key) => after.has(key) || edits.push({ key, before: value, after: undefined }));
  return edits;
}

/**
 * Sets an entry, or with undefined removes it.
 * @param {Map<string, any>} state
 * @param {string} key
 * @param {any} value
 */
export function put(state, key, value) {
  if (value === undefined) state.delete(key);
  else state.set(key, freeze(value, state.get(key)));
}
