// Sends one batch of edits until the server has said what became of it.
import { compareAndSwap } from "./changes.js";
import { asError, graphPath } from "./http.js";
import { stringify } from "./json.js";
import { backoff, Bell } from "./waiting.js";

/** @import {GraphkeepError, Http} from "./http.js" */
/** @import {Flight} from "./outbox.js" */
/** @import {Replica} from "./replica.js" */

/**
 * `stale` means that the graph had moved on. The replica then holds what it moved to, as it holds a saved batch.
 * @typedef {{saved: true} | {saved: false, stale: boolean, error?: GraphkeepError}} Outcome
 */

const TIMEOUT_MS = 15_000;

/** A large batch gets more time, as if the line carried this many bytes in a millisecond. */
const SLOW_LINE = 20;

export class Sender {
  /**
   * Why the last attempt got no outcome.
   * @type {GraphkeepError | undefined}
   */
  problem;

  #http;
  #id;
  #replica;
  #signal;
  #changed;
  #bell = new Bell();

  /**
   * @param {Http} http
   * @param {string} id
   * @param {Replica} replica
   * @param {AbortSignal} signal
   * @param {() => void} changed
   */
  constructor(http, id, replica, signal, changed) {
    this.#http = http;
    this.#id = id;
    this.#replica = replica;
    this.#signal = signal;
    this.#changed = changed;
  }

  /** Cuts short the wait before the next attempt. */
  hurry() {
    this.#bell.ring();
  }

  /**
   * Throws only if the signal aborts.
   * @param {Flight} flight
   * @param {number} version the one that the edits were made on
   * @returns {Promise<Outcome>}
   */
  async send(flight, version) {
    const body = stringify({ changes: [compareAndSwap(flight.edits)] });
    for (let failures = 1; ; failures++) {
      try {
        const outcome = await this.#attempt(flight, body, version);
        this.problem = undefined;
        return outcome;
      } catch (error) {
        this.#signal.throwIfAborted();
        this.problem = asError(error);
        this.#changed();
        await this.#bell.wait(this.#signal, backoff(failures));
      }
    }
  }

  /**
   * @param {Flight} flight
   * @param {string} body
   * @param {number} version
   * @returns {Promise<Outcome>}
   */
  async #attempt(flight, body, version) {
    const answer = await this.#http
      .call(graphPath(this.#id), {
        method: "PATCH",
        query: { activate: flight.activate ? undefined : false },
        body,
        idempotencyKey: flight.key,
        signal: this.#signal,
        timeoutMs: TIMEOUT_MS + body.length / SLOW_LINE,
      })
      .catch(asError);
    if (!(answer instanceof Error))
      return (await this.#replica.reach(answer.version)) ? { saved: true } : { saved: false, stale: true };
    const error = asError(answer);
    if (error.code === "VERSION_PRUNED" || error.code === "IDEMPOTENCY_KEY_REUSED") {
      // It was saved before: as a version that is no longer kept, or by a client that worded it differently.
      await this.#replica.refresh(true);
      return { saved: true };
    }
    // Other refusals, such as that of an expired token, say nothing of an earlier attempt.
    if (error.status !== 400 && error.status !== 413) throw error;
    const failedTest = error.body.problems?.some(({ subject }) => subject === "change");
    if (!failedTest) await this.#replica.refresh(false);
    else if (!(await this.#replica.reach(version + 1))) await this.#replica.reload();
    return { saved: false, stale: Boolean(failedTest), error };
  }
}
