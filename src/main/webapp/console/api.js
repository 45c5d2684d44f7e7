// The console's only way to the server: the JavaScript client, below whatever context root served this page.
import { createClient } from "../client/index.js";
import { accessToken } from "./sign-in.js";

/** @import {Page} from "graphkeep" */

/** @param {boolean} refused */
async function currentToken(refused) {
  return (await accessToken(refused)) ?? sessionStorage.getItem("token");
}

/** @returns {import("graphkeep").ServerOptions} */
export function server() {
  return {
    url: ".",
    token: ({ refused }) => currentToken(refused),
    get account() {
      return sessionStorage.getItem("account") ?? undefined;
    },
    get author() {
      return { name: localStorage.getItem("name") || undefined };
    },
  };
}

export const api = createClient(server());

/** @type {string[]} */
let roles = [];

/** Asks who the server takes this person for. */
export async function identify() {
  roles = [];
  const me = await api.me();
  roles = me.roles;
  return me;
}

/** @param {"drafter" | "writer" | "admin"} role */
export function may(role) {
  return roles.includes(`graph-${role}`);
}

/**
 * The same headers, for the API page's own requests.
 * @returns {Promise<Record<string, string>>}
 */
export async function credentials() {
  const token = await currentToken(false);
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
