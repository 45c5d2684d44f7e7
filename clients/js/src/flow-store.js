// React Flow's side of a graph: what it shows, and what its changes do. Nothing here needs React.
import { EDITOR_STATE, parentsFirst, storedEdges, storedNodes, toFlowEdge, toFlowNode } from "./flow-format.js";
import { inOrder } from "./flow-order.js";
import { freeze, withFields } from "./json.js";

/** @import {Graph} from "../types/index.js" */
/** @import {Item} from "./flow-format.js" */

/** @typedef {"nodes" | "edges"} Kind */

const KINDS = {
  nodes: { sort: parentsFirst, show: toFlowNode, store: storedNodes },
  edges: { sort: inOrder, show: toFlowEdge, store: storedEdges },
};

/** A selection is cut to this many characters of ids, so that it fits in a visitor's state. */
const SELECTION_LENGTH = 1000;

/** The nodes or the edges. What is unchanged stays the same object, so React Flow does not draw it again. */
class Items {
  /** @type {readonly Item[]} */
  stored = [];

  /** @type {Item[]} */
  shown = [];

  /**
   * This tab's own state, by React Flow's id.
   * @type {Map<string, Item | undefined>}
   */
  states = new Map();

  /** @type {WeakMap<Item, {plain: Item, state?: Item, shown: Item}>} */
  #forms = new WeakMap();

  /** @type {unknown[]} */
  #sources = [];

  /** @param {Kind} kind */
  constructor(kind) {
    this.kind = kind;
  }

  /** @param {readonly Item[]} items */
  refresh(items) {
    if (this.#sources[0] === items && this.#sources[1] === this.states) return this;
    this.#sources = [items, this.states];
    this.stored = KINDS[this.kind].sort(items);
    this.shown = this.stored.map((item) => {
      const known = this.#forms.get(item);
      const plain = known?.plain ?? KINDS[this.kind].show(item);
      const state = this.states.get(plain.id);
      const shown = known && known.state === state ? known.shown : { ...plain, ...state };
      this.#forms.set(item, { plain, state, shown });
      return shown;
    });
    return this;
  }
}

export class FlowStore {
  #graph;
  #items = { nodes: new Items("nodes"), edges: new Items("edges") };
  #changed;

  /** React Flow removes a node and its edges in two calls, which are one step to undo. */
  #joining = false;

  /** Whether a drag or a resize is under way, and has changed something. */
  #gesture = false;

  /**
   * Why React Flow's last edit was refused. Throwing would take down the page, since it may come during a render.
   * @type {Error | undefined}
   */
  error;

  /**
   * @param {Graph} graph
   * @param {() => void} changed told when only this tab's own state may have changed
   */
  constructor(graph, changed) {
    this.#graph = graph;
    this.#changed = changed;
  }

  /** @param {Kind} kind */
  get(kind) {
    return this.#items[kind].refresh(this.#graph.value[kind]).shown;
  }

  /**
   * @param {Kind} kind
   * @param {Item[] | ((items: any[]) => Item[])} next
   */
  set(kind, next) {
    const graph = this.#graph;
    const items = this.#items[kind].refresh(graph.value[kind]);
    const { stored, shown, states } = items;
    const after = typeof next === "function" ? next([...shown]) : next;
    const state = (/** @type {Item} */ item) => Object.fromEntries(EDITOR_STATE.map((field) => [field, item[field]]));
    const untouched = new Set(shown);
    items.states = new Map(
      after.map((item) => [
        item.id,
        untouched.has(item) ? states.get(item.id) : freeze(state(item), states.get(item.id)),
      ]),
    );
    const before = graph.value;
    graph.set(
      { ...before, [kind]: KINDS[kind].store(stored, shown, after) },
      { undo: this.#joining || this.#gesture ? "join" : true },
    );
    this.#gesture = (this.#gesture || graph.value !== before) && after.some((item) => item.dragging || item.resizing);
    if (graph.value !== before) this.error = undefined;
    if (graph.value !== before && !this.#joining) {
      this.#joining = true;
      queueMicrotask(() => (this.#joining = false));
    }
    let length = 0;
    const selected = [...this.get("nodes"), ...this.get("edges")].filter(
      (item) => item.selected && (length += item.id.length + 3) < SELECTION_LENGTH,
    );
    graph.setPresence({ selected: selected.map(({ id }) => id) });
    this.#changed();
  }

  /**
   * @param {Kind} kind
   * @param {Iterable<Item>} changes a list in React Flow 12, and a changeset in 13
   */
  change(kind, changes) {
    try {
      this.#apply(kind, changes);
    } catch (error) {
      this.error = /** @type {Error} */ (error);
      this.#changed();
    }
  }

  /** @type {FlowStore["change"]} */
  #apply(kind, changes) {
    this.set(kind, (items) => {
      const byId = new Map(items.map((item) => [item.id, item]));
      const ids = [...byId.keys()];
      for (const change of changes) {
        if (change.type === "add") {
          if (!byId.has(change.item.id)) ids.splice(change.index ?? ids.length, 0, change.item.id);
          byId.set(change.item.id, change.item);
        } else if (change.type === "remove") {
          byId.delete(change.id);
        } else if (byId.has(change.id)) {
          byId.set(change.id, applied(change, byId.get(change.id)));
        }
      }
      return [...new Set(ids)].filter((id) => byId.has(id)).map((id) => byId.get(id));
    });
  }

  /**
   * Adds an edge as React Flow's `addEdge` does: with its usual id, and not if those handles are joined already.
   * @param {Item} connection
   */
  connect(connection) {
    const { source, sourceHandle, target, targetHandle } = connection;
    this.set("edges", (edges) => {
      if (
        edges.some((edge) =>
          ["source", "sourceHandle", "target", "targetHandle"].every(
            (end) => (edge[end] ?? "") === (connection[end] ?? ""),
          ),
        )
      )
        return edges;
      let id = connection.id ?? `xy-edge__${source}${sourceHandle ?? ""}-${target}${targetHandle ?? ""}`;
      while (edges.some((edge) => edge.id === id)) id += "+";
      return [
        ...edges,
        withFields(
          { id, ...connection },
          { id, sourceHandle: sourceHandle ?? undefined, targetHandle: targetHandle ?? undefined },
        ),
      ];
    });
  }

  /**
   * @param {Item} old
   * @param {Item} connection
   */
  reconnect(old, connection) {
    this.set("edges", (edges) => edges.map((edge) => (edge.id === old.id ? { ...edge, ...connection } : edge)));
  }
}

/**
 * @param {Item} change
 * @param {Item} item
 */
function applied(change, item) {
  const { dimensions, setAttributes } = change;
  const sets = (/** @type {string} */ side) =>
    dimensions && (setAttributes === true || setAttributes === side) ? dimensions[side] : item[side];
  switch (change.type) {
    case "replace":
      return change.item;
    case "update":
      return { ...item, ...change.item };
    case "data":
      return { ...item, data: change.replace ? change.data : { ...item.data, ...change.data } };
    case "select":
      return { ...item, selected: change.selected };
    case "position":
      return { ...item, position: change.position ?? item.position, dragging: change.dragging ?? item.dragging };
    case "dimensions":
      return withFields(item, {
        measured: dimensions ?? item.measured,
        width: sets("width"),
        height: sets("height"),
        resizing: change.resizing ?? item.resizing,
      });
    default:
      throw new Error(`React Flow's change "${change.type}" is not known to this version of graphkeep`);
  }
}
