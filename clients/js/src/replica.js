// The graph as the server has it, with no local edits.
import { applyChanges } from "./changes.js";
import { Follower } from "./follower.js";
import { graphPath } from "./http.js";
import { toState } from "./state.js";
import { Bell } from "./waiting.js";

/** @import {GraphkeepError, Http} from "./http.js" */
/** @import {Presence} from "./presence.js" */
/** @import {State} from "./state.js" */

/** @typedef {{state: State, version: number, updatedAt: string}} Head */

/** How long the stream may take to bring a version that is known to exist, before the server is asked for it. */
const STREAM_PATIENCE_MS = 1000;
const TIMEOUT_MS = 15_000;
const WHOLE_GRAPH_TIMEOUT_MS = 120_000;

export class Replica {
  /** @type {Head} */
  head = { state: new Map(), version: -1, updatedAt: "" };

  /** @type {number | null} */
  activeVersion = null;

  /**
   * Why it is out of touch, if it is.
   * @type {GraphkeepError | undefined}
   */
  problem;

  #http;
  #path;
  #signal;

  /** @type {Follower} */
  #follower;

  #news = new Bell();
  #changed = () => {};

  /** The last version that the stream brought, which its next commit starts from. */
  #streamed = 0;

  /** A redaction changes what a version holds, and leaves its number and time. */
  #redactions = 0;

  /**
   * @param {Http} http
   * @param {string} id
   * @param {AbortSignal} signal
   * @param {Presence} [presence]
   */
  constructor(http, id, signal, presence) {
    this.#http = http;
    this.#path = graphPath(id);
    this.#signal = signal;
    this.#follower = new Follower(http, id, {
      presence: presence !== undefined,
      check: async (interrupted) => {
        await this.refresh(interrupted);
        presence?.checked(interrupted);
        return (this.#streamed = this.head.version);
      },
      event: (type, data) => (type === "presence" ? presence?.heard(data.items) : this.#take(type, data)),
      contact: (problem) => {
        this.problem = problem;
        this.#changed();
      },
    });
  }

  /** @param {() => void} changed */
  follow(changed) {
    this.#changed = changed;
    void this.#follower.run(this.#signal);
  }

  /**
   * @param {string} type
   * @param {any} event
   */
  #take(type, event) {
    if (type !== "commit" && type !== "active") return;
    const previous = this.#streamed;
    if (type === "commit") this.#streamed = event.version;
    if (previous < this.head.version) return;
    if (previous > this.head.version) return this.#follower.restart();
    this.activeVersion = event.activeVersion;
    this.#set(
      type === "active"
        ? this.head
        : { state: applyChanges(this.head.state, event.changes), version: event.version, updatedAt: event.updatedAt },
    );
  }

  /** @param {Head} head */
  #set(head) {
    this.head = head;
    this.#changed();
    this.#news.ring();
  }

  /**
   * Asks the server where the graph stands, and catches up.
   * @param {boolean} doubting whether its history may have been replaced, so that a diff could mislead
   */
  async refresh(doubting) {
    const old = this.head;
    const signal = this.#signal;
    const {
      version,
      updatedAt,
      activeVersion,
      redactions = 0,
    } = await this.#http.call(`${this.#path}/active`, {
      signal,
      timeoutMs: TIMEOUT_MS,
    });
    let head = old;
    const redacted = redactions !== this.#redactions;
    if (version !== old.version || updatedAt !== old.updatedAt || redacted) {
      const diff =
        doubting || redacted || version <= old.version
          ? undefined
          : await this.#http
              .call(`${this.#path}/diff`, { query: { from: old.version, to: version }, signal, timeoutMs: TIMEOUT_MS })
              .catch(() => undefined);
      head = diff ? { state: applyChanges(old.state, diff.changes), version, updatedAt } : await this.#read();
    }
    // An answer that was overtaken is old news. Any other that is behind means that the store has gone back.
    if (this.head !== old && head.version <= this.head.version) return;
    this.activeVersion = activeVersion;
    this.#redactions = redactions;
    this.#set(head);
  }

  /** Reads the whole graph, even if its version is the one that is held. */
  async reload() {
    const old = this.head;
    const head = await this.#read();
    if (this.head === old || head.version > this.head.version) this.#set(head);
  }

  /** @returns {Promise<Head>} */
  async #read() {
    const document = await this.#http.call(this.#path, { signal: this.#signal, timeoutMs: WHOLE_GRAPH_TIMEOUT_MS });
    return { state: toState(document, this.head.state), version: document.version, updatedAt: document.updatedAt };
  }

  /**
   * Waits for a version that should exist, and says whether it does.
   * @param {number} version
   */
  async reach(version) {
    const until = Date.now() + STREAM_PATIENCE_MS;
    while (this.head.version < version && this.#follower.isStreaming && Date.now() < until && !this.#signal.aborted)
      await this.#news.wait(this.#signal, until - Date.now());
    if (this.head.version < version) {
      await this.refresh(this.problem !== undefined);
      // A proxy may hold a stream open after the server behind it has gone.
      if (this.#follower.isStreaming && this.#streamed < this.head.version) this.#follower.restart();
    }
    return this.head.version >= version;
  }
}
