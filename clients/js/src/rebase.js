// Carries edits over to a newer graph, and leaves out those that would make it invalid.
import { merge, placedAs } from "./merge.js";
import { followEdge, twinOf } from "./own-ids.js";
import { isEdge, isNode, needs, put } from "./state.js";

/** @import {Edit, State} from "./state.js" */

/**
 * `partly` says that some of it was applied.
 * @typedef {Edit & {reason: string, partly?: boolean}} LostEdit
 */

/**
 * @param {Edit[]} given
 * @param {State} onto
 * @param {ReadonlySet<string>} choices the paths of texts that were chosen, and not typed
 * @param {boolean} [yields] whether others' values win over these edits
 * @returns {{state: State, lost: LostEdit[]}}
 */
export function rebase(given, onto, choices, yields = false) {
  const edits = given.map((edit) => followEdge(edit, onto));
  if (edits.length === 0) return { state: onto, lost: [] };
  const state = new Map(onto);
  /** @type {Map<string, LostEdit>} */
  const lost = new Map();
  for (const edit of edits) {
    const lose = (/** @type {string} */ reason) => void lost.set(edit.key, { ...edit, reason });
    put(state, edit.key, merge(edit.key, edit.before, edit.after, onto.get(edit.key), { choices, yields, lose }));
  }
  for (let again = true; again;) {
    again = false;
    const needed = edits.some(({ key }) => holdsLess(key, onto, state)) ? dependents(state) : new Map();
    for (const edit of edits) {
      const [mine, theirs] = [state.get(edit.key), onto.get(edit.key)];
      const obstacle = mine === theirs ? undefined : obstacleTo(edit.key, onto, state, needed.get(edit.key) ?? []);
      if (obstacle) {
        put(state, edit.key, obstacle.fallback);
        lost.set(edit.key, { ...edit, reason: obstacle.reason });
        again ||= state.get(edit.key) !== mine;
      }
    }
  }
  // A node that stays after all keeps the edges that went only because it did.
  const stayed = new Set(edits.filter(({ key, after }) => after === undefined && state.has(key)).map(({ key }) => key));
  for (const { key } of edits.filter((edit) => isEdge(edit.key) && edit.after === undefined)) {
    const ends = needs(key, onto.get(key));
    if (ends.some((end) => stayed.has(end)) && ends.every((end) => state.has(end))) put(state, key, onto.get(key));
  }
  return {
    state,
    lost: [...lost.values()].map((edit) => ({ ...edit, partly: state.get(edit.key) !== onto.get(edit.key) })),
  };
}

/**
 * Whether a node is gone, or has stopped being a group.
 * @param {string} key
 * @param {State} before
 * @param {State} after
 */
function holdsLess(key, before, after) {
  return isNode(key) && before.has(key) && (!after.has(key) || (isGroup(before.get(key)) && !isGroup(after.get(key))));
}

/** @param {any} node */
function isGroup(node) {
  return node?.template === "subgraph";
}

/**
 * The keys of each node's edges and members.
 * @param {State} state
 */
function dependents(state) {
  /** @type {Map<string, string[]>} */
  const byNode = new Map();
  for (const [key, value] of state) {
    for (const node of needs(key, value))
      byNode
        .set(node, byNode.get(node) ?? [])
        .get(node)
        ?.push(key);
  }
  return byNode;
}

/**
 * Why an entry cannot be as it is, and what it can be.
 * @param {string} key
 * @param {State} onto
 * @param {State} state
 * @param {string[]} dependents
 * @returns {{reason: string, fallback: any} | undefined}
 */
function obstacleTo(key, onto, state, dependents) {
  const [mine, theirs] = [state.get(key), onto.get(key)];
  if (
    holdsLess(key, onto, state) &&
    dependents.some((other) => state.has(other) && (mine === undefined || isNode(other)))
  ) {
    return {
      reason: "Someone else connected it, or put a node in it",
      fallback: mine ? { ...mine, template: theirs.template } : theirs,
    };
  }
  if (isEdge(key) && mine && !theirs && twinOf(mine, state))
    return { reason: "Someone else gave that edge other ends", fallback: undefined };
  if (isEdge(key))
    return needs(key, mine).every((end) => state.has(end))
      ? undefined
      : { reason: "One of its nodes is gone", fallback: theirs };
  const seen = new Set();
  for (let [parent] = needs(key, mine); parent && !seen.has(parent); [parent] = needs(parent, state.get(parent))) {
    if (parent === key || (seen.size === 0 && !isGroup(state.get(parent)) && mine.parentId !== theirs?.parentId)) {
      return { reason: "Its group is gone, is no group, or is inside it", fallback: theirs && placedAs(theirs, mine) };
    }
    seen.add(parent);
  }
  return undefined;
}
