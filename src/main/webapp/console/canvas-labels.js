// Fits names into boxes, and from far away chooses which nodes have room for theirs, as a map does.
import { CARD_ZOOM, PILL } from "./canvas-style.js";
import { short } from "./labels.js";

const ruler = /** @type {CanvasRenderingContext2D} */ (document.createElement("canvas").getContext("2d"));
const CELL = 4;

/** More names than this at once would hide the graph's shape. */
const MOST_PILLS = 140;

/**
 * The text, cut to a width in pixels, and the width that it then has.
 * @param {string} text
 * @param {number} size of the font
 * @param {number} room
 */
export function fitted(text, size, room) {
  const font = `${size}px ${getComputedStyle(document.documentElement).fontFamily}`;
  if (ruler.font !== font) ruler.font = font;
  for (let length = 48; ;) {
    const cut = short(text, length);
    const { width } = ruler.measureText(cut);
    if (width <= room || length <= 2) return { text: cut, width };
    length = Math.min(length - 1, Math.ceil(([...cut].length * room) / width));
  }
}

/**
 * Makes each node a card, a pill or a dot. Those that are chosen or changed get their names first, and then the best connected.
 * @param {import("cytoscape").Core} cy
 */
export function placeLabels(cy) {
  const zoom = cy.zoom();
  const leaves = cy.nodes(":childless");
  if (zoom >= CARD_ZOOM) return void leaves.removeClass("pill dot");
  /** @type {Set<string>} */
  const taken = new Set();
  /** @type {(point: Point, width: number, height: number) => string[]} */
  const cells = ({ x, y }, width, height) => {
    const all = [];
    for (let i = Math.round((x - width / 2) / CELL); i <= Math.round((x + width / 2) / CELL); i++)
      for (let j = Math.round((y - height / 2) / CELL); j <= Math.round((y + height / 2) / CELL); j++)
        all.push(`${i} ${j}`);
    return all;
  };
  /** @param {import("cytoscape").NodeSingular} node */
  const rank = (node) => (node.hasClass("chosen") ? 2e6 : node.data("marked") ? 1e6 : 0) + node.degree(false);
  const inView = leaves
    .toArray()
    .map((node) => ({
      node,
      at: node.renderedPosition(),
      rank: rank(node),
    }))
    .filter(({ at }) => at.x > 0 && at.y > 0 && at.x < cy.width() && at.y < cy.height())
    .sort((a, b) => b.rank - a.rank);
  // In a crowd, names keep their distance, so that the dots between them still show.
  const margin = inView.length > 2 * MOST_PILLS ? 44 : 0;
  /** @type {Map<string, {width: number, cells: string[]}>} */
  const pills = new Map();
  // All get a short name if they can, and then a longer one where there is still room.
  for (const room of margin ? [96] : [52, 76, 104, 140]) {
    for (const { node, at } of inView) {
      const old = pills.get(node.id());
      if (!old && pills.size >= MOST_PILLS) continue;
      if (!old && taken.has(cells(at, 0, CELL)[0])) continue;
      const { text, width } = fitted(node.data("name"), PILL.font, room);
      if (old && Math.min(at.x, cy.width() - at.x) < width / 2 + PILL.padding) continue;
      const needed = cells(at, width + 2 * PILL.padding + margin, PILL.height + margin);
      if (needed.some((cell) => taken.has(cell) && !old?.cells.includes(cell))) continue;
      needed.forEach((cell) => taken.add(cell));
      pills.set(node.id(), { width, cells: needed });
      node.data({ pill: text, pillWidth: width + 2 * PILL.padding });
    }
  }
  leaves.forEach(
    (node) => void node.toggleClass("pill", pills.has(node.id())).toggleClass("dot", !pills.has(node.id())),
  );
}
