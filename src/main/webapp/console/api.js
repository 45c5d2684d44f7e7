// The console's only way to the server: the JavaScript client, below whatever context root served this page.
import { createClient } from "../client/index.js";

/** @import {Page} from "graphkeep" */

export const api = createClient({
  url: ".",
  token: () => sessionStorage.getItem("token"),
  get account() {
    return sessionStorage.getItem("account") ?? undefined;
  },
});

/**
 * The same headers, for the API page's own requests.
 * @returns {Record<string, string>}
 */
export function credentials() {
  const token = sessionStorage.getItem("token");
  const account = sessionStorage.getItem("account");
  return { ...(token && { Authorization: `Bearer ${token}` }), ...(account && { "x-graph-account": account }) };
}

/**
 * Every item of a paged list.
 * @template T
 * @param {(options: {limit: number, cursor: string, signal: AbortSignal}) => Promise<Page<T>>} list
 * @param {AbortSignal} signal
 */
export async function all(list, signal) {
  const items = [];
  for (let cursor = /** @type {string | null} */ (""); cursor !== null;) {
    const page = await list({ limit: 2000, cursor, signal });
    items.push(...page.items);
    cursor = page.next;
  }
  return items;
}
