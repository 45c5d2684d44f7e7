// Stacking order, kept in `graphkeepOrder` as the server's import keeps it.

export const ORDER = "graphkeepOrder";

const MOST_DECIMALS = 8;

/** @typedef {{id?: string, [field: string]: any}} Item */

/** @param {Item} item */
const rank = (item) => (typeof item[ORDER] === "number" ? item[ORDER] : Infinity);

/** @type {(a: Item, b: Item) => number} */
const compare = (a, b) => rank(a) - rank(b) || (String(a.id) < String(b.id) ? -1 : 1);

/**
 * @template {Item} T
 * @param {readonly T[]} items
 */
export function inOrder(items) {
  return items.toSorted(compare);
}

/**
 * Numbers items so that they sort as they are listed. As many as can keep their numbers.
 * @template {Item} T
 * @param {T[]} items
 * @returns {T[]}
 */
export function numbered(items) {
  /** @type {number[]} */
  let numbers = [];
  for (const kept of longestRun(items)) {
    const room = between(numbers.at(-1), rank(items[kept]), kept - numbers.length);
    if (room) numbers = room.length ? numbers.concat(room) : numbers;
    if (room) numbers.push(rank(items[kept]));
  }
  while (numbers.length < items.length) numbers.push(Math.floor(numbers.at(-1) ?? 0) + 1);
  return items.map((item, i) => (item[ORDER] === numbers[i] ? item : { ...item, [ORDER]: numbers[i] }));
}

/**
 * The indexes of a longest rising subsequence of the numbered items.
 * @param {Item[]} items
 */
function longestRun(items) {
  /** @type {number[]} */
  const ends = [];
  const previous = items.map((item, i) => {
    if (rank(item) === Infinity) return undefined;
    const length = ends.findLastIndex((end) => compare(items[end], item) < 0) + 1;
    ends[length] = i;
    return ends[length - 1];
  });
  const run = [];
  for (let i = ends.at(-1); i !== undefined; i = previous[i]) run.push(i);
  return run.reverse();
}

/**
 * The shortest numbers in the middle between two, if there is room for so many.
 * @param {number | undefined} lower
 * @param {number} upper
 * @param {number} count
 */
function between(lower, upper, count) {
  const from = lower ?? upper - count - 1;
  for (let scale = 1; scale <= 10 ** MOST_DECIMALS; scale *= 10) {
    const first = Math.ceil(((from + upper) * scale - count) / 2);
    const numbers = Array.from({ length: count }, (_, i) => (first + i) / scale);
    if (numbers.every((number) => number > from && number < upper)) return numbers;
  }
  return undefined;
}
