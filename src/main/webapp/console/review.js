// Shows what an action would change, and does it only once the person agrees.
import { GraphkeepError } from "../client/index.js";
import { api } from "./api.js";
import { settle } from "./conflicts.js";
import { changed, visualDiff } from "./diff.js";
import { askWide, h } from "./dom.js";

/** @import {Diff, Resolution} from "graphkeep" */

/**
 * Resolves to whether the person agreed. With several comparisons, they choose which to look at.
 * @param {string} title
 * @param {string} action
 * @param {{title?: string, before: Graph, after: Graph}[]} comparisons
 * @param {import("./dom.js").Child[]} notes
 */
export async function review(title, action, comparisons, ...notes) {
  let showing = new AbortController();
  const panes = h("div", { class: "panes" });
  const which = h(
    "select",
    { "aria-label": "Change to show", hidden: !comparisons[0]?.title, change: () => show() },
    comparisons.map((each) => h("option", {}, each.title)),
  );
  function show() {
    showing.abort();
    const { before, after } = comparisons[which.selectedIndex];
    const { drawing, list } = visualDiff(before, after, (showing = new AbortController()).signal);
    panes.replaceChildren(drawing, h("aside", { class: "wide", "aria-label": "Differences" }, list));
  }
  const answer = askWide(title, action, h("div", { class: "notes" }, ...notes, which), panes);
  if (comparisons.length > 0) show();
  return answer.finally(() => showing.abort());
}

/**
 * Previews a save, has its conflicts settled, and makes it on just the head that was reviewed. If someone saves
 * meanwhile, it starts again.
 * @param {object} save
 * @param {string} save.id the graph
 * @param {string} save.title
 * @param {string} save.action
 * @param {string} save.note
 * @param {{ours: string, theirs: string}} [save.sides] what the two sides of a conflict are called
 * @param {(options: {dryRun: any, ifMatch: number}, resolutions: Resolution[]) => Promise<any>} save.send
 * @returns {Promise<number | undefined>} the version, unless the person declined
 */
export async function reviewAndSave({ id, title, action, note, sides = { ours: "ours", theirs: "theirs" }, send }) {
  /** @type {Resolution[]} */
  let resolutions = [];
  for (let overtaken = false; ;) {
    const before = await api.get(id);
    try {
      /** @type {Diff & {warnings?: string[]}} */
      const { changes, warnings = [] } = await send({ dryRun: true, ifMatch: before.version }, resolutions);
      const notes = [overtaken && "Someone has saved meanwhile, so look again.", note, ...warnings]
        .filter(Boolean)
        .map((text) => h("p", {}, text));
      if (!(await review(title, action, [{ before, after: changed(before, changes) }], notes))) return undefined;
      return (await send({ dryRun: undefined, ifMatch: before.version }, resolutions)).version;
    } catch (error) {
      if (!(error instanceof GraphkeepError && (error.body.conflicts || error.code === "VERSION_CONFLICT")))
        throw error;
      overtaken ||= error.code === "VERSION_CONFLICT";
      const more = error.body.conflicts ? await settle(error.body.conflicts, before.nodes, sides) : [];
      if (!more) return undefined;
      resolutions = [...more, ...resolutions];
    }
  }
}
