// Keeps in touch with one graph: by its event stream where a connection can be spared, and otherwise by asking.
import { asError, graphPath } from "./http.js";
import { parse } from "./json.js";
import { abortable, backoff, Bell, pause } from "./waiting.js";

/** @import {GraphkeepError, Http} from "./http.js" */

/**
 * @typedef {object} Listener
 * @property {(interrupted: boolean) => Promise<number>} check asks the server, and gives the version to follow from
 * @property {(type: string, data: any) => unknown} event
 * @property {(problem?: GraphkeepError) => unknown} contact told after each attempt
 * @property {boolean} [presence]
 */

/** Over HTTP/1.1 a browser opens six connections to a server for all its tabs. The rest are for requests. */
const STREAMS = 3;

/** The server sends a heartbeat every ten seconds. */
const SILENCE_MS = 25_000;
const POLL_MS = 300;
const HIDDEN_POLL_MS = 5000;

const isHidden = () => globalThis.document?.hidden === true;

export class Follower {
  #http;
  #id;
  #listener;
  #bell = new Bell();
  #interrupted = true;

  /** @type {AbortController | undefined} */
  #stream;

  /**
   * @param {Http} http
   * @param {string} id
   * @param {Listener} listener
   */
  constructor(http, id, listener) {
    this.#http = http;
    this.#id = id;
    this.#listener = listener;
  }

  get isStreaming() {
    return this.#stream !== undefined;
  }

  /** Drops the stream, and checks where the graph stands. */
  restart() {
    this.#interrupted = true;
    this.#stream?.abort();
    this.#bell.ring();
  }

  /** @param {AbortSignal} signal */
  async run(signal) {
    globalThis.document?.addEventListener("visibilitychange", () => this.restart(), { signal });
    globalThis.addEventListener?.("online", () => this.restart(), { signal });
    for (let failures = 0; !signal.aborted;) {
      try {
        const interrupted = this.#interrupted;
        this.#interrupted = false;
        const version = await this.#listener.check(interrupted);
        this.#listener.contact();
        if (!isHidden()) await this.#withConnection(() => this.#read(version, signal));
        failures = 0;
        await (isHidden() ? this.#bell.wait(signal, HIDDEN_POLL_MS) : pause(signal, POLL_MS));
      } catch (error) {
        this.#interrupted = true;
        if (!signal.aborted) this.#listener.contact(asError(error));
        await this.#bell.wait(signal, backoff(++failures));
      }
    }
  }

  /**
   * Runs work unless other tabs hold all the streams. Without Web Locks, every visible tab has one.
   * @param {() => Promise<void>} work
   */
  async #withConnection(work) {
    const locks = globalThis.document && globalThis.navigator?.locks;
    if (!locks) return work();
    for (let slot = 0, done = false; slot < STREAMS && !done; slot++) {
      done = await locks.request(
        `graphkeep stream ${slot} ${new URL(this.#http.base).origin}`,
        { ifAvailable: true },
        async (lock) => {
          if (lock) await work();
          return lock !== null;
        },
      );
    }
  }

  /**
   * EventSource cannot send a token, and gives up for good at a 404, so the stream is read here.
   * @param {number} after
   * @param {AbortSignal} signal
   */
  #read(after, signal) {
    return abortable(signal, async (stream) => {
      const watch = () => setTimeout(() => stream.abort(), SILENCE_MS);
      let watchdog = watch();
      this.#stream = stream;
      try {
        const response = await this.#http.send(`${graphPath(this.#id)}/events`, {
          query: { after, presence: this.#listener.presence },
          signal: stream.signal,
        });
        const reader = /** @type {ReadableStream} */ (response.body).pipeThrough(new TextDecoderStream()).getReader();
        for (let unfinished = "", chunk; !(chunk = await reader.read()).done;) {
          clearTimeout(watchdog);
          watchdog = watch();
          unfinished += chunk.value;
          const events = chunk.value.includes("\n") ? unfinished.split("\n\n") : [unfinished];
          unfinished = events.pop() ?? "";
          events.forEach((event) => this.#take(event));
        }
      } catch (error) {
        if (!stream.signal.aborted && asError(error).code !== "VERSION_PRUNED") throw error;
      } finally {
        clearTimeout(watchdog);
        this.#stream = undefined;
        this.#interrupted = true;
      }
    });
  }

  /** @param {string} event */
  #take(event) {
    const field = (/** @type {string} */ name) =>
      event
        .split("\n")
        .find((line) => line.startsWith(`${name}: `))
        ?.slice(name.length + 2);
    const [type, data] = [field("event"), field("data")];
    if (type && data) this.#listener.event(type, parse(data));
    if (type === "deleted" || type === "error") this.restart();
  }
}
