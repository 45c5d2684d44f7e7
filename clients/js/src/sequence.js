// Differences between sequences, and merging two of them so that every insertion is kept.

/**
 * The items from `start` to `end` of the old sequence become those from `from` to `to` of the new.
 * @typedef {{start: number, end: number, from: number, to: number}} Hunk
 */

/** The search takes time and memory by the square of this. */
const MOST_EDITS = 1500;

/**
 * A shortest edit script, by Myers' algorithm. If that is too long, `coarse` is asked, or else one hunk covers it all.
 * @template T
 * @param {readonly T[]} a
 * @param {readonly T[]} b
 * @param {(a: T, b: T) => boolean} [equal]
 * @param {() => Hunk[]} [coarse]
 * @returns {Hunk[]}
 */
export function diff(a, b, equal = Object.is, coarse) {
  let [start, end, to] = [0, a.length, b.length];
  while (start < end && start < to && equal(a[start], b[start])) start++;
  while (start < end && start < to && equal(a[end - 1], b[to - 1])) [end, to] = [end - 1, to - 1];
  const whole = [{ start, end, from: start, to }];
  if (start === end || start === to) return end === to ? [] : whole;

  // After d edits, trace[d][k + d] is the furthest index of a on the diagonal k.
  /** @type {Int32Array[]} */
  const trace = [];
  /** @type {(d: number, k: number) => boolean} */
  const inserts = (d, k) => k === -d || (k !== d && trace[d - 1][k + d - 2] < trace[d - 1][k + d]);
  for (let d = 0; d <= MOST_EDITS; d++) {
    trace.push(new Int32Array(2 * d + 1));
    for (let k = -d; k <= d; k += 2) {
      let x = d === 0 ? start : inserts(d, k) ? trace[d - 1][k + d] : trace[d - 1][k + d - 2] + 1;
      while (x < end && x - k < to && equal(a[x], b[x - k])) x++;
      trace[d][k + d] = x;
      if (x === end && x - k === to) return walkBack(trace, k, inserts);
    }
  }
  return coarse?.() ?? whole;
}

/**
 * @param {Int32Array[]} trace
 * @param {number} k
 * @param {(d: number, k: number) => boolean} inserts
 */
function walkBack(trace, k, inserts) {
  /** @type {Hunk[]} */
  const hunks = [];
  for (let d = trace.length - 1; d > 0; d--) {
    const inserted = inserts(d, k);
    k += inserted ? 1 : -1;
    const start = trace[d - 1][k + d - 1];
    const hunk = { start, end: inserted ? start : start + 1, from: start - k, to: start - k + (inserted ? 1 : 0) };
    const next = hunks.at(-1);
    if (next?.start === hunk.end && next.from === hunk.to) Object.assign(next, { start, from: hunk.from });
    else hunks.push(hunk);
  }
  return hunks.reverse();
}

/**
 * Leaves out what either side removed, and puts in what either inserted. At one place the first side's comes first.
 * @template T
 * @param {readonly T[]} base
 * @param {{items: readonly T[], hunks: Hunk[]}[]} sides
 * @returns {T[]}
 */
export function weave(base, sides) {
  const removed = new Uint8Array(base.length);
  /** @type {Map<number, T[]>} */
  const inserted = new Map();
  for (const { items, hunks } of sides) {
    for (const { start, end, from, to } of hunks) {
      removed.fill(1, start, end);
      inserted.set(start, (inserted.get(start) ?? []).concat(items.slice(from, to)));
    }
  }
  /** @type {T[]} */
  const merged = [];
  for (let i = 0; i <= base.length; i++) {
    inserted.get(i)?.forEach((item) => merged.push(item));
    if (i < base.length && !removed[i]) merged.push(base[i]);
  }
  return merged;
}
