// Shows JSON values and the differences between them.
import { isObject, same, stringify } from "../client/json.js";
import { h } from "./dom.js";
import { lineDiff } from "./line-diff.js";

/**
 * @param {unknown} value
 * @returns {value is Record<string, unknown>}
 */
export function isContainer(value) {
  return (isObject(value) || Array.isArray(value)) && Object.keys(/** @type {object} */ (value)).length > 0;
}

/**
 * Every value at the ends of a tree, by a dotted path.
 * @param {unknown} value
 * @returns {[string, unknown][]}
 */
export function leaves(value, path = "") {
  if (!isContainer(value)) return value === undefined ? [] : [[path, value]];
  return Object.entries(value).flatMap(([key, child]) => leaves(child, path ? `${path}.${key}` : key));
}

/** @param {unknown} value */
export function show(value) {
  return typeof value === "string" && value !== ""
    ? value
    : isContainer(value)
      ? JSON.stringify(value, null, 2)
      : stringify(value);
}

/**
 * The fields in which two values differ.
 * @param {unknown} before
 * @param {unknown} after
 */
export function differences(before, after) {
  const [old, now] = [new Map(leaves(before)), new Map(leaves(after))];
  const paths = [...new Set([...now.keys(), ...old.keys()])].filter((path) => !same(old.get(path), now.get(path)));
  return h(
    "dl",
    { class: "fields" },
    paths.flatMap((path) => {
      const [from, to] = [old.get(path), now.get(path)];
      const isText = typeof from === "string" && typeof to === "string" && /\n|.{60}/.test(from + to);
      return [
        h("dt", {}, path.replace(/^config\./, "") || "value"),
        h(
          "dd",
          {},
          isText
            ? lineDiff(from, to)
            : [
                old.has(path) && h("del", {}, show(from)),
                old.has(path) && now.has(path) && " → ",
                now.has(path) && h("ins", {}, show(to)),
              ],
        ),
      ];
    }),
  );
}
