// The calls that the plug-in makes to Graphkeep.
const { randomUUID } = require("node:crypto");
const { setTimeout: sleep } = require("node:timers/promises");

const TIMEOUT_MS = 10_000;
const RETRY_MS = 1000;

/**
 * @typedef {object} Options
 * @property {string} url
 * @property {string} graph
 * @property {string} [account]
 * @property {string | (() => string | Promise<string>)} [token]
 */
/** @typedef {Record<string, unknown>[]} Flows */
/** @typedef {{username?: string, email?: string}} User */
/** @typedef {{version: number, tag: string}} Version */

class ServerError extends Error {
  /**
   * @param {string} message
   * @param {number} [answered] the HTTP status, if there was an answer. Node-RED would pass on a field named `status`.
   */
  constructor(message, answered) {
    super(message);
    this.answered = answered;
  }
}

/** @param {string} text */
const header = (text) => `UTF-8''${encodeURIComponent(Buffer.from(text).toString())}`;

/** @param {Response} response */
const tagOf = (response) => String(response.headers.get("ETag"));

class Server {
  #options;
  #graph;
  #closed = new AbortController();

  /** @param {Options} options */
  constructor(options) {
    if (!/^https?:\/\/./.test(options?.url) || !options.graph)
      throw new TypeError(
        'graphkeep-node-red needs a url and a graph, such as { url: "http://localhost:3010", graph: "flows" }',
      );
    this.#options = options;
    this.#graph = `${options.url.replace(/\/+$/, "")}/api/graphs/${encodeURIComponent(options.graph)}`;
    this.address = `${this.#graph} ${options.account ?? ""}`.trim();
  }

  /**
   * Gives nothing for a 404, and throws for any other failure.
   * @param {string} path
   * @param {{method?: string, body?: string, headers?: Record<string, string>, signal?: AbortSignal}} [request]
   */
  async #send(path, request) {
    const { token, account } = this.#options;
    const bearer = typeof token === "function" ? await token() : token;
    const response = await fetch(this.#graph + path, {
      signal: AbortSignal.timeout(TIMEOUT_MS),
      ...request,
      headers: {
        ...(bearer && { Authorization: `Bearer ${bearer}` }),
        ...(account && { "x-graph-account": account }),
        ...request?.headers,
      },
    }).catch((error) => {
      throw new ServerError(
        `Graphkeep cannot be reached at ${this.#options.url} (${error.cause?.code ?? error.message})`,
      );
    });
    if (response.status < 400) return response;
    const body = /** @type {any} */ (await response.json().catch(() => ({})));
    if (response.status === 404 && body.error) return undefined;
    const conflicts = body.conflicts?.map(
      (/** @type {any} */ each) => `${each.subject} ${each.id}${each.path}: ${each.reason}`,
    );
    throw new ServerError(
      conflicts
        ? `It conflicts with a newer version in Graphkeep: ${conflicts.join("; ")}`
        : `Graphkeep answered ${response.status}: ${body.message ?? response.statusText}`,
      response.status,
    );
  }

  /** The newest version and the active one, if the graph exists. */
  async standing() {
    return /** @type {{version: number, activeVersion: number | null} | undefined} */ (
      await (await this.#send("/active"))?.json()
    );
  }

  /**
   * The active version, if there is one and it is not the known one.
   * @param {string} [knownTag]
   * @returns {Promise<Version & {flows: Flows} | undefined>}
   */
  async active(knownTag) {
    const response = await this.#send("/export?format=node-red&version=active", {
      headers: knownTag ? { "If-None-Match": knownTag } : {},
    });
    if (!response || response.status === 304) return undefined;
    const file = /** @type {any} */ (await response.json());
    return {
      flows: Array.isArray(file) ? file : file.flows,
      version: Number(response.headers.get("x-graph-version")),
      tag: tagOf(response),
    };
  }

  /**
   * Saves flows that were made from a version, and makes the result active.
   * @param {Flows} flows
   * @param {string} base a version's tag or number
   * @param {string} message
   * @param {User} [user]
   * @returns {Promise<Version & {merged: boolean}>}
   */
  async save(flows, base, message, user) {
    const request = {
      method: "POST",
      body: JSON.stringify(flows.map((node) => ({ ...node, credentials: undefined }))),
      headers: {
        "Content-Type": "application/json",
        "If-Match": base,
        "Idempotency-Key": randomUUID(),
        "x-graph-author-name": header(user?.username ?? "Node-RED"),
        ...(user?.email && { "x-graph-author-email": header(user.email) }),
        "x-graph-message": header(user?.username ? `${message} by ${user.username}` : message),
      },
    };
    for (let attempt = 1; ; attempt++) {
      try {
        const response = await this.#send(`/import?format=node-red&merge=${base !== "0"}&activate=true`, request);
        if (!response) throw new ServerError("The graph is gone from Graphkeep", 404);
        const { version } = /** @type {any} */ (await response.json());
        return { version, tag: tagOf(response), merged: response.headers.get("x-graph-merged") === "true" };
      } catch (error) {
        if (attempt === 3 || (error instanceof ServerError && Number(error.answered) < 500)) throw error;
        await sleep(RETRY_MS);
      }
    }
  }

  /**
   * Follows the graph until `close`, through any outage.
   * @param {() => number} after the version after which events are wanted
   * @param {(activated: number) => void} notice called at each attempt to connect and each event, with the highest version that was made active, or 0
   */
  async watch(after, notice) {
    const { signal } = this.#closed;
    while (!signal.aborted) {
      try {
        const response =
          (await this.#send(`/events?after=${after()}`, { signal }).catch(() => undefined)) ??
          (await this.#send("/events", { signal }));
        notice(0);
        let rest = "";
        for await (const text of response?.body?.pipeThrough(new TextDecoderStream()) ?? []) {
          const lines = (rest + text).split("\n");
          rest = lines.pop() ?? "";
          const events = lines.filter((line) => line.startsWith("data:")).map((line) => JSON.parse(line.slice(5)));
          notice(Math.max(0, ...events.map((event) => event.activeVersion ?? 0)));
        }
      } catch {
        // The check that this starts reports what is wrong.
        if (!signal.aborted) notice(0);
      }
      await sleep(RETRY_MS, undefined, { ref: false });
    }
  }

  close() {
    this.#closed.abort();
  }
}

module.exports = { Server };
