// Puts a merge's conflicts to a person, hunk by hunk.
import { parse, stringify } from "../client/json.js";
import { askWide, count, h } from "./dom.js";
import { namesIn } from "./labels.js";
import { markedWords } from "./line-diff.js";
import { show } from "./values.js";

/** @import {Choice, Hunk, Resolution} from "graphkeep" */
/** @typedef {{ours: string, theirs: string}} Sides */

let groups = 0;

/**
 * The whole lines of the base around a hunk of text.
 * @param {Conflict} conflict
 * @param {Hunk} hunk
 */
function surroundings({ base }, { line, column = 1, base: replaced }) {
  if (line === undefined) return ["", ""];
  const lines = /** @type {string} */ (base).split(/(?<=\n)/);
  const start = lines.slice(0, line - 1).join("").length + column - 1;
  const end = start + replaced.length;
  return [
    base.slice(0, start).split("\n").slice(-2).join("\n"),
    base
      .slice(end)
      .split("\n")
      .slice(0, replaced.endsWith("\n") ? 1 : 2)
      .join("\n"),
  ];
}

/**
 * One choice between two values, or a third that the person writes.
 * @param {Hunk} part
 * @param {Sides} sides
 * @param {{absent?: string[], around?: string[], whole?: boolean}} options a whole graph has no value to show or edit
 */
function chooser(part, sides, { absent = [], around: [lead, tail] = ["", ""], whole = false }) {
  const name = `choice-${groups++}`;
  const isText = typeof (absent.includes("ours") ? part.theirs : part.ours) === "string";
  const asText = (/** @type {unknown} */ value) => (isText ? String(value ?? "") : stringify(value));
  const own = h("input", { type: "radio", name, value: "own" });
  const result = h(
    "textarea",
    { "aria-label": "The result", spellcheck: "false", input: () => edited() },
    asText(part.ours),
  );
  function edited() {
    own.checked = true;
    try {
      if (!isText) parse(result.value);
      result.setCustomValidity("");
    } catch {
      result.setCustomValidity("This must be JSON.");
    }
  }
  /** @param {"ours" | "theirs"} side */
  function option(side) {
    const value = absent.includes(side)
      ? ["(not there)"]
      : [
          h("span", { class: "hint" }, lead),
          ...(isText && typeof part.base === "string" ? markedWords(part.base, part[side])[1] : [show(part[side])]),
          h("span", { class: "hint" }, tail),
        ];
    const chosen = () => {
      result.value = asText(part[side]);
      result.setCustomValidity("");
    };
    return h(
      "label",
      {},
      h(
        "span",
        {},
        h("input", { type: "radio", name, value: side, required: true, change: chosen }),
        ` Keep ${sides[side]}`,
      ),
      !whole && h("pre", {}, value),
    );
  }
  const element = h(
    "div",
    { class: "hunk", role: "radiogroup" },
    !whole &&
      !absent.includes("base") &&
      h(
        "p",
        { class: "hint" },
        part.line ? `Line ${part.line} was: ` : "It was: ",
        h("code", {}, part.base === "" ? "(nothing)" : show(part.base).slice(0, 300)),
      ),
    h("div", { class: "sides" }, option("ours"), option("theirs")),
    !whole && h("div", { class: "own" }, h("label", {}, h("span", {}, own, " Or edit the result")), result),
  );
  /** @returns {Choice} */
  const choice = () =>
    own.checked
      ? { value: isText ? result.value : parse(result.value) }
      : { side: /** @type {any} */ (element.querySelector("input:checked"))?.value };
  return { element, choice };
}

/**
 * Resolves to the resolutions, or to nothing if the person gives up.
 * @param {Conflict[]} conflicts
 * @param {GraphNode[]} nodes to name them by
 * @param {Sides} sides
 * @returns {Promise<Resolution[] | undefined>}
 */
export async function settle(conflicts, nodes, sides) {
  const whole = conflicts.flatMap(({ subject, path, ours, theirs, base }) =>
    subject === "node" && !path ? [ours ?? theirs ?? base] : [],
  );
  const names = namesIn([...whole, ...nodes]);
  const parts = conflicts.map((conflict) => ({
    conflict,
    choosers: conflict.hunks?.map((hunk) => chooser(hunk, sides, { around: surroundings(conflict, hunk) })) ?? [
      chooser(conflict, sides, { absent: conflict.absent, whole: conflict.subject === "graph" && !conflict.path }),
    ],
  }));
  /** @param {import("graphkeep").Place & Partial<Conflict>} place */
  const title = ({ subject, id, path, ours, theirs }) =>
    subject === "node"
      ? names.node(id)
      : subject === "edge" && !path && (ours ?? theirs)
        ? names.edge(ours ?? theirs)
        : `${subject} ${id}`;
  const agreed = await askWide(
    `${count(conflicts.length, "conflict")} to settle`,
    "Continue",
    h(
      "div",
      { class: "conflicts" },
      parts.map(({ conflict, choosers }) =>
        h(
          "fieldset",
          { class: "card" },
          h("legend", {}, title(conflict), " ", h("code", {}, conflict.path.replace(/^\/(config\/)?/, ""))),
          h(
            "p",
            { class: "hint" },
            conflict.reason,
            conflict.involves && `. A choice may undo edits to ${conflict.involves.map(title).join(", ")}`,
          ),
          choosers.map(({ element }) => element),
        ),
      ),
    ),
  );
  return agreed
    ? parts.map(({ conflict, choosers }) =>
        conflict.hunks
          ? { ...conflict, hunks: conflict.hunks.map((hunk, i) => ({ ...hunk, ...choosers[i].choice() })) }
          : { ...conflict, ...choosers[0].choice() },
      )
    : undefined;
}
