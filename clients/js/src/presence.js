// Tells the server that this tab is here, and keeps the list of the others.
import { graphPath } from "./http.js";
import { freeze, randomName, same, stringify } from "./json.js";
import { Bell, pause } from "./waiting.js";

/** @import {Visitor} from "../types/index.js" */
/** @import {Http} from "./http.js" */

/** The server forgets a visitor after 45 seconds. */
const RENEW_MS = 15_000;
const POLL_MS = 2000;
const LEAST_GAP_MS = 100;
const MOST_BYTES = 4096;

export class Presence {
  /** @type {readonly Visitor[]} */
  others = freeze([]);

  #http;
  #path;
  #session = randomName();
  #bell = new Bell();
  #changed = () => {};
  #due = true;
  #sentAt = 0;
  #hearings = 0;

  /** @type {Record<string, unknown>} */
  #state = {};

  /**
   * @param {Http} http
   * @param {string} id
   */
  constructor(http, id) {
    this.#http = http;
    this.#path = `${graphPath(id)}/presence/${this.#session}`;
  }

  /** @param {Record<string, unknown>} fields */
  set(fields) {
    const state = freeze({ ...this.#state, ...fields });
    if (new Blob([stringify(state)]).size > MOST_BYTES)
      throw new RangeError(`Presence may take at most ${MOST_BYTES} bytes`);
    if (!same(state, this.#state)) this.#request();
    this.#state = state;
  }

  #request() {
    this.#due = true;
    this.#bell.ring();
  }

  /**
   * A tab with no stream learns of the others from its own calls, and a server that has restarted knows of nobody.
   * @param {boolean} interrupted
   */
  checked(interrupted) {
    if (interrupted || Date.now() - this.#sentAt > POLL_MS) this.#request();
  }

  /** @param {Visitor[]} visitors */
  heard(visitors) {
    this.#hearings++;
    this.others = freeze(
      visitors.filter(({ session }) => session !== this.#session),
      this.others,
    );
    this.#changed();
  }

  /**
   * Failures are passed over, since the next call makes up for them and the graph's status shows an outage.
   * @param {AbortSignal} signal
   * @param {() => void} changed
   */
  async run(signal, changed) {
    this.#changed = changed;
    const leave = () =>
      this.#http.call(this.#path, { method: "DELETE", keepalive: true, timeoutMs: POLL_MS }).catch(() => {});
    globalThis.addEventListener?.("pagehide", leave, { signal });
    while (!signal.aborted) {
      this.#due = false;
      this.#sentAt = Date.now();
      const hearings = this.#hearings;
      const answer = await this.#http
        .call(this.#path, { method: "PUT", body: this.#state, timeoutMs: POLL_MS * 2 })
        .catch(() => undefined);
      if (answer && hearings === this.#hearings && !signal.aborted) this.heard(answer.items);
      await pause(signal, LEAST_GAP_MS);
      if (!this.#due) await this.#bell.wait(signal, answer ? RENEW_MS : POLL_MS);
    }
    await leave();
  }
}
