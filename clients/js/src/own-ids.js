// An edge is stored under an id that its ends spell, but React Flow knows it by an id of its own.
import { importEdge, toFlowEdge } from "./flow-format.js";
import { ORDER } from "./flow-order.js";
import { pointer, withFields } from "./json.js";
import { isEdge } from "./state.js";

/** @import {Edit, State} from "./state.js" */

const ENDS = ["id", "source", "sourceHandle", "target", "targetHandle", "reactFlowOriginal"];

/** @param {any} edge */
export const ownId = (edge) => edge?.reactFlowOriginal?.id?.[0];

/**
 * The key under which a state has the edge that React Flow takes for this one.
 * @param {any} edge
 * @param {State} state
 */
export function twinOf(edge, state) {
  for (const [key, other] of ownId(edge) === undefined ? [] : state) {
    if (other !== edge && isEdge(key) && ownId(other) === ownId(edge)) return key;
  }
  return undefined;
}

/**
 * An edit of an edge, aimed at where that belongs now: after it was reconnected, or beside one that took its id.
 * @param {Edit} edit
 * @param {State} onto
 * @returns {Edit}
 */
export function followEdge(edit, onto) {
  const { key, before, after } = edit;
  const theirs = onto.get(key);
  if (!isEdge(key) || ownId(after) === undefined || ownId(after) === ownId(theirs)) return edit;
  const moved = before && ownId(before) === ownId(after) && twinOf(after, onto);
  if (moved) {
    const ends = Object.fromEntries(ENDS.map((field) => [field, onto.get(moved)[field]]));
    return { key: moved, before: withFields(before, ends), after: withFields(after, ends) };
  }
  if (before || !theirs) return edit;
  const flow = toFlowEdge(after);
  const parallel = withFields(importEdge(flow, `${flow.targetHandle ?? ""}#${flow.id}`), { [ORDER]: after[ORDER] });
  return { key: pointer("/edges", parallel.id), after: parallel };
}
