// A value as YAML text. The server reads and writes it, so it means here just what it would in a file.
import { isObject, keysOf, own, parse, same } from "../client/json.js";
import { api } from "./api.js";
import { fill, h, reporting } from "./dom.js";

/**
 * The present value with the person's changes, so that what others changed meanwhile stays.
 * @param {any} base
 * @param {any} edited
 * @param {any} now
 * @returns {any}
 */
function applied(base, edited, now) {
  if (same(base, edited)) return now;
  if (![base, edited, now].every(isObject)) return edited;
  return Object.fromEntries(
    [...keysOf(edited, now)]
      .map((key) => [key, applied(own(base, key), own(edited, key), own(now, key))])
      .filter(([, value]) => value !== undefined),
  );
}

/** @param {import("./field-tree.js").Subject} subject */
export function yamlEditor({ read, write }) {
  let base = read();
  let shown = "";
  const error = h("div", { role: "alert" });
  const text = h("textarea", { class: "yaml", "aria-label": "YAML", spellcheck: "false", readonly: true });
  const load = reporting(error, async () => {
    const value = read();
    const yaml = await (await api.send("convert", { body: value, accept: "application/yaml" })).text();
    if (text.value !== shown) return;
    base = value;
    shown = text.value = yaml;
    text.readOnly = !write;
  });
  const apply = reporting(error, async () => {
    const typed = text.value;
    if (typed === shown) return;
    const edited = parse(await (await api.send("convert", { body: typed, type: "application/yaml" })).text());
    if (!isObject(edited)) throw new Error("This must be a mapping of names to values.");
    write?.(applied(base, edited, read()));
    [base, shown] = [edited, typed];
    fill(error);
  });
  text.addEventListener("change", apply);
  void load();
  return {
    element: h("div", {}, text, error, write && h("button", { click: apply }, "Apply")),
    /** Takes others' changes, unless this person has some that are not applied. */
    update: () => text.value === shown && !text.matches(":focus") && !same(base, read()) && load(),
  };
}
