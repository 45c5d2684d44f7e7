import { count, fill, h, remember, table } from "./dom.js";

const MOST_ROWS = 200;

/**
 * A table with a search box above it.
 * @template T
 * @param {string} noun
 * @param {T[]} items
 * @param {URLSearchParams} query
 * @param {(item: T) => string} words what is searched
 * @param {string[]} headings
 * @param {(item: T) => import("./dom.js").Child[]} cells
 * @param {(text: string) => unknown} [searched] told what is searched for
 */
export function searchable(noun, items, query, words, headings, cells, searched) {
  const results = h("div", { class: "card" });
  const total = h("p", { class: "hint", role: "status" });
  const search = h("input", {
    type: "search",
    "aria-label": `Search ${noun}s`,
    placeholder: `Search ${noun}s ( / )`,
    value: query.get("q") ?? "",
  });
  const update = () => {
    searched?.(search.value.trim());
    const found = items.filter((item) => words(item).toLowerCase().includes(search.value.trim().toLowerCase()));
    results.hidden = found.length === 0;
    fill(results, table(headings, found.slice(0, MOST_ROWS).map(cells)));
    fill(total, count(found.length, noun), found.length > MOST_ROWS && `; the first ${MOST_ROWS} are shown`);
  };
  search.addEventListener("input", () => {
    remember({ q: search.value || undefined });
    update();
  });
  update();
  return [search, results, total];
}
