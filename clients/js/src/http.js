// The one way to the server.
import { parse, stringify } from "./json.js";
import { abortable } from "./waiting.js";

/** @import {ErrorBody, RequestOptions, ServerOptions} from "../types/index.js" */

/** What an answer without Graphkeep's own error usually means. @type {Record<number, string | undefined>} */
const FROM_A_PROXY = {
  413: ": the request is larger than a proxy in front of Graphkeep allows",
  502: ": a proxy cannot reach Graphkeep",
  503: ": Graphkeep is starting or stopping",
  504: ": a proxy gave up waiting for Graphkeep",
};

export class GraphkeepError extends Error {
  /**
   * @param {number} status 0 if no answer came
   * @param {ErrorBody} body
   * @param {unknown} [cause]
   */
  constructor(status, body, cause) {
    super(body.message ?? `The server answered ${status}${FROM_A_PROXY[status] ?? ""}.`, { cause });
    this.name = "GraphkeepError";
    this.status = status;
    this.code = body.error;
    this.body = body;
  }

  /** Whether the server is away or busy. While it restarts, whatever is in front of it may answer 404. */
  get isTemporary() {
    return (
      [0, 408, 429].includes(this.status) ||
      this.status >= 500 ||
      (this.status === 404 && this.code === undefined) ||
      this.code === "LOCK_TIMEOUT" ||
      this.code === "REPOSITORY_BUSY"
    );
  }
}

/** @param {unknown} cause */
export function asError(cause) {
  return cause instanceof GraphkeepError
    ? cause
    : new GraphkeepError(0, { message: "The server cannot be reached." }, cause);
}

/** @param {string} id */
export function graphPath(id) {
  return `graphs/${encodeURIComponent(id)}`;
}

/** @param {string | undefined} text */
function headerText(text) {
  return text && `UTF-8''${encodeURIComponent(text)}`;
}

export class Http {
  #options;

  /** @param {ServerOptions} options */
  constructor(options) {
    this.#options = options;
    this.base = new URL(String(options.url).replace(/\/?$/, "/"), globalThis.location?.href).href;
  }

  /** @param {boolean} [refused] whether the server has just refused the last one */
  async token(refused = false) {
    const { token } = this.#options;
    return typeof token === "function" ? token({ refused }) : token;
  }

  /**
   * Sends a request, and throws unless it succeeds. A Blob or a string goes as it is, and anything else as JSON.
   * @param {string} path below `/api/`
   * @param {RequestOptions} [options]
   */
  async send(path, options = {}) {
    try {
      let response = await this.#fetch(path, options, await this.token());
      if (response.status === 401 && typeof this.#options.token === "function") {
        await response.body?.cancel();
        response = await this.#fetch(path, options, await this.token(true));
      }
      if (response.ok) return response;
      throw new GraphkeepError(
        response.status,
        await response
          .text()
          .then(parse)
          .then((body) => (/^[A-Z_]+$|^Edge id/.test(body.error) ? body : {}))
          .catch(() => ({})),
      );
    } catch (error) {
      throw options.signal?.aborted ? error : asError(error);
    }
  }

  /**
   * @param {string} path
   * @param {RequestOptions} options
   * @param {string | null | undefined} token
   */
  #fetch(
    path,
    {
      method,
      query = {},
      body,
      type = "application/json",
      accept,
      idempotencyKey,
      ifMatch,
      message,
      signal,
      keepalive,
    },
    token,
  ) {
    const { account, author, fetch = globalThis.fetch } = this.#options;
    const url = new URL(`api/${path}`, this.base);
    Object.entries(query).forEach(([name, value]) => value !== undefined && url.searchParams.set(name, String(value)));
    const headers = Object.entries({
      Accept: accept,
      Authorization: token && `Bearer ${token}`,
      "Content-Type": body !== undefined && type,
      "Idempotency-Key": idempotencyKey,
      "If-Match": ifMatch?.toString(),
      "x-graph-account": account,
      "x-graph-author-name": headerText(author?.name),
      "x-graph-author-email": headerText(author?.email),
      "x-graph-message": headerText(message),
    }).filter(/** @returns {header is [string, string]} */ (header) => Boolean(header[1]));
    return fetch(url.href, {
      method: method ?? (body === undefined ? "GET" : "POST"),
      headers: Object.fromEntries(headers),
      body: body === undefined || body instanceof Blob || typeof body === "string" ? body : stringify(body),
      // A browser has tabs take turns at an address that it may cache, and an event stream never ends its turn.
      cache: "no-store",
      signal,
      keepalive,
    });
  }

  /**
   * Sends a request, and reads its JSON.
   * @param {string} path
   * @param {RequestOptions} [options]
   * @returns {Promise<any>}
   */
  call(path, options = {}) {
    return abortable(options.signal, async (controller) => {
      const timer = options.timeoutMs && setTimeout(() => controller.abort(), options.timeoutMs);
      try {
        const response = await this.send(path, { ...options, signal: controller.signal });
        return response.status === 204 ? undefined : parse(await response.text());
      } catch (error) {
        throw options.signal?.aborted ? error : asError(error);
      } finally {
        clearTimeout(timer);
      }
    });
  }
}
