// Shows JSON values and the differences between them.
import { ExactNumber } from "../client/index.js";
import { h } from "./dom.js";

/** Beyond this many pairs of pieces, a changed stretch is shown as removed and added whole. */
const MOST_CELLS = 4_000_000;
const CONTEXT = 90;

/**
 * @param {unknown} value
 * @returns {value is Record<string, unknown>}
 */
function isContainer(value) {
  return (
    typeof value === "object" && value !== null && !(value instanceof ExactNumber) && Object.keys(value).length > 0
  );
}

/**
 * Every value at the ends of a tree, by a dotted path.
 * @param {unknown} value
 * @returns {[string, unknown][]}
 */
function leaves(value, path = "") {
  if (!isContainer(value)) return value === undefined ? [] : [[path, value]];
  return Object.entries(value).flatMap(([key, child]) => leaves(child, path ? `${path}.${key}` : key));
}

/** @param {unknown} value */
export function show(value) {
  return typeof value === "string" && value !== "" ? value : JSON.stringify(value, null, 2);
}

/** @param {unknown} value */
export function fields(value) {
  return h(
    "dl",
    { class: "fields" },
    leaves(value).flatMap(([path, leaf]) => [h("dt", {}, path), h("dd", {}, show(leaf))]),
  );
}

/**
 * The fields in which two values differ.
 * @param {unknown} before
 * @param {unknown} after
 */
export function differences(before, after) {
  const [old, now] = [new Map(leaves(before)), new Map(leaves(after))];
  const paths = [...new Set([...now.keys(), ...old.keys()])].filter(
    (path) => JSON.stringify(old.get(path)) !== JSON.stringify(now.get(path)),
  );
  return h(
    "dl",
    { class: "fields" },
    paths.flatMap((path) => {
      const [from, to] = [old.get(path), now.get(path)];
      return [
        h("dt", {}, path || "value"),
        h(
          "dd",
          {},
          typeof from === "string" && typeof to === "string"
            ? textDifference(from, to)
            : [
                old.has(path) && h("del", {}, show(from)),
                old.has(path) && now.has(path) && " ",
                now.has(path) && h("ins", {}, show(to)),
              ],
        ),
      ];
    }),
  );
}

/**
 * Compares by line, and then by word within the lines that differ.
 * @param {string} before
 * @param {string} after
 */
export function textDifference(before, after) {
  return compare(before, after, /[^\n]*\n|[^\n]+/g)
    .flatMap((stretch) => (stretch.same ? [stretch] : compare(stretch.from, stretch.to, /\S+\s*|\s+/g)))
    .flatMap(
      /** @returns {import("./dom.js").Leaf[]} */ ({ same, from, to }) =>
        same
          ? [from.length > 3 * CONTEXT ? `${from.slice(0, CONTEXT)} ⋯ ${from.slice(-CONTEXT)}` : from]
          : [from !== "" && h("del", {}, from), to !== "" && h("ins", {}, to)],
    );
}

/**
 * Splits two texts into stretches that are the same and stretches that differ, by their longest common subsequence.
 * @param {string} before
 * @param {string} after
 * @param {RegExp} piece
 */
function compare(before, after, piece) {
  const [a, b] = [before.match(piece) ?? [], after.match(piece) ?? []];
  if (a.length * b.length > MOST_CELLS) return [{ same: false, from: before, to: after }];
  const common = Array.from({ length: a.length + 1 }, () => new Uint16Array(b.length + 1));
  for (let i = a.length - 1; i >= 0; i--) {
    for (let j = b.length - 1; j >= 0; j--) {
      common[i][j] = a[i] === b[j] ? common[i + 1][j + 1] + 1 : Math.max(common[i + 1][j], common[i][j + 1]);
    }
  }
  /** @type {{same: boolean, from: string, to: string}[]} */
  const stretches = [];
  for (let i = 0, j = 0; i < a.length || j < b.length;) {
    const same = a[i] === b[j];
    if (stretches.at(-1)?.same !== same) stretches.push({ same, from: "", to: "" });
    const last = stretches[stretches.length - 1];
    const removed = j === b.length || (i < a.length && common[i + 1][j] >= common[i][j + 1]);
    if (same || removed) last.from += a[i++];
    if (same || !removed) last.to += b[j++];
  }
  return stretches;
}
