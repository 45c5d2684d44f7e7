import { asError, GraphkeepError, graphPath, Http } from "./http.js";
import { LiveGraph } from "./live-graph.js";
import { Outbox } from "./outbox.js";
import { Presence } from "./presence.js";
import { Replica } from "./replica.js";
import { backoff, pause } from "./waiting.js";

/** @import {ConnectOptions, Graph} from "../types/index.js" */

/**
 * @param {ConnectOptions} options
 * @returns {Promise<Graph>}
 */
export async function connect(options) {
  const { url, id, signal, timeoutMs = 30_000 } = options;
  if (url === undefined || typeof id !== "string")
    throw new TypeError("connect needs the server's url and the graph's id");
  const http = new Http(options);
  const life = new AbortController();
  const presence = options.presence === false ? undefined : new Presence(http, id);
  const replica = new Replica(http, id, life.signal, presence);
  const giveUp = () => life.abort(signal?.reason);
  signal?.addEventListener("abort", giveUp);
  try {
    for (let failures = 1, until = Date.now() + timeoutMs; replica.head.version < 0; failures++) {
      signal?.throwIfAborted();
      await open(http, options, replica).catch((cause) => {
        signal?.throwIfAborted();
        const error = asError(cause);
        if (!error.isTemporary || Date.now() >= until) throw error;
        return pause(life.signal, backoff(failures));
      });
    }
    const storage = options.storage === undefined ? browserStorage() : options.storage;
    const outbox = storage
      ? new Outbox(storage, [http.base, options.account ?? "", subject(await http.token()), id])
      : undefined;
    await outbox?.hold(life.signal);
    signal?.throwIfAborted();
    signal?.removeEventListener("abort", giveUp);
    const graph = new LiveGraph(options, { http, replica, presence, outbox, life });
    await graph.start();
    return graph;
  } catch (error) {
    signal?.removeEventListener("abort", giveUp);
    life.abort();
    throw error;
  }
}

/**
 * Reads the graph, and makes it first if it has never existed.
 * @param {Http} http
 * @param {ConnectOptions} options
 * @param {Replica} replica
 */
async function open(http, { id, activate, signal }, replica) {
  /** @type {(request: Promise<unknown>, code: string) => Promise<boolean>} */
  const succeeds = (request, code) =>
    request.then(
      () => true,
      (error) => (error.code === code ? false : Promise.reject(error)),
    );
  if (await succeeds(replica.refresh(true), "NOT_FOUND")) return;
  const path = graphPath(id);
  const hasHistory = await succeeds(http.call(`${path}/versions`, { query: { limit: 1 }, signal }), "NOT_FOUND");
  if (!hasHistory) {
    await succeeds(
      http.call(path, {
        method: "PATCH",
        query: { activate: activate ? undefined : false },
        body: { version: 0, changes: [] },
        signal,
      }),
      "VERSION_CONFLICT",
    );
  }
  if (!(await succeeds(replica.refresh(true), "NOT_FOUND"))) {
    throw new GraphkeepError(404, {
      error: "NOT_FOUND",
      message: `The graph "${id}" is deleted; restore it to open it`,
    });
  }
}

/** A browser throws here if storage is turned off. */
function browserStorage() {
  try {
    return globalThis.document && globalThis.localStorage;
  } catch {
    return undefined;
  }
}

/**
 * Whose token it is, if that can be read, so that one person's unsent edits never go out as another's.
 * @param {string | null | undefined} token
 */
function subject(token) {
  try {
    return String(JSON.parse(atob(String(token).split(".")[1].replaceAll("-", "+").replaceAll("_", "/"))).sub);
  } catch {
    return "";
  }
}
