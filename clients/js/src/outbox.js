// Unsent edits in Web Storage. Each tab has a record of its own, and takes over those of tabs that are gone.
import { parse, randomName, stringify } from "./json.js";

/** @import {OutboxStorage} from "../types/index.js" */
/** @import {LostEdit} from "./rebase.js" */
/** @import {Edit} from "./state.js" */

/**
 * A request that may have been saved. Only sending it again, with its key, can tell.
 * @typedef {{key: string, edits: Edit[], activate: boolean, sentAt: number}} Flight
 */

/**
 * `edits` follow the flight's. `aliveAt` is when its tab was last known to run, or 0 once that has let go.
 * @typedef {{flight?: Flight, edits: Edit[], leftOut: LostEdit[], choices: string[], aliveAt?: number}} Unsent
 */

/** Without Web Locks, a tab counts as gone once it has not written for this long. */
const LEASE_MS = 10_000;

export class Outbox {
  #storage;
  #prefix;
  #name;
  #locks = globalThis.document && globalThis.navigator?.locks;
  #written = false;

  /**
   * @param {OutboxStorage} storage
   * @param {string[]} scope what tells this graph and user from others
   */
  constructor(storage, scope) {
    this.#storage = storage;
    this.#prefix = `graphkeep ${JSON.stringify(scope)} `;
    this.#name = this.#prefix + randomName();
  }

  /**
   * Shows other tabs that this one runs, until the signal aborts.
   * @param {AbortSignal} signal
   * @returns {Promise<void>}
   */
  hold(signal) {
    return new Promise((held) => {
      if (!this.#locks) return held();
      void this.#locks.request(
        this.#name,
        () =>
          new Promise((release) => {
            held();
            if (signal.aborted) release(undefined);
            signal.addEventListener("abort", release);
          }),
      );
    });
  }

  /** Whether another tab took this one for gone, as it may a frozen one, and now has its edits. It says so once. */
  wasTaken() {
    const taken = !this.#locks && this.#written && this.#storage.getItem(`${this.#name} taken`) !== null;
    if (taken) this.#storage.removeItem(`${this.#name} taken`);
    return taken;
  }

  /**
   * Returns whether the storage took it.
   * @param {Unsent} unsent
   */
  write(unsent) {
    const empty = !unsent.flight && unsent.edits.length + unsent.leftOut.length === 0;
    try {
      if (!empty) this.#storage.setItem(this.#name, stringify({ aliveAt: Date.now(), ...unsent }));
      else if (this.#written) this.#storage.removeItem(this.#name);
      this.#written = !empty;
      return true;
    } catch {
      // An older record could repeat what has been saved since.
      this.#storage.removeItem(this.#name);
      return false;
    }
  }

  /**
   * Hands over each record whose tab is gone. If `adopt` takes one, it writes the edits as its own.
   * @param {(unsent: Unsent) => boolean} adopt
   */
  async adoptOrphans(adopt) {
    const names = Array.from({ length: this.#storage.length }, (_, i) => this.#storage.key(i) ?? "");
    for (const name of names.filter(
      (each) => each.startsWith(this.#prefix) && each !== this.#name && !each.endsWith(" taken"),
    )) {
      if (this.#locks)
        await this.#locks.request(name, { ifAvailable: true }, (lock) => lock && this.#offer(name, adopt));
      else this.#offer(name, adopt);
    }
  }

  /**
   * @param {string} name
   * @param {Parameters<Outbox["adoptOrphans"]>[0]} adopt
   */
  #offer(name, adopt) {
    const text = this.#storage.getItem(name);
    /** @type {Required<Unsent> | undefined} */
    const unsent = text ? parse(text) : undefined;
    if (!unsent || (!this.#locks && Date.now() - unsent.aliveAt < LEASE_MS)) return;
    if (!adopt(unsent)) return;
    this.#storage.removeItem(name);
    if (!this.#locks && unsent.aliveAt > 0) this.#storage.setItem(`${name} taken`, "");
  }
}
