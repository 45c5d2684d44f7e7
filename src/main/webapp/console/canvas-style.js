// How nodes and edges look, at each distance.

/** What tells each kind of difference apart without colour: a sign before the label, and the style of the line. */
export const MARKS = /** @type {const} */ ({
  added: { sign: "+", line: "double" },
  removed: { sign: "−", line: "dashed" },
  changed: { sign: "~", line: "solid" },
  moved: { sign: "→", line: "dotted" },
});

/** @typedef {keyof typeof MARKS} Mark */

export const CARD = { width: 170, height: 50, font: 14 };

/** Below this zoom a card's text could not be read, so nodes are pills and dots that keep their size on the screen. */
export const CARD_ZOOM = 0.75;
export const PILL = { height: 22, font: 11.5, padding: 6 };

/**
 * @param {number} zoom
 * @returns {import("cytoscape").StylesheetJson}
 */
export function styles(zoom) {
  const theme = getComputedStyle(document.documentElement);
  /** @param {string} name */
  const colour = (name) => theme.getPropertyValue(`--${name}`).trim();
  const far = zoom < CARD_ZOOM;
  /** One pixel of the screen, when far. */
  const pixel = far ? 1 / zoom : 1;
  const line = far ? pixel : 1.5;
  const dot = (zoom < 0.06 ? 3 : 7) * pixel;
  return [
    { selector: "node, edge", style: { "font-family": theme.fontFamily, label: "data(label)" } },
    {
      selector: "node",
      style: {
        shape: "round-rectangle",
        width: CARD.width,
        height: CARD.height,
        "background-color": colour("surface"),
        "border-width": line,
        "border-color": colour("edge"),
        color: colour("text"),
        "font-size": CARD.font,
        "line-height": 1.25,
        "text-wrap": "wrap",
        "text-valign": "center",
      },
    },
    {
      selector: "node.pill",
      style: {
        label: "data(pill)",
        width: (/** @type {import("cytoscape").NodeSingular} */ node) => node.data("pillWidth") * pixel,
        height: PILL.height * pixel,
        "font-size": PILL.font * pixel,
        "z-index": 2,
      },
    },
    {
      selector: "node.dot",
      style: { label: "", shape: "ellipse", width: dot, height: dot, "background-color": colour("edge") },
    },
    {
      selector: ":parent",
      style: {
        "background-color": colour("accent"),
        "background-opacity": 0.06,
        "border-width": pixel,
        "font-size": far ? PILL.font * pixel : CARD.font,
        "text-valign": "top",
        "text-margin-y": -4,
        color: colour("muted"),
        padding: "18px",
      },
    },
    {
      selector: "edge",
      style: {
        width: line,
        "curve-style": "bezier",
        "line-color": colour("edge"),
        "line-opacity": zoom < 0.1 ? 0.25 : zoom < 0.2 ? 0.5 : 0.8,
        "target-arrow-color": colour("edge"),
        "target-arrow-shape": zoom < 0.12 ? "none" : "triangle",
        // Cytoscape sizes an arrow by this formula, which is undone here.
        "arrow-scale": far ? (22 * pixel) / Math.max(29, (13.37 * pixel) ** 0.9) : 1,
        label: zoom < 0.55 ? "" : "data(label)",
        "font-size": far ? 10.5 * pixel : 12,
        color: colour("muted"),
        "text-background-color": colour("page"),
        "text-background-opacity": 0.9,
        "text-background-padding": "2px",
        "text-rotation": "autorotate",
      },
    },
    { selector: ".elsewhere", style: { "border-style": "dashed" } },
    ...Object.entries(MARKS).flatMap(([mark, { line: style }]) => [
      {
        selector: `node.${mark}`,
        style: {
          "border-color": colour(mark),
          "border-style": style,
          "border-width": (style === "double" ? 5 : 2.5) * (far ? 0.7 * pixel : 1),
          "background-color": colour(`${mark}-soft`),
        },
      },
      {
        selector: `edge.${mark}`,
        style: {
          width: 2 * line,
          "line-opacity": 1,
          "line-color": colour(mark),
          "target-arrow-color": colour(mark),
          color: colour(mark),
          "line-style": style === "double" ? "solid" : style,
        },
      },
    ]),
    {
      selector: "node.visited",
      style: { "underlay-color": colour("changed"), "underlay-opacity": 0.35, "underlay-padding": 6 * pixel },
    },
    { selector: "node.refused", style: { "border-color": colour("removed"), "border-width": 2 * line } },
    {
      selector: "node.chosen",
      style: { "underlay-color": colour("accent"), "underlay-opacity": 0.3, "underlay-padding": 6 * pixel },
    },
    {
      selector: "edge.chosen",
      style: { width: 2.5 * line, "line-color": colour("accent"), "target-arrow-color": colour("accent") },
    },
  ];
}
