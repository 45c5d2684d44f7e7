// One call for each route.
import { Follower } from "./follower.js";
import { graphPath, Http } from "./http.js";

/** @import {Client, RequestOptions, ServerOptions} from "../types/index.js" */

/**
 * Splits a call's options into those of the request, and the rest, which are its query parameters.
 * @param {any} [options]
 * @returns {RequestOptions}
 */
function request({ idempotencyKey, ifMatch, message, signal, type, ...query } = {}) {
  return { idempotencyKey, ifMatch, message, signal, type, query };
}

/**
 * @param {ServerOptions} server
 * @returns {Client}
 */
export function createClient(server) {
  const http = new Http(server);
  /** @type {(method: string, path: string, options?: object, body?: unknown) => Promise<any>} */
  const call = (method, path, options, body) => http.call(path, { ...request(options), method, body });
  /** @type {(root: string, route?: string) => string} */
  const tree = (root, route = "") => `conversations/${encodeURIComponent(root)}${route}`;
  return {
    send: (path, options) => http.send(path, options),
    call: (path, options) => http.call(path, options),
    me: (options) => call("GET", "me", options),
    templates: (options) => call("GET", "templates", options),
    list: (options) => call("GET", "graphs", options),
    activeGraphs: (options) => call("GET", "active-graphs", options),
    get: (id, options) => call("GET", graphPath(id), options),
    standing: (id, options) => call("GET", `${graphPath(id)}/active`, options),
    put: (id, document, options) => call("PUT", graphPath(id), options, document),
    patch: (id, body, options) => call("PATCH", graphPath(id), options, body),
    delete: (id, options) => call("DELETE", graphPath(id), options),
    versions: (id, options) => call("GET", `${graphPath(id)}/versions`, options),
    diff: (id, options) => call("GET", `${graphPath(id)}/diff`, options),
    tags: (id, options) => call("GET", `${graphPath(id)}/tags`, options),
    tag: (id, name, body, options) => call("PUT", `${graphPath(id)}/tags/${encodeURIComponent(name)}`, options, body),
    untag: (id, name, options) => call("DELETE", `${graphPath(id)}/tags/${encodeURIComponent(name)}`, options),
    blame: (id, node, options) => call("GET", `${graphPath(id)}/blame`, { ...options, node }),
    search: (q, options) => call("GET", "search", { ...options, q }),
    revert: (id, body, options) => call("POST", `${graphPath(id)}/revert`, options, body),
    redact: (id, text, options) => call("POST", `${graphPath(id)}/redact`, options, { text }),
    restore: (id, body, options) => call("POST", `${graphPath(id)}/restore`, options, body),
    activate: (id, version, options) => call("PUT", `${graphPath(id)}/active`, options, { version }),
    fork: (id, body, options) => call("POST", `${graphPath(id)}/fork`, options, body),
    merge: (id, body, options) => call("POST", `${graphPath(id)}/merge`, options, body),
    import: (id, file, options) => call("POST", `${graphPath(id)}/import`, options, file),
    export: (id, options) => call("GET", `${graphPath(id)}/export`, options),
    route: (id, hop, options) => call("POST", `${graphPath(id)}/route`, options, hop),
    visitors: (id, options) => call("GET", `${graphPath(id)}/presence`, options),
    watch: (id, options) => watch(http, id, options),
    conversations: {
      list: (options) => call("GET", "conversations", options),
      create: (card, options) => call("POST", "conversations", options, card),
      get: (root, options) => call("GET", tree(root), options),
      update: (root, card, options) => call("PATCH", tree(root), options, card),
      delete: (root, options) => call("DELETE", tree(root), options),
      structure: (root, options) => call("GET", tree(root, "/structure"), options),
      path: (root, options) => call("GET", tree(root, "/path"), options),
      node: (root, options) => call("GET", tree(root, "/node"), options),
      children: (root, options) => call("GET", tree(root, "/children"), options),
      siblings: (root, options) => call("GET", tree(root, "/siblings"), options),
      append: (root, body, options) => call("POST", tree(root, "/append"), options, body),
      appendAll: (root, appends, options) => call("POST", tree(root, "/append-all"), options, { appends }),
      edit: (root, body, options) => call("POST", tree(root, "/edit"), options, body),
      split: (root, body, options) => call("POST", tree(root, "/split"), options, body),
      setMetadata: (root, body, options) => call("PUT", tree(root, "/metadata"), options, body),
      deleteNode: (root, options) => call("DELETE", tree(root, "/node"), options),
      bookmarks: (root, options) => call("GET", tree(root, "/bookmarks"), options),
      setBookmark: (root, body, options) => call("PUT", tree(root, "/bookmarks"), options, body),
      removeBookmark: (root, options) => call("DELETE", tree(root, "/bookmarks"), options),
    },
    admin: {
      status: (options) => call("GET", "admin/status", options),
      audit: (options) => call("GET", "admin/audit", options),
      remotes: (options) => call("GET", "admin/remotes", options),
      sync: (name, body, options) =>
        call("POST", `admin/remotes/${encodeURIComponent(name)}/sync`, options, body ?? {}),
      recoveries: (options) => call("GET", "admin/recoveries", options),
      versions: (options) => call("GET", "admin/versions", options),
      activeDataset: (options) => call("GET", "admin/active-dataset", options),
      setActiveDataset: (id, options) => call("PUT", "admin/active-dataset", options, { id }),
      verify: (options) => call("POST", "admin/verify", options),
      flush: (options) => call("POST", "admin/flush", options),
      prune: (options) => call("POST", "admin/prune", options),
      replay: (options) => call("POST", "admin/replay", options),
      restore: (body, options) => call("POST", "admin/restore", options, body),
    },
  };
}

/**
 * Calls `onChange` one at a time, so a burst of events costs one call more.
 * @param {Http} http
 * @param {string} id
 * @param {Parameters<Client["watch"]>[1]} options
 */
function watch(http, id, { after, signal, onChange, onContact = () => {} }) {
  let version = after;
  /** @type {number | null | undefined} */
  let active;
  let queued = false;
  let calls = Promise.resolve();
  /** @type {(now: {version: number, activeVersion: number | null}) => number} */
  const note = (now) => {
    if (!queued && (now.version !== version || (active !== undefined && now.activeVersion !== active))) {
      queued = true;
      calls = calls
        .then(async () => {
          queued = false;
          if (!signal.aborted) await onChange();
        })
        .catch(console.error);
    }
    active = now.activeVersion;
    return (version = now.version);
  };
  void new Follower(http, id, {
    check: async () => note(await http.call(`${graphPath(id)}/active`, { signal, timeoutMs: 15_000 })),
    event: (type, data) =>
      ["commit", "active"].includes(type) &&
      note({ version: data.headVersion ?? data.version, activeVersion: data.activeVersion }),
    contact: onContact,
  }).run(signal);
}
