// This client's own edits, to take back and to make again.
import { choicesIn } from "./merge.js";
import { rebase } from "./rebase.js";
import { editsBetween } from "./state.js";

/** @import {Edit, State} from "./state.js" */

/** @typedef {{edits: Edit[], choices: string[]}[]} Step */

/** Updates of the same nodes that follow each other this closely are one step, as typing and dragging are. */
const JOIN_MS = 500;
const MOST_STEPS = 200;

export class UndoHistory {
  /** @type {Step[]} */
  done = [];

  /** @type {Step[]} */
  undone = [];

  #lastAt = 0;

  /**
   * @param {Edit[]} edits
   * @param {string[]} choices
   * @param {boolean} joins whether it belongs to the last step in any case
   */
  record(edits, choices, joins) {
    const step = this.done.at(-1);
    const last = step?.at(-1)?.edits ?? [];
    const continues =
      Date.now() - this.#lastAt < JOIN_MS &&
      last.length === edits.length &&
      edits.every(({ key, after }, i) => key === last[i].key && last[i].before !== undefined && after !== undefined);
    if (step && (joins || continues)) step.push({ edits, choices });
    else this.done.push([{ edits, choices }]);
    this.done.splice(0, this.done.length - MOST_STEPS);
    this.undone = [];
    this.#lastAt = Date.now();
  }

  /** @param {string[]} keys of what has gone back to its saved value, so that its steps no longer fit */
  forget(keys) {
    for (const list of /** @type {const} */ (["done", "undone"]))
      this[list] = this[list]
        .map((step) => step.map((part) => ({ ...part, edits: part.edits.filter(({ key }) => !keys.includes(key)) })))
        .filter((step) => step.some(({ edits }) => edits.length > 0));
  }

  /** Has the next edit start a step of its own. */
  endStep() {
    this.#lastAt = 0;
  }

  /**
   * Takes back the last step of one list as far as others have left it, and puts its opposite on the other.
   * @param {"done" | "undone"} list
   * @param {State} state
   */
  reverse(list, state) {
    this.endStep();
    const step = this[list].pop() ?? [];
    const reversed = step.reduceRight(
      (sofar, { edits, choices }) =>
        rebase(
          edits.map(({ key, before, after }) => ({ key, before: after, after: before })),
          sofar,
          new Set(choices),
          true,
        ).state,
      state,
    );
    const edits = editsBetween(state, reversed);
    if (edits.length === 0) return undefined;
    const choices = step.some((part) => part.choices.length > 0)
      ? edits.flatMap(({ key, before, after }) => choicesIn(key, before, after))
      : [];
    this[list === "done" ? "undone" : "done"].push([{ edits, choices }]);
    return { state: reversed, choices };
  }
}
