// The console's only way to the server: the public API, below whatever context root served this page.

export class ApiError extends Error {
  /**
   * @param {number} status
   * @param {{error?: string, message?: string, conflicts?: Conflict[]}} body
   */
  constructor(status, body) {
    super(body.message ?? `The server answered ${status}.`);
    this.status = status;
    this.body = body;
  }
}

/** @returns {Record<string, string>} */
export function credentials() {
  const token = sessionStorage.getItem("token");
  const account = sessionStorage.getItem("account");
  return { ...(token && { Authorization: `Bearer ${token}` }), ...(account && { "x-graph-account": account }) };
}

/** @typedef {{method?: string, body?: unknown, type?: string, signal?: AbortSignal}} Options */

/**
 * Sends a request. A Blob or a string goes as it is, and anything else as JSON.
 * @param {string} path
 * @param {Options} [options]
 */
export async function send(path, { method, body, type = "application/json", signal } = {}) {
  const response = await fetch(`api/${path}`, {
    method: method ?? (body === undefined ? "GET" : "POST"),
    headers: { ...credentials(), ...(body !== undefined && { "Content-Type": type }) },
    body: body === undefined || body instanceof Blob || typeof body === "string" ? body : JSON.stringify(body),
    signal,
  }).catch((error) => {
    throw error.name === "AbortError" ? error : new Error("The server cannot be reached.");
  });
  if (!response.ok) throw new ApiError(response.status, await response.json().catch(() => ({})));
  return response;
}

/**
 * Sends a request and reads its JSON. A number that a double would alter keeps its digits, where the browser allows.
 * @param {string} path
 * @param {Options} [options]
 * @returns {Promise<any>}
 */
export async function call(path, options) {
  /** @type {(key: string, value: unknown, context?: {source: string}) => unknown} */
  const exact = (_, value, context) =>
    typeof value === "number" && context && context.source.length > 15 && String(value) !== context.source
      ? (JSON.rawJSON?.(context.source) ?? value)
      : value;
  return JSON.parse(await (await send(path, options)).text(), exact);
}

/**
 * Every item of a paged list.
 * @param {string} path
 * @param {AbortSignal} signal
 * @returns {Promise<any[]>}
 */
export async function all(path, signal) {
  const items = [];
  for (let cursor = ""; cursor !== null;) {
    const page = await call(`${path}?limit=2000&cursor=${cursor}`, { signal });
    items.push(...page.items);
    cursor = page.next;
  }
  return items;
}

/**
 * Where a graph stands, as the list has it.
 * @param {string} id
 * @param {AbortSignal} signal
 * @returns {Promise<Listed>}
 */
export function standing(id, signal) {
  return call(`graphs/${id}/active`, { signal });
}

/**
 * Follows a graph's events until the signal aborts. EventSource cannot send a token, so the stream is read here.
 * @param {string} id
 * @param {number} version
 * @param {AbortSignal} signal
 * @param {() => unknown} changed called once for each burst of events
 * @param {(connected: boolean) => unknown} [state]
 */
export async function follow(id, version, signal, changed, state = () => {}) {
  let after = String(version);
  while (!signal.aborted) {
    try {
      const { body } = await send(`graphs/${id}/events?after=${after}`, { signal });
      const reader = /** @type {ReadableStream} */ (body).pipeThrough(new TextDecoderStream()).getReader();
      state(true);
      let unfinished = "";
      for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
        const events = (unfinished + chunk.value).split("\n\n");
        unfinished = events.pop() ?? "";
        const last = events.findLast((event) => !event.startsWith(":"));
        after = last?.match(/^id: (.*)/)?.[1] ?? after;
        if (last) await changed();
      }
    } catch (error) {
      if (error instanceof ApiError && error.status < 500) return void state(false);
    }
    state(false);
    await new Promise((resolve) => setTimeout(resolve, 2000));
  }
}
