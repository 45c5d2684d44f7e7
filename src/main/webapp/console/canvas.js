// Draws a graph. Cytoscape paints labels on a canvas, so they are text whatever they hold.
import { h } from "./dom.js";
import { positions } from "./layout.js";

/** What tells each kind of difference apart without colour: a sign before the label, and the style of the line. */
export const MARKS = /** @type {const} */ ({
  added: { sign: "+", line: "double" },
  removed: { sign: "−", line: "dashed" },
  changed: { sign: "~", line: "solid" },
  moved: { sign: "→", line: "dotted" },
});

/** @typedef {keyof typeof MARKS} Mark */
/** @typedef {{kind: "node" | "edge", id: string}} Choice */

/** @param {GraphNode} node */
export function labelOf(node) {
  return String(
    [node.name, node.config?.title, node.config?.name, node.data?.label].find(
      (text) => typeof text === "string" && text,
    ) ?? node.id,
  );
}

/** @param {string} text */
function short(text, length = 20) {
  return text.length > length ? `${text.slice(0, length - 1)}…` : text;
}

/** @param {GraphNode} node */
function caption(node) {
  // A generated id says nothing, so the template leads instead.
  const generated = labelOf(node) === node.id && /^([0-9a-f.-]{13,}|(.*\/)?\d+)$/.test(node.id);
  // n8n's types start with the name of their package.
  const type = node.template.replace(/^.*n8n-nodes-[\w-]+\./, "");
  return generated ? [type, node.id.replace(/.*\//, "").slice(0, 8)] : [labelOf(node), type === "subgraph" ? "" : type];
}

/** @returns {import("cytoscape").StylesheetJson} */
function styles() {
  const theme = getComputedStyle(document.documentElement);
  /** @param {string} name */
  const colour = (name) => theme.getPropertyValue(`--${name}`).trim();
  return [
    {
      selector: "node",
      style: {
        shape: "round-rectangle",
        width: 170,
        height: 50,
        "background-color": colour("surface"),
        "border-width": 1.5,
        "border-color": colour("edge"),
        label: "data(label)",
        color: colour("text"),
        "font-size": 15,
        "font-family": theme.fontFamily,
        "line-height": 1.25,
        "text-wrap": "wrap",
        "text-valign": "center",
        "min-zoomed-font-size": 4,
      },
    },
    {
      selector: ":parent",
      style: {
        "background-color": colour("accent"),
        "background-opacity": 0.06,
        "border-width": 1,
        "text-valign": "top",
        "text-margin-y": -4,
        color: colour("muted"),
        padding: "18px",
      },
    },
    {
      selector: "edge",
      style: {
        width: 1.5,
        "curve-style": "bezier",
        "line-color": colour("edge"),
        "target-arrow-color": colour("edge"),
        "target-arrow-shape": "triangle",
        label: "data(label)",
        "font-size": 13,
        color: colour("muted"),
        "text-background-color": colour("page"),
        "text-background-opacity": 1,
        "text-background-padding": "2px",
        "min-zoomed-font-size": 6,
      },
    },
    { selector: ".elsewhere", style: { shape: "tag", "border-style": "dashed" } },
    ...Object.entries(MARKS).flatMap(([mark, { line }]) => [
      {
        selector: `node.${mark}`,
        style: {
          "border-color": colour(mark),
          "border-style": line,
          "border-width": line === "double" ? 6 : 3,
          "background-color": colour(`${mark}-soft`),
        },
      },
      {
        selector: `edge.${mark}`,
        style: {
          width: 3,
          "line-color": colour(mark),
          "target-arrow-color": colour(mark),
          color: colour(mark),
          "font-size": 18,
          "line-style": line === "double" ? "solid" : line,
        },
      },
    ]),
    {
      selector: "node.chosen",
      style: { "underlay-color": colour("accent"), "underlay-opacity": 0.3, "underlay-padding": 7 },
    },
    {
      selector: "edge.chosen",
      style: { width: 4, "line-color": colour("accent"), "target-arrow-color": colour("accent") },
    },
  ];
}

/**
 * @param {Pick<Graph, "nodes" | "edges">} graph
 * @param {Map<string, Mark>} marks by "node:id" or "edge:id"
 * @returns {import("cytoscape").ElementDefinition[]}
 */
function elements({ nodes, edges }, marks) {
  const ids = new Set(nodes.map((node) => node.id));
  /** @type {GraphNode[]} */
  const outside = [...new Set(edges.map((edge) => edge.target))]
    .filter((id) => !ids.has(id))
    .map((id) => ({ id, template: "in another graph" }));
  const points = positions([...nodes, ...outside], edges);
  /** @param {string} key */
  const signed = (key) => (marks.has(key) ? `${MARKS[/** @type {Mark} */ (marks.get(key))].sign} ` : "");
  return [
    ...[...nodes, ...outside].map((node) => ({
      data: {
        id: `node:${node.id}`,
        parent: node.parentId ? `node:${node.parentId}` : undefined,
        label:
          signed(`node:${node.id}`) +
          caption(node)
            .filter(Boolean)
            .map((line) => short(line))
            .join("\n"),
      },
      position: points.get(node.id),
      classes: ids.has(node.id) ? marks.get(`node:${node.id}`) : "elsewhere",
    })),
    ...edges.map((edge) => ({
      data: {
        id: `edge:${edge.id}`,
        source: `node:${edge.source}`,
        target: `node:${edge.target}`,
        label: signed(`edge:${edge.id}`).trim() || (edge.condition ? "if" : ""),
      },
      classes: marks.get(`edge:${edge.id}`),
    })),
  ];
}

/**
 * @param {AbortSignal} signal
 * @param {(choice: Choice | undefined) => unknown} chosen called when a node, an edge or the background is clicked
 */
export function canvas(signal, chosen) {
  const surface = h("div", {
    class: "surface",
    tabindex: 0,
    role: "img",
    "aria-label": "The graph. Arrow keys pan, plus and minus zoom, and 0 fits it.",
  });
  const cy = cytoscape({
    container: surface,
    layout: { name: "preset" },
    style: styles(),
    maxZoom: 2.5,
    autoungrabify: true,
    autounselectify: true,
    boxSelectionEnabled: false,
    textureOnViewport: true,
  });
  let untouched = true;
  const fit = () => {
    cy.resize().fit(undefined, 36);
    if (cy.zoom() > 1.2) cy.zoom(1.2).center();
    untouched = true;
  };
  /** @param {number} factor */
  const zoom = (factor) => {
    cy.zoom({ level: cy.zoom() * factor, renderedPosition: { x: cy.width() / 2, y: cy.height() / 2 } });
    untouched = false;
  };
  /** @type {Record<string, () => unknown>} */
  const keys = {
    "+": () => zoom(1.3),
    "-": () => zoom(1 / 1.3),
    0: fit,
    ArrowLeft: () => cy.panBy({ x: 60, y: 0 }),
    ArrowRight: () => cy.panBy({ x: -60, y: 0 }),
    ArrowUp: () => cy.panBy({ x: 0, y: 60 }),
    ArrowDown: () => cy.panBy({ x: 0, y: -60 }),
  };
  surface.addEventListener("keydown", (event) => keys[event.key]?.());
  cy.on("dragpan scrollzoom pinchzoom", () => (untouched = false));
  cy.on("tap", ({ target }) =>
    chosen(target === cy ? undefined : { kind: target.isNode() ? "node" : "edge", id: target.id().slice(5) }),
  );
  const resized = new ResizeObserver(() => (untouched ? fit() : cy.resize()));
  resized.observe(surface);
  addEventListener("themechange", () => cy.style(styles()), { signal });
  signal.addEventListener("abort", () => {
    resized.disconnect();
    cy.destroy();
  });

  return {
    element: h(
      "div",
      { class: "canvas" },
      surface,
      h(
        "div",
        { class: "zoom" },
        h("button", { "aria-label": "Zoom in", click: keys["+"] }, "+"),
        h("button", { "aria-label": "Zoom out", click: keys["-"] }, "−"),
        h("button", { click: fit }, "Fit"),
      ),
    ),
    /**
     * Draws a graph in place of the last, and keeps the view where the person put it.
     * @param {Pick<Graph, "nodes" | "edges">} graph
     * @param {Map<string, Mark>} [marks]
     */
    draw(graph, marks = new Map()) {
      cy.batch(() => {
        cy.elements().remove();
        cy.add(elements(graph, marks));
      });
      surface.dataset.nodes = String(graph.nodes.length);
      if (untouched && surface.isConnected) fit();
    },
    /**
     * @param {Choice[]} choices
     * @param {boolean} [reveal] whether to bring the first into view
     */
    highlight(choices, reveal = false) {
      const found = choices.map(({ kind, id }) => cy.getElementById(`${kind}:${id}`));
      cy.batch(() => {
        cy.elements().removeClass("chosen");
        found.forEach((element) => element.addClass("chosen"));
      });
      if (reveal && found[0]?.nonempty()) {
        cy.zoom(Math.max(cy.zoom(), 0.8)).center(found[0]);
        untouched = false;
      }
    },
  };
}
