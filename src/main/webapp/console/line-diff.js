// Two texts, lined up side by side, with the changed words marked.
import { diff } from "../client/sequence.js";
import { count, h } from "./dom.js";

const CONTEXT = 2;

/**
 * Each of two texts, with the words marked that the other lacks.
 * @param {string} before
 * @param {string} after
 */
export function markedWords(before, after) {
  const [a, b] = [before, after].map((text) => text.match(/[\p{L}\p{N}_]+|\s+|[^]/gu) ?? []);
  const hunks = diff(a, b);
  /** @type {(words: string[], tag: "del" | "ins", ranges: number[][]) => import("./dom.js").Leaf[]} */
  const marked = (words, tag, ranges) => [
    ...ranges.flatMap(([start, end], i) => [
      words.slice(ranges[i - 1]?.[1] ?? 0, start).join(""),
      end > start && h(tag, {}, words.slice(start, end).join("")),
    ]),
    words.slice(ranges.at(-1)?.[1] ?? 0).join(""),
  ];
  return [
    marked(
      a,
      "del",
      hunks.map(({ start, end }) => [start, end]),
    ),
    marked(
      b,
      "ins",
      hunks.map(({ from, to }) => [from, to]),
    ),
  ];
}

/**
 * @param {string} before
 * @param {string} after
 */
export function lineDiff(before, after) {
  const [a, b] = [before, after].map((text) => text.match(/[^\n]*\n|[^\n]+/g) ?? []);
  /** @type {(index: number | undefined, kind: string, text: import("./dom.js").Child) => HTMLElement} */
  const cell = (index, kind, text) =>
    h(
      "div",
      { class: `side ${index === undefined ? "blank" : kind}` },
      h("span", { class: "number" }, index !== undefined && index + 1),
      h("span", {}, text),
    );
  /** @type {(i: number, j: number, length: number) => HTMLElement[]} */
  const same = (i, j, length) =>
    Array.from({ length }, (_, n) =>
      h("div", { class: "row same" }, cell(i + n, "", a[i + n]), cell(j + n, "", b[j + n])),
    );
  const rows = [];
  let [i, j] = [0, 0];
  for (const { start, end, from, to } of [
    ...diff(a, b),
    { start: a.length, end: a.length, from: b.length, to: b.length },
  ]) {
    const lead = i === 0 ? 0 : CONTEXT;
    const folded = start - i - lead - (start === end && from === to ? 0 : CONTEXT);
    if (folded > 1) {
      const [k, l] = [i + lead, j + lead];
      /** @type {HTMLElement} */
      const more = h(
        "button",
        { class: "quiet folded", type: "button", click: () => more.replaceWith(...same(k, l, folded)) },
        `⋯ ${count(folded, "unchanged line")}`,
      );
      rows.push(...same(i, j, lead), more, ...same(k + folded, l + folded, start - k - folded));
    } else rows.push(...same(i, j, start - i));
    for (let n = 0; n < Math.max(end - start, to - from); n++) {
      const [old, now] = [start + n < end ? start + n : undefined, from + n < to ? from + n : undefined];
      const [left, right] = markedWords(a[old ?? -1] ?? "", b[now ?? -1] ?? "");
      rows.push(h("div", { class: "row" }, cell(old, "removed", left), cell(now, "added", right)));
    }
    [i, j] = [end, to];
  }
  return h("div", { class: "lines" }, rows);
}
