// The server's changes: applying those that it sends, and writing edits as a compare-and-swap.
import { isObject, keysOf, own, pointer, same, steps, without } from "./json.js";
import { diff } from "./sequence.js";
import { isNode, nodeKey, put } from "./state.js";

/** @import {Change, Operation} from "../types/index.js" */
/** @import {Edit, State} from "./state.js" */

/**
 * Applies the changes of a diff or an event, which spell out every removal.
 * @param {State} before
 * @param {Change[]} changes
 * @returns {State}
 */
export function applyChanges(before, changes) {
  const state = new Map(before);
  for (const change of changes) {
    if (change.op === "putNode") put(state, nodeKey(change.node.id), change.node);
    else if (change.op === "patchNode")
      put(state, nodeKey(change.id), change.patch.reduce(applyOperation, state.get(nodeKey(change.id))));
    else if (change.op === "removeNode") state.delete(nodeKey(change.id));
    else if (change.op === "putEdge") put(state, pointer("/edges", String(change.edge.id)), change.edge);
    else if (change.op === "removeEdge") state.delete(pointer("/edges", change.id));
    else if (change.op === "setVariable") put(state, pointer("/variables", change.key), change.value);
    else if (change.op === "removeVariable") state.delete(pointer("/variables", change.key));
    else if (change.op === "setProperties")
      Object.entries(without(change, ["op"])).forEach(([field, value]) => put(state, `/${field}`, value ?? {}));
    else throw new Error(`The change ${change.op} is not known`);
  }
  return state;
}

/**
 * @param {any} root
 * @param {Operation} operation
 * @returns {any}
 */
function applyOperation(root, { op, path, from = "", value }) {
  if (op === "move") {
    return applyOperation(applyOperation(root, { op: "remove", path: from }), {
      op: "add",
      path,
      value: steps(from).reduce(own, root),
    });
  }
  /** @type {(parent: any, rest: string[]) => any} */
  const within = (parent, [key, ...rest]) => {
    if (!isObject(parent) && !Array.isArray(parent)) throw new Error(`There is no ${path}`);
    if (!Array.isArray(parent))
      return rest.length === 0 && op === "remove"
        ? without(parent, [key])
        : { ...parent, [key]: rest.length ? within(own(parent, key), rest) : value };
    const index = key === "-" ? parent.length : Number(key);
    if (rest.length) return parent.with(index, within(parent[index], rest));
    return op === "remove" ? parent.toSpliced(index, 1) : parent.toSpliced(index, op === "add" ? 0 : 1, value);
  };
  return within(root, steps(path));
}

/**
 * A change that writes only what the edits changed, and fails if someone else has changed that.
 * @param {Edit[]} edits
 * @returns {Change}
 */
export function compareAndSwap(edits) {
  return {
    op: "patchGraph",
    patch: edits.flatMap(({ key, before, after }) =>
      isNode(key) && before && after ? swapNode(key, before, after) : swap(key, before, after, true),
    ),
  };
}

/**
 * The last position simply wins, but only within the parent that it was meant for.
 * @param {string} key
 * @param {Record<string, any>} before
 * @param {Record<string, any>} after
 * @returns {Operation[]}
 */
function swapNode(key, before, after) {
  const moved =
    after.position !== undefined && (!same(before.position, after.position) || before.parentId !== after.parentId);
  if (!moved) return swap(key, before, after, true);
  return [
    expect(`${key}/parentId`, before.parentId),
    { op: "add", path: `${key}/position`, value: after.position },
    ...swap(key, { ...before, position: after.position }, after, true),
  ];
}

/**
 * @param {string} path
 * @param {any} value
 * @returns {Operation}
 */
function expect(path, value) {
  return value === undefined ? { op: "absent", path } : { op: "test", path, value };
}

/**
 * A list is tested whole, since an index means nothing once its elements have shifted.
 * @param {string} path
 * @param {any} before
 * @param {any} after
 * @param {boolean} tested
 * @returns {Operation[]}
 */
function swap(path, before, after, tested) {
  if (before === after || (!isObject(after) && same(before, after))) return [];
  if (isObject(before) && isObject(after)) return swapFields(path, before, after, tested);
  /** @type {Operation[]} */
  const writes =
    Array.isArray(before) && Array.isArray(after)
      ? swapElements(path, before, after)
      : after === undefined
        ? [{ op: "remove", path }]
        : [{ op: before === undefined ? "add" : "replace", path, value: after }];
  return tested ? [expect(path, before), ...writes] : writes;
}

/**
 * A field that must come later than it stands is moved onto itself, which puts it last.
 * @param {string} path
 * @param {Record<string, any>} before
 * @param {Record<string, any>} after
 * @param {boolean} tested
 */
function swapFields(path, before, after, tested) {
  // JavaScript sorts keys that are whole numbers, so their order here says nothing.
  const standing = Object.keys(before)
    .filter((key) => !/^\d+$/.test(key))
    .values();
  return keysOf(after, before).flatMap((key) => {
    const field = pointer(path, key);
    let inPlace = /^\d+$/.test(key) || own(after, key) === undefined;
    for (let next; !inPlace && !(next = standing.next()).done;) inPlace = next.value === key;
    /** @type {Operation[]} */
    const move = inPlace || own(before, key) === undefined ? [] : [{ op: "move", from: field, path: field }];
    return [...move, ...swap(field, own(before, key), own(after, key), tested)];
  });
}

/**
 * @param {string} path
 * @param {any[]} before
 * @param {any[]} after
 * @returns {Operation[]}
 */
function swapElements(path, before, after) {
  return diff(before, after, same)
    .reverse()
    .flatMap(({ start, end, from, to }) => {
      const paired = Math.min(end - start, to - from);
      return [
        ...after
          .slice(from, from + paired)
          .flatMap((item, i) => swap(pointer(path, start + i), before[start + i], item, false)),
        ...before
          .slice(start + paired, end)
          .flatMap((item) => swap(pointer(path, start + paired), item, undefined, false)),
        ...after
          .slice(from + paired, to)
          .flatMap((item, i) => swap(pointer(path, start + paired + i), undefined, item, false)),
      ];
    });
}
