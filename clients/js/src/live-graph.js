// What an app holds: the graph with its own edits, and how saving them goes.
import { GraphkeepError, graphPath } from "./http.js";
import { clone, randomName } from "./json.js";
import { choicesIn } from "./merge.js";
import { ownId } from "./own-ids.js";
import { editsBetween, removeOrphans, subjectOf, toDocument, toState } from "./state.js";
import { Sync } from "./sync.js";
import { UndoHistory } from "./undo.js";
import { Bell } from "./waiting.js";

/** @import {ConnectOptions, Draft, GraphDocument, Graph, Rejection, Status, UpdateOptions} from "../types/index.js" */
/** @import {Http} from "./http.js" */
/** @import {Outbox} from "./outbox.js" */
/** @import {Presence} from "./presence.js" */
/** @import {LostEdit} from "./rebase.js" */
/** @import {Replica} from "./replica.js" */
/** @import {State} from "./state.js" */

/** @typedef {{http: Http, replica: Replica, presence?: Presence, outbox?: Outbox, life: AbortController}} Parts */

/** How long closing waits for unsent edits. */
const CLOSE_MS = 3000;

/**
 * @param {LostEdit} edit
 * @param {boolean} held
 * @returns {Rejection}
 */
function rejection({ key, before, after, reason }, held) {
  const { subject, id } = subjectOf(key);
  return { subject, id: (subject === "edge" && ownId(after ?? before)) || id, before, after, reason, held };
}

/** @implements {Graph} */
export class LiveGraph {
  #options;
  #parts;
  #sync;
  #history = new UndoHistory();
  #bell = new Bell();

  /** @type {Promise<void> | undefined} */
  #presenceEnded;

  /** @type {Promise<void> | undefined} */
  #closing;

  /** @type {Set<(value: GraphDocument) => void>} */
  #listeners = new Set();

  /** @type {unknown[]} */
  #announced = [];

  /** @type {{state: State, document: GraphDocument} | undefined} */
  #shown;

  /** @type {Rejection | undefined} */
  #lastLost;

  /**
   * @param {ConnectOptions} options
   * @param {Parts} parts with a replica that has been read
   */
  constructor(options, parts) {
    const {
      http,
      replica,
      outbox,
      life: { signal },
    } = parts;
    const changed = () => this.#changed();
    this.#options = options;
    this.#parts = parts;
    this.#sync = new Sync({
      http,
      id: options.id,
      replica,
      outbox,
      signal,
      activate: options.activate ?? false,
      batchMs: options.batchMs ?? 100,
      changed,
      lost: (edit) => this.#lose(edit),
    });
  }

  /** Takes up any unsent edits, and starts saving and following. */
  async start() {
    const {
      replica,
      presence,
      life: { signal },
    } = this.#parts;
    await this.#sync.recover();
    replica.follow(() => this.#sync.catchUp());
    this.#presenceEnded = presence?.run(signal, () => this.#changed());
    void this.#sync.run();
    globalThis.addEventListener?.("pagehide", () => this.#sync.renew(true), { signal });
    // If the storage is full or turned off, the browser asks before the tab is closed.
    globalThis.addEventListener?.(
      "beforeunload",
      (event) => this.#sync.isSaved || this.#sync.isKept || event.preventDefault(),
      { signal },
    );
  }

  get id() {
    return this.#options.id;
  }

  get value() {
    const { local, base } = this.#sync;
    if (this.#shown?.state !== local || this.#shown.document.version !== base.version) {
      this.#shown = { state: local, document: toDocument(local, base.version, this.#shown?.document) };
    }
    return this.#shown.document;
  }

  get activeVersion() {
    return this.#parts.replica.activeVersion;
  }

  get others() {
    return this.#parts.presence?.others ?? [];
  }

  get canUndo() {
    return this.#history.done.length > 0;
  }

  get canRedo() {
    return this.#history.undone.length > 0;
  }

  get rejected() {
    return [
      ...this.#sync.refused.map((edit) => rejection({ ...edit, reason: edit.error.message }, true)),
      ...this.#sync.leftOut.map((edit) => rejection(edit, false)),
    ];
  }

  /** @returns {GraphkeepError | undefined} */
  get error() {
    const problems = [
      this.#sync.refused[0]?.error,
      this.#sync.leftOut[0] && notApplied(rejection(this.#sync.leftOut[0], false)),
      this.#sync.problem,
      this.#parts.replica.problem,
    ];
    return problems.find((problem) => problem && !problem.isTemporary) ?? problems.find(Boolean);
  }

  /** @returns {Status} */
  get status() {
    const { error } = this;
    if (error) return error.isTemporary ? "offline" : "error";
    return this.#sync.isSaved ? "saved" : "saving";
  }

  /**
   * @param {(draft: Draft) => unknown} edit
   * @param {UpdateOptions} [options]
   */
  update(edit, options) {
    this.#sync.yieldIfTaken();
    const draft = clone(this.value);
    if (edit(draft) instanceof Promise) throw new TypeError("An update cannot be async; wait first, and then update");
    this.set(draft, options);
  }

  /**
   * @param {Draft} document
   * @param {UpdateOptions} [options]
   */
  set(document, { undo = true, typed = false } = {}) {
    this.#requireOpen();
    const before = this.#sync.local;
    const state = removeOrphans(toState(document, before), before);
    const edits = editsBetween(before, state);
    if (edits.length === 0) return;
    const choices = typed ? [] : edits.flatMap((edit) => choicesIn(edit.key, edit.before, edit.after));
    if (undo) this.#history.record(edits, choices, undo === "join");
    this.#sync.edit(state, choices);
  }

  undo() {
    return this.#reverse("done");
  }

  redo() {
    return this.#reverse("undone");
  }

  /** @param {"done" | "undone"} list */
  #reverse(list) {
    this.#requireOpen();
    const reversed = this.#history.reverse(list, this.#sync.local);
    if (reversed) this.#sync.edit(reversed.state, reversed.choices);
    else this.#changed();
    return reversed !== undefined;
  }

  #requireOpen() {
    if (this.#closing) throw new Error("The graph is closed");
  }

  /** @param {Record<string, unknown>} fields */
  setPresence(fields) {
    this.#parts.presence?.set(fields);
  }

  retry() {
    this.#sync.retry();
  }

  dismiss() {
    this.#history.forget(this.#sync.refused.map(({ key }) => key));
    this.#sync.discard();
  }

  /** @param {(value: GraphDocument) => void} listener */
  subscribe(listener) {
    this.#listeners.add(listener);
    return () => void this.#listeners.delete(listener);
  }

  /** @param {LostEdit} edit */
  #lose(edit) {
    const lost = (this.#lastLost = rejection(edit, false));
    const { onRejected } = this.#options;
    if (onRejected) guarded(() => onRejected(lost));
    return onRejected !== undefined;
  }

  #changed() {
    this.#bell.ring();
    const { local, base, refused } = this.#sync;
    const now = [
      local,
      base.version,
      refused.length,
      this.#sync.leftOut,
      this.status,
      this.error?.message,
      this.activeVersion,
      this.#parts.presence?.others,
      this.canUndo,
      this.canRedo,
    ];
    if (now.every((part, i) => part === this.#announced[i])) return;
    this.#announced = now;
    [...this.#listeners].forEach((listener) => guarded(() => listener(this.value)));
  }

  async saved() {
    this.#history.endStep();
    const { signal } = this.#parts.life;
    for (const lostBefore = this.#lastLost; ; await this.#bell.wait(signal)) {
      const { refused, problem, isSaved } = this.#sync;
      if (this.#lastLost && this.#lastLost !== lostBefore) throw notApplied(this.#lastLost);
      if (isSaved) return this.value.version;
      if (refused.length > 0) throw refused[0].error;
      if (problem && !problem.isTemporary && !(problem.status === 401 && typeof this.#options.token === "function"))
        throw problem;
      if (signal.aborted) throw new Error("The graph was closed before its edits were saved");
    }
  }

  /** @param {{message?: string}} [options] */
  async publish({ message } = {}) {
    const version = await this.saved();
    const { http, replica } = this.#parts;
    await http.call(`${graphPath(this.id)}/active`, {
      method: "PUT",
      body: { version },
      message,
      idempotencyKey: randomName(),
    });
    replica.activeVersion = version;
    this.#changed();
    return version;
  }

  close() {
    return (this.#closing ??= this.#close());
  }

  async #close() {
    const { life } = this.#parts;
    const timer = setTimeout(() => life.abort(), CLOSE_MS);
    const saved = await this.saved().then(
      () => true,
      () => this.#sync.isSaved,
    );
    clearTimeout(timer);
    this.#sync.renew(true);
    life.abort();
    const dropped = saved || this.#sync.isKept ? [] : this.#sync.unsaved();
    if (dropped.length > 0)
      this.#sync.leaveOut(
        dropped.map((edit) => ({ ...edit, reason: "The graph was closed before this was known to be saved" })),
      );
    this.#listeners.clear();
    await this.#presenceEnded;
    if (dropped.length > 0 && !this.#options.onRejected) throw notApplied(/** @type {Rejection} */ (this.#lastLost));
  }
}

/** @param {Rejection} lost */
function notApplied({ subject, id, reason }) {
  return new GraphkeepError(409, {
    error: "EDIT_REJECTED",
    message: `An edit of the ${subject}${id && ` "${id}"`} was not applied. ${reason}.`,
  });
}

/**
 * An app's callback that throws must not stop the saving.
 * @param {() => void} callback
 */
function guarded(callback) {
  try {
    callback();
  } catch (error) {
    (globalThis.reportError ?? console.error)(error);
  }
}
