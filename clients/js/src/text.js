// Text that several people type in. It is compared by code point, so no character is cut in half.
import { diff, weave } from "./sequence.js";

/**
 * Compares by character, or by word where that would take too long.
 * @param {string[]} a
 * @param {string[]} b
 */
function changes(a, b) {
  return diff(a, b, Object.is, () => {
    const [old, now] = [words(a), words(b)];
    return diff(old.items, now.items).map(({ start, end, from, to }) => ({
      start: old.at[start],
      end: old.at[end],
      from: now.at[from],
      to: now.at[to],
    }));
  });
}

/** @param {string[]} characters */
function words(characters) {
  const items = characters.join("").match(/\S+\s*|\s+/g) ?? [];
  const at = [0];
  items.forEach((word, i) => at.push(at[i] + [...word].length));
  return { items, at };
}

/**
 * Keeps all that either side typed. Where both typed at one place, mine comes first, and so stays next to what I typed before.
 * @param {string} base
 * @param {string} mine
 * @param {string} theirs
 */
export function mergeText(base, mine, theirs) {
  if (base === mine || base === theirs) return base === mine ? theirs : mine;
  const old = [...base];
  return weave(
    old,
    [[...mine], [...theirs]].map((items) => ({ items, hunks: changes(old, items) })),
  ).join("");
}

/**
 * Carries an undo over to their text. That is compared by word, since a rewritten text shares letters with the old
 * one by chance. If they rewrote a word that the undo changes, their text stays.
 * @param {string} base
 * @param {string} mine
 * @param {string} theirs
 */
export function undoText(base, mine, theirs) {
  const [old, now] = [[...base], [...theirs]];
  const [before, after] = [words(old), words(now)];
  const own = changes(old, [...mine]);
  /** @type {import("./sequence.js").Hunk[]} */
  const hunks = [];
  let [i, j] = [0, 0];
  /** @type {(end: number, to: number) => void} */
  const compareUpTo = (end, to) => {
    const [x, y] = [before.at[i], after.at[j]];
    for (const hunk of changes(old.slice(x, before.at[end]), now.slice(y, after.at[to])))
      hunks.push({ start: hunk.start + x, end: hunk.end + x, from: hunk.from + y, to: hunk.to + y });
    [i, j] = [end, to];
  };
  for (const { start, end, from, to } of diff(before.items, after.items, (a, b) => a.trimEnd() === b.trimEnd())) {
    const [was, is] = [before.items.slice(start, end), after.items.slice(from, to)].map((run) =>
      run.join("").trimEnd(),
    );
    const onlyAdds = is.startsWith(was) || is.endsWith(was);
    if (!onlyAdds && own.some((hunk) => hunk.start < before.at[end] && hunk.end > before.at[start])) return theirs;
    while (i < start) compareUpTo(i + 1, j + 1);
    compareUpTo(end, to);
  }
  while (i < before.items.length) compareUpTo(i + 1, j + 1);
  return weave(old, [
    { items: [...mine], hunks: own },
    { items: now, hunks },
  ]).join("");
}

/**
 * Where a caret belongs after a text has changed. It stays before what someone else typed at it.
 * @param {string} before
 * @param {string} after
 * @param {number} offset in UTF-16 units, as the DOM counts
 */
export function moveCaret(before, after, offset) {
  const now = [...after];
  const caret = [...before.slice(0, offset)].length;
  const last = changes([...before], now).findLast((hunk) => hunk.start < caret);
  return now.slice(0, last ? last.to + Math.max(0, caret - last.end) : caret).join("").length;
}

/**
 * Whether one word became another in a single step, as a menu does it. Such a choice is never mixed with another's.
 * @param {string} before
 * @param {string} after
 */
export function isChoice(before, after) {
  if (/\s/.test(before + after) || before.length + after.length > 500) return false;
  const hunks = diff([...before], [...after]);
  return hunks.some((hunk) => hunk.end > hunk.start) && hunks.some((hunk) => hunk.to > hunk.from);
}
