// Carries one edit of a value over to what that value has become in the meantime.
import { isObject, keysOf, own, pointer, same, withFields, without } from "./json.js";
import { diff, weave } from "./sequence.js";
import { isChoice, mergeText, undoText } from "./text.js";

/**
 * @typedef {object} Policy
 * @property {ReadonlySet<string>} choices the paths of texts that were chosen, and not typed
 * @property {boolean} yields whether theirs wins where both set one value, as it does in an undo
 * @property {(reason: string) => void} lose told of each part of mine that is left out
 */

const PLACEMENT = ["parentId", "parentNode", "position", "positionAbsolute", "extent", "expandParent"];
const LAYOUT = [
  "position",
  "positionAbsolute",
  "width",
  "height",
  "measured",
  "selected",
  "dragging",
  "resizing",
  "zIndex",
  "graphkeepOrder",
  "graphkeepFile",
];
const INDIVISIBLE =
  /^\/clusterId$|^\/(nodes|edges)\/[^/]+\/(template|type|parentId|position|positionAbsolute|source|target|sourceHandle|targetHandle|reactFlowOriginal\/.*)$/;
const ENTITY = /^\/(nodes|edges)\/[^/]+$/;

/**
 * @param {string} path
 * @param {any} base
 * @param {any} mine
 * @param {any} theirs
 * @param {Policy} policy
 * @returns {any}
 */
export function merge(path, base, mine, theirs, policy) {
  if (same(base, mine)) return theirs;
  if (same(base, theirs)) return mine;
  if (mine === undefined || theirs === undefined) return afterRemoval(path, base, mine, theirs, policy);
  if (ENTITY.test(path)) return entity(path, base, mine, theirs, policy);
  /** @type {(kind: (value: any) => boolean) => boolean} */
  const areAll = (kind) => kind(mine) && kind(theirs) && (base === undefined || kind(base));
  const chosen = INDIVISIBLE.test(path) || policy.choices.has(path);
  // Two people may type the same letter, but a longer value that both added is one value.
  const addedAlike = base === undefined && same(mine, theirs) && !(typeof mine === "string" && mine.length === 1);
  if (!chosen && !addedAlike) {
    if (areAll((value) => typeof value === "string"))
      return (policy.yields ? undoText : mergeText)(base ?? "", mine, theirs);
    if (areAll(isObject)) return fields(path, base ?? {}, mine, theirs, policy);
    if (areAll(Array.isArray)) return list(path, base ?? [], mine, theirs, policy);
  }
  return policy.yields ? theirs : mine;
}

/**
 * Neither an edit nor a removal of mine undoes what someone else has saved. Layout is not worth keeping a node for.
 * @type {typeof merge}
 */
function afterRemoval(path, base, mine, theirs, policy) {
  const kept = mine === undefined ? theirs : mine;
  if (kept === undefined || (ENTITY.test(path) && same(without(base, LAYOUT), without(kept, LAYOUT)))) return undefined;
  policy.lose(mine === undefined ? "Someone else changed what you removed" : "Someone else removed what you changed");
  return theirs;
}

/** @type {typeof merge} */
function entity(path, base, mine, theirs, policy) {
  const otherEnds =
    path.startsWith("/edges/") &&
    ["source", "sourceHandle", "target"].some((end) => (mine[end] ?? "") !== (theirs[end] ?? ""));
  if (base === undefined || otherEnds) {
    if (!same(without(mine, LAYOUT), without(theirs, LAYOUT)))
      policy.lose("Someone else added another with the same id");
    return theirs;
  }
  if (mine.parentId === theirs.parentId) return fields(path, base, mine, theirs, policy);
  const mover = mine.parentId === base.parentId || (policy.yields && theirs.parentId !== base.parentId) ? theirs : mine;
  return fields(path, placedAs(mover, base), placedAs(mover, mine), placedAs(mover, theirs), policy);
}

/**
 * A node with another's parent, and the fields that mean something only within that.
 * @param {Record<string, any>} source
 * @param {Record<string, any>} node
 */
export function placedAs(source, node) {
  return withFields(node, Object.fromEntries(PLACEMENT.map((field) => [field, source[field]])));
}

/** @type {typeof merge} */
function fields(path, base, mine, theirs, policy) {
  const keys = mergeKeys(Object.keys(base), Object.keys(mine), Object.keys(theirs));
  return withFields(
    {},
    Object.fromEntries(
      keys.map((key) => [key, merge(pointer(path, key), own(base, key), own(mine, key), own(theirs, key), policy)]),
    ),
  );
}

/**
 * Every key that either side has, in an order that respects both.
 * @param {string[]} base
 * @param {string[]} mine
 * @param {string[]} theirs
 */
function mergeKeys(base, mine, theirs) {
  return [
    ...new Set([
      ...weave(
        base,
        [theirs, mine].map((items) => ({ items, hunks: diff(base, items) })),
      ),
      ...theirs,
      ...mine,
    ]),
  ];
}

/**
 * @param {string} path
 * @param {any[]} base
 * @param {any[]} mine
 * @param {any[]} theirs
 * @param {Policy} policy
 * @returns {any[]}
 */
function list(path, base, mine, theirs, policy) {
  const field = ["id", "key", "name", "variable"].find((name) =>
    [base, mine, theirs].every((items) => byKey(items, name).size === items.length),
  );
  if (!field) return unkeyed(path, base, mine, theirs, policy);
  const [old, ours, other] = [base, mine, theirs].map((items) => byKey(items, field));
  // A key that is being typed is another at each keystroke, so a new element beside a lost one may be a renamed one.
  const renames =
    field !== "id" &&
    [ours, other].some(
      (side) => [...old.keys()].some((key) => !side.has(key)) && [...side.keys()].some((key) => !old.has(key)),
    );
  if (renames) return unkeyed(path, base, mine, theirs, policy);
  const indexes = new Map([...ours.keys()].map((key, i) => [key, i]));
  return mergeKeys([...old.keys()], [...ours.keys()], [...other.keys()])
    .map((key) => merge(pointer(path, indexes.get(key) ?? "-"), old.get(key), ours.get(key), other.get(key), policy))
    .filter((item) => item !== undefined);
}

/**
 * @param {any[]} items
 * @param {string} field
 * @returns {Map<string, any>}
 */
function byKey(items, field) {
  return new Map(
    items
      .filter((item) => ["string", "number"].includes(typeof own(item, field)))
      .map((item) => [String(item[field]), item]),
  );
}

/** @type {typeof list} */
function unkeyed(path, base, mine, theirs, policy) {
  const [ours, other] = [mine, theirs].map((items) => align(base, items));
  const kept = base.map((item, i) =>
    merge(pointer(path, ours.indexes[i] ?? "-"), item, ours.at(i), other.at(i), policy),
  );
  return weave(kept, [other, ours]).filter((item) => item !== undefined);
}

/**
 * Pairs each element of the base with what it has become. What is left over are insertions.
 * @param {any[]} base
 * @param {any[]} items
 */
function align(base, items) {
  const changed = base.flatMap((item, i) => (same(item, items[i]) ? [] : [i]));
  const inPlace =
    base.length === items.length &&
    !changed.some((i) => changed.some((j) => i !== j && likeness(items[i], base[j]) > likeness(items[i], base[i])));
  /** @type {(number | undefined)[]} */
  const indexes = [];
  const hunks = (inPlace ? [] : diff(base, items, same)).map(({ start, end, from, to }) => {
    while (indexes.length < start) indexes.push(from - start + indexes.length);
    const fits = (/** @type {any} */ item, /** @type {number} */ n) =>
      !isObject(item) || Object.keys(item).length < 2 || likeness(item, items[from + n]) > 0;
    const paired = end - start <= to - from && base.slice(start, end).every(fits) ? end - start : 0;
    while (indexes.length < end) indexes.push(paired ? from - start + indexes.length : undefined);
    return { start: end, end, from: from + paired, to };
  });
  while (indexes.length < base.length) indexes.push(items.length - base.length + indexes.length);
  return { items, hunks, indexes, at: (/** @type {number} */ i) => items[indexes[i] ?? -1] };
}

/**
 * How many fields two values have in common.
 * @param {any} a
 * @param {any} b
 */
function likeness(a, b) {
  return same(a, b) ? Infinity : isObject(a) ? Object.keys(a).filter((key) => same(a[key], own(b, key))).length : 0;
}

/**
 * The paths at which an edit chose one word for another.
 * @param {string} path
 * @param {any} before
 * @param {any} after
 * @returns {string[]}
 */
export function choicesIn(path, before, after) {
  if (typeof before === "string" && typeof after === "string")
    return before !== after && isChoice(before, after) ? [path] : [];
  if (before === after || !before || !after || typeof before !== "object" || typeof after !== "object") return [];
  return keysOf(after).flatMap((key) => choicesIn(pointer(path, key), own(before, key), after[key]));
}
