// A value as YAML text. The server reads and writes it, so it means here just what it would in a file.
import { isObject, keysOf, own, parse, same, stringify } from "../client/json.js";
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

/** @param {string} key */
const slot = (key) => `graphkeep-yaml ${location.pathname} ${key}`;

/**
 * Text that was typed in this tab and never applied, with the value that it began from.
 * @param {string} key
 * @returns {{base: any, text: string} | null}
 */
export function unappliedYaml(key) {
  return parse(sessionStorage.getItem(slot(key)) ?? "null");
}

/** @param {import("./field-tree.js").Subject} subject */
export function yamlEditor({ key, read, write, warn }) {
  const kept = write && unappliedYaml(key);
  let base = kept?.base ?? read();
  /** @type {string | undefined} the text that means `base` */
  let shown = kept ? undefined : "";
  const error = h("div", { role: "alert" }, kept && h("p", { class: "note" }, "This text is not applied yet."));
  const text = h("textarea", { class: "yaml", "aria-label": "YAML", spellcheck: "false", readonly: !kept });
  text.value = kept?.text ?? "";
  const keep = () =>
    text.value === shown
      ? sessionStorage.removeItem(slot(key))
      : sessionStorage.setItem(slot(key), stringify({ base, text: text.value }));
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
    try {
      const edited = parse(await (await api.send("convert", { body: typed, type: "application/yaml" })).text());
      if (!isObject(edited)) throw new Error("This must be a mapping of names to values.");
      write?.(applied(base, edited, read()));
      [base, shown] = [edited, typed];
    } catch (cause) {
      if (!text.isConnected) warn("The YAML that you left could not be applied. It is kept where you typed it.");
      throw cause;
    }
    keep();
    fill(error);
  });
  function discard() {
    shown = text.value;
    keep();
    fill(error);
    return load();
  }
  text.addEventListener("input", keep);
  text.addEventListener("change", apply);
  if (!kept) void load();
  return {
    element: h(
      "div",
      {},
      text,
      error,
      write &&
        h(
          "div",
          { class: "actions" },
          h("button", { click: apply }, "Apply"),
          h("button", { click: discard }, "Reset"),
        ),
    ),
    /** Takes others' changes, unless this person has some that are not applied. */
    update: () => text.value === shown && !text.matches(":focus") && !same(base, read()) && load(),
  };
}
