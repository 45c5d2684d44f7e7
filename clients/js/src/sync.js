// Local edits on their way to the server. One batch is under way at a time. Others' changes wait for its outcome,
// since until then they cannot be told from its own.
import { randomName, same } from "./json.js";
import { rebase } from "./rebase.js";
import { Sender } from "./sender.js";
import { editsBetween, needs, put, subjectOf } from "./state.js";
import { Bell, pause } from "./waiting.js";

/** @import {GraphkeepError, Http} from "./http.js" */
/** @import {Flight, Outbox, Unsent} from "./outbox.js" */
/** @import {LostEdit} from "./rebase.js" */
/** @import {Head, Replica} from "./replica.js" */
/** @import {Edit, State} from "./state.js" */

/**
 * @typedef {object} Settings
 * @property {Http} http
 * @property {string} id
 * @property {Replica} replica
 * @property {Outbox} [outbox]
 * @property {AbortSignal} signal
 * @property {boolean} activate
 * @property {number} batchMs
 * @property {() => void} changed
 * @property {(edit: LostEdit) => boolean} lost says whether the app has taken the edit
 */

/** How often the outbox is renewed, and searched for what closed tabs have left. */
const OUTBOX_MS = 2000;

/** The server knows a key for a day. */
const KEY_LIFETIME_MS = 23 * 3600_000;

export class Sync {
  /**
   * The server's graph, with every local edit.
   * @type {State}
   */
  local;

  /**
   * The server's graph, as far as `local` has taken it in.
   * @type {Head}
   */
  base;

  /**
   * Edits that the server refuses. They stay in `local`, and are sent again once one of them changes.
   * @type {(Edit & {error: GraphkeepError})[]}
   */
  refused = [];

  /**
   * Edits that others' have made impossible, and that the app has not taken.
   * @type {LostEdit[]}
   */
  leftOut = [];

  /** Whether the outbox holds all that is unsent. */
  isKept = false;

  /**
   * What the unsent edits start from: the base, with the flight's edits if there is one.
   * @type {State}
   */
  #anchor;

  /** @type {Flight | undefined} */
  #flight;

  /** @type {Set<string>} */
  #choices = new Set();

  /**
   * The last refusal, which may have been due to someone else's edit.
   * @type {string | undefined}
   */
  #refusal;

  #settings;
  #sender;
  #bell = new Bell();

  /** @param {Settings} settings */
  constructor(settings) {
    this.#settings = settings;
    this.base = settings.replica.head;
    this.local = this.#anchor = this.base.state;
    this.#sender = new Sender(settings.http, settings.id, settings.replica, settings.signal, settings.changed);
  }

  get problem() {
    return this.#sender.problem;
  }

  get isSaved() {
    return !this.#flight && this.local === this.#anchor;
  }

  /** All edits that are not known to be saved. */
  unsaved() {
    return editsBetween(this.base.state, this.local);
  }

  /**
   * @param {State} state the local graph after an edit
   * @param {string[]} choices
   */
  edit(state, choices) {
    choices.forEach((path) => this.#choices.add(path));
    this.#set(state);
  }

  /** Sends again at once, with the edits that were refused or wholly left out. */
  retry() {
    this.refused = [];
    const again = this.leftOut.filter(({ partly }) => !partly);
    this.leftOut = this.leftOut.filter(({ partly }) => partly);
    this.#sender.hurry();
    this.#replay(again, this.local);
  }

  /** Drops the edits that were refused or left out. */
  discard() {
    this.leftOut = [];
    this.#set(
      rebase(
        this.refused.map(({ key, after }) => ({ key, before: after, after: this.#anchor.get(key) })),
        this.local,
        new Set(),
      ).state,
    );
  }

  /** Takes in what the replica has, unless a batch is under way. */
  catchUp() {
    const { head, problem } = this.#settings.replica;
    if (this.#flight || head === this.base) {
      if (!problem && this.problem?.status === 0) this.#sender.hurry();
      return this.#settings.changed();
    }
    this.#moveOnto(head);
  }

  /** @param {Head} head */
  #moveOnto(head) {
    this.yieldIfTaken();
    const edits = editsBetween(this.#anchor, this.local);
    this.base = head;
    this.#anchor = head.state;
    this.#replay(edits, head.state);
  }

  /**
   * @param {Edit[]} edits
   * @param {State} onto
   */
  #replay(edits, onto) {
    const { state, lost } = rebase(edits, onto, this.#choices);
    this.local = state;
    this.leaveOut(lost);
  }

  /** @param {LostEdit[]} edits */
  leaveOut(edits) {
    const untaken = edits.filter((edit) => !this.#settings.lost(edit));
    if (untaken.length > 0) this.leftOut = [...this.leftOut, ...untaken];
    this.#set(this.local);
  }

  /** @param {State} state */
  #set(state) {
    const edits = editsBetween(this.#anchor, state);
    this.local = edits.length === 0 ? this.#anchor : state;
    if (this.isSaved) this.#choices.clear();
    if (this.refused.some(({ key, after }) => !same(after, state.get(key)) || same(after, this.#anchor.get(key))))
      this.refused = [];
    this.#keep(edits);
    if (edits.length > this.refused.length) this.#bell.ring();
    this.#settings.changed();
  }

  /**
   * @param {Edit[]} edits
   * @param {number} [aliveAt]
   */
  #keep(edits, aliveAt = Date.now()) {
    this.isKept =
      this.#settings.outbox?.write({
        flight: this.#flight,
        edits,
        leftOut: this.leftOut,
        choices: [...this.#choices],
        aliveAt,
      }) ?? false;
  }

  /** Writes the outbox again, to show that this tab still runs or, if `leaving`, that others may take over. */
  renew(leaving = false) {
    this.yieldIfTaken();
    this.#keep(editsBetween(this.#anchor, this.local), leaving ? 0 : undefined);
  }

  /** Lets go of the unsent edits if another tab has taken them over. They come back from the server. */
  yieldIfTaken() {
    if (this.#settings.outbox?.wasTaken()) {
      this.#flight = undefined;
      this.leftOut = [];
      this.#anchor = this.base.state;
      this.#set(this.#anchor);
    }
  }

  /** Resolves when the signal aborts. */
  async run() {
    const { signal, outbox, batchMs } = this.#settings;
    const renewal = outbox && setInterval(() => this.renew(), OUTBOX_MS);
    try {
      for (let searchedAt = Date.now(); !signal.aborted;) {
        if (this.#flight) {
          await this.#deliver(this.#flight);
        } else if (outbox && Date.now() - searchedAt >= OUTBOX_MS) {
          await this.recover();
          searchedAt = Date.now();
        } else if (this.#sendable().length === 0) {
          await this.#bell.wait(signal, outbox && OUTBOX_MS);
        } else {
          await pause(signal, batchMs);
          if (!signal.aborted) this.#startBatch();
        }
      }
    } catch (error) {
      if (!signal.aborted) throw error;
    } finally {
      clearInterval(renewal);
    }
  }

  #sendable() {
    const held = new Set(this.refused.map(({ key }) => key));
    return editsBetween(this.#anchor, this.local).filter(({ key }) => !held.has(key));
  }

  #startBatch() {
    this.yieldIfTaken();
    const edits = this.#sendable();
    if (edits.length === 0) return;
    this.#flight = { key: randomName(), edits, activate: this.#settings.activate, sentAt: Date.now() };
    this.#anchor = overlaid(this.base.state, edits, "after");
    this.#set(this.local);
  }

  /** @param {Flight} flight */
  async #deliver(flight) {
    const { base } = this;
    const { edits } = flight;
    const outcome = await this.#sender.send(flight, base.version);
    this.yieldIfTaken();
    const { head } = this.#settings.replica;
    if (this.#flight !== flight) return this.#moveOnto(head);
    if (!outcome.saved) this.#anchor = base.state;
    this.#flight = undefined;
    const error = outcome.saved ? undefined : outcome.error;
    // On a graph that has moved on, a refusal counts only when it comes again, and a failed test never does.
    const unmoved = base.updatedAt === head.updatedAt && editsBetween(base.state, head.state).length === 0;
    if (error && (unmoved || (!outcome.saved && !outcome.stale && error.message === this.#refusal)))
      this.#hold(edits, error);
    this.#refusal = error?.message;
    this.#moveOnto(head);
  }

  /**
   * Holds back the edits that an error names or that those depend on, or else all.
   * @param {Edit[]} edits
   * @param {GraphkeepError} error
   */
  #hold(edits, error) {
    const problems = error.body.problems ?? [];
    /** @type {(key: string) => boolean} */
    const isNamed = (key) => problems.some(({ subject, id }) => same({ subject, id }, subjectOf(key)));
    const named = edits.filter(({ key }) => isNamed(key));
    const beneath = new Set(
      [...this.local].filter(([key]) => isNamed(key)).flatMap(([key, value]) => needs(key, value)),
    );
    const causes = [named, edits.filter(({ key }) => beneath.has(key)), edits].find((some) => some.length > 0) ?? [];
    this.refused = [...this.refused, ...causes.map((edit) => ({ ...edit, error }))];
  }

  /** Takes over what closed tabs have left unsent. */
  async recover() {
    await this.#settings.outbox?.adoptOrphans((unsent) => this.#adopt(unsent));
  }

  /**
   * Goes on where another tab stopped. Until its batch has an outcome, what it edited shows as it did there.
   * @param {Unsent} unsent
   */
  #adopt({ flight, edits, leftOut, choices }) {
    const all = joined(flight?.edits ?? [], edits);
    const own = new Set(this.unsaved().map(({ key }) => key));
    if (this.#flight || this.#settings.signal.aborted || (flight && all.some(({ key }) => own.has(key)))) return false;
    choices.forEach((path) => this.#choices.add(path));
    if (flight && Date.now() - flight.sentAt < KEY_LIFETIME_MS) {
      this.#flight = flight;
      this.base = { ...this.base, state: overlaid(this.base.state, all, "before"), updatedAt: "" };
      this.#anchor = overlaid(this.base.state, flight.edits, "after");
      this.local = overlaid(this.local, all, "after");
      this.leaveOut(leftOut);
      return true;
    }
    // Of a batch that the server no longer knows, only the graph itself can tell whether it was saved.
    /** @type {(side: "before" | "after") => Edit[]} */
    const standing = (side) => (flight?.edits ?? []).filter((edit) => same(edit[side], this.local.get(edit.key)));
    const known = new Set([...standing("before"), ...standing("after")]);
    const unsure = (flight?.edits ?? []).filter((edit) => !known.has(edit));
    this.#replay(joined(standing("before"), edits), this.local);
    this.leaveOut([
      ...leftOut,
      ...unsure.map((edit) => ({
        ...edit,
        partly: true,
        reason: "It was sent too long ago to know whether it was saved",
      })),
    ]);
    return true;
  }
}

/**
 * A state with the edited entries as they were before the edits, or after.
 * @param {State} state
 * @param {Edit[]} edits
 * @param {"before" | "after"} side
 */
function overlaid(state, edits, side) {
  const copy = new Map(state);
  edits.forEach((edit) => put(copy, edit.key, edit[side]));
  return copy;
}

/**
 * Two lists of edits, of which the second follows the first, as one.
 * @param {Edit[]} first
 * @param {Edit[]} second
 */
function joined(first, second) {
  const byKey = new Map(first.map((edit) => [edit.key, edit]));
  second.forEach((edit) => byKey.set(edit.key, { ...(byKey.get(edit.key) ?? edit), after: edit.after }));
  return [...byKey.values()];
}
