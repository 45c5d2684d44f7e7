// Draws a graph. Cytoscape paints labels on a canvas, so they are text whatever they hold.
import { fitted, placeLabels } from "./canvas-labels.js";
import { CARD, MARKS, styles } from "./canvas-style.js";
import { fill, h } from "./dom.js";
import { edgeLabel, namesIn, short } from "./labels.js";
import { positions } from "./layout.js";
import { sheetsOf } from "./sheets.js";

/** @import {Mark} from "./canvas-style.js" */
/** @typedef {{kind: "node" | "edge", id: string}} Choice */

const SETTLE_MS = 80;

/**
 * @param {Pick<Graph, "nodes" | "edges">} graph
 * @param {(id: string) => boolean} shown
 * @param {Map<string, Mark>} marks by "node:id" or "edge:id"
 * @param {Map<string, Point>} laidOut where nodes with no position were drawn before
 * @returns {import("cytoscape").ElementDefinition[]}
 */
function elements(graph, shown, marks, laidOut) {
  const names = namesIn(graph.nodes);
  const known = new Set(graph.nodes.map((node) => node.id));
  const edges = graph.edges.filter((edge) => shown(edge.source) && (shown(edge.target) || !known.has(edge.target)));
  /** @type {GraphNode[]} */
  const outside = [...new Set(edges.map((edge) => edge.target))]
    .filter((id) => !known.has(id))
    .map((id) => ({ id, template: "in another graph" }));
  const nodes = [...graph.nodes.filter((node) => shown(node.id)), ...outside];
  const points = positions(nodes, edges, laidOut);
  /** @param {string} key */
  const signed = (key) => (marks.has(key) ? `${MARKS[/** @type {Mark} */ (marks.get(key))].sign} ` : "");
  return [
    ...nodes.map((node) => {
      const id = `node:${node.id}`;
      const name = signed(id) + names.node(node.id);
      const lines =
        node.template === "subgraph" || names.type(node) === names.node(node.id) ? [name] : [name, names.type(node)];
      return {
        data: {
          id,
          parent: node.parentId && shown(node.parentId) ? `node:${node.parentId}` : undefined,
          name,
          marked: marks.has(id),
          label: lines
            .filter(Boolean)
            .map((line) => (line.length < 12 ? line : fitted(line, CARD.font, CARD.width - 14).text))
            .join("\n"),
        },
        position: points.get(node.id),
        classes: known.has(node.id) ? (marks.get(id) ?? "") : "elsewhere",
      };
    }),
    ...edges.map((edge) => ({
      data: {
        id: `edge:${edge.id}`,
        source: `node:${edge.source}`,
        target: `node:${edge.target}`,
        label: (signed(`edge:${edge.id}`) + short(edgeLabel(edge), 22)).trim(),
      },
      classes: marks.get(`edge:${edge.id}`) ?? "",
    })),
  ];
}

/**
 * @param {AbortSignal} signal
 * @param {(choice: Choice | undefined, shift: boolean) => unknown} chosen called when a node, an edge or the background is clicked
 * @param {(ids: string[], by: Point) => unknown} [dragged] lets nodes be dragged, and is told of it
 */
export function canvas(signal, chosen, dragged) {
  const surface = h("div", {
    class: "surface",
    tabindex: 0,
    role: "img",
    "aria-label": "The graph. Arrow keys pan, plus and minus zoom, and 0 fits it.",
  });
  /** @type {HTMLSelectElement} */
  const tabs = h("select", { class: "sheets", "aria-label": "Tab", hidden: true, change: () => turnTo(tabs.value) });
  const cy = cytoscape({
    container: surface,
    layout: { name: "preset" },
    style: styles(1),
    maxZoom: 2.5,
    autoungrabify: !dragged,
    autounselectify: true,
    boxSelectionEnabled: false,
  });
  /** @type {Pick<Graph, "nodes" | "edges">} */
  let graph = { nodes: [], edges: [] };
  /** @type {Map<string, Mark>} */
  let marks = new Map();
  let sheets = sheetsOf([]);
  /** @type {string | undefined} */
  let sheet;
  /** @type {Map<string, Point>} */
  const laidOut = new Map();
  /** @type {Record<string, Choice[]>} */
  const flagged = {};
  /** What the view is fitted to, until the person moves it. No choices stand for everything. @type {Choice[] | undefined} */
  let framed = [];
  let styledAt = 1;
  let timer = 0;

  /** @param {Choice[]} choices */
  const find = (choices) =>
    choices.reduce((all, { kind, id }) => all.merge(cy.getElementById(`${kind}:${id}`)), cy.collection());

  function restyle(force = false) {
    clearTimeout(timer);
    if (signal.aborted) return;
    cy.batch(() => placeLabels(cy));
    if (force || styledAt !== cy.zoom()) cy.style(styles((styledAt = cy.zoom())));
    surface.dataset.zoom = cy.zoom().toFixed(2);
  }

  /**
   * Fits the nodes' centres, since from far away their size depends on the zoom.
   * @param {Choice[]} choices
   */
  function frame(choices) {
    framed = choices;
    cy.resize();
    const found = find(choices);
    const nodes = found.empty() ? cy.nodes() : found.nodes().union(found.edges().connectedNodes());
    const points = nodes
      .union(nodes.descendants())
      .nodes()
      .filter((node) => !node.isParent())
      .map((node) => /** @type {import("cytoscape").NodeSingular} */ (node).position());
    if (points.length === 0 || cy.width() === 0) return;
    const [x, y] = /** @type {const} */ (["x", "y"]).map((axis) => {
      const values = points.map((point) => point[axis]).sort((a, b) => a - b);
      return { span: values[values.length - 1] - values[0], middle: (values[0] + values[values.length - 1]) / 2 };
    });
    const asCards = Math.min(
      1.1,
      (cy.width() - 40) / (x.span + CARD.width),
      (cy.height() - 130) / (y.span + CARD.height),
    );
    const asPills = Math.min(0.74, (cy.width() - 110) / (x.span || 1), (cy.height() - 130) / (y.span || 1));
    const zoom = Math.max(asCards, asPills, 0.002);
    cy.viewport({ zoom, pan: { x: cy.width() / 2 - x.middle * zoom, y: cy.height() / 2 - y.middle * zoom } });
    restyle();
  }

  /** Changes only what differs, so that someone else's edit does not end a drag. */
  function render() {
    const names = namesIn(graph.nodes);
    const marked = Map.groupBy(
      [...marks.keys()].filter((key) => key.startsWith("node:")),
      (key) => sheets.sheetOf.get(key.slice(5)),
    );
    sheet = sheets.ids.find((id) => id === sheet) ?? sheets.ids[0];
    tabs.hidden = sheets.ids.length < 2;
    fill(
      tabs,
      sheets.ids.map((id) =>
        h(
          "option",
          { value: id, selected: id === sheet },
          id ? names.node(id) : sheets.hasTabs ? "Configuration nodes" : "Main graph",
          marked.has(id) && ` (${marked.get(id)?.length} changed)`,
        ),
      ),
    );
    const wanted = new Map(
      elements(graph, (id) => id !== sheet && sheets.sheetOf.get(id) === sheet, marks, laidOut).map((each) => [
        each.data.id,
        each,
      ]),
    );
    cy.batch(() => {
      cy.elements()
        .filter((old) => !wanted.has(old.id()) || wanted.get(old.id())?.data.parent !== old.data("parent"))
        .remove();
      for (const old of cy.elements().toArray()) {
        const { data, position, classes } = /** @type {import("cytoscape").ElementDefinition} */ (wanted.get(old.id()));
        wanted.delete(old.id());
        if (data.label !== old.data("label") || data.name !== old.data("name"))
          old.data({ label: data.label, name: data.name, marked: data.marked });
        if (marks.size > 0) old.classes(classes ?? "");
        if (position && old.isNode() && !old.grabbed() && !old.isParent()) old.position(position);
      }
      cy.add([...wanted.values()]);
      Object.keys(flagged).forEach(applyFlag);
    });
    surface.dataset.nodes = String(graph.nodes.length);
    surface.dataset.drawn = String(cy.nodes().length);
    if (framed && surface.isConnected) frame(framed);
    else restyle();
  }

  /** @param {string} id */
  function turnTo(id) {
    sheet = id;
    framed = [];
    render();
  }

  /** @param {string} flag */
  function applyFlag(flag) {
    cy.elements(`.${flag}`).removeClass(flag);
    find(flagged[flag]).addClass(flag);
  }

  /** @param {number} factor */
  const zoom = (factor) => {
    cy.zoom({ level: cy.zoom() * factor, renderedPosition: { x: cy.width() / 2, y: cy.height() / 2 } });
    framed = undefined;
  };
  /** @type {(x: number, y: number) => () => void} */
  const pan = (x, y) => () => {
    cy.panBy({ x, y });
    framed = undefined;
  };
  /** @type {Record<string, () => unknown>} */
  const keys = {
    "+": () => zoom(1.3),
    "-": () => zoom(1 / 1.3),
    0: () => frame([]),
    ArrowLeft: pan(60, 0),
    ArrowRight: pan(-60, 0),
    ArrowUp: pan(0, 60),
    ArrowDown: pan(0, -60),
  };
  surface.addEventListener("keydown", (event) =>
    event.shiftKey && event.key !== "+" ? undefined : keys[event.key]?.(),
  );
  surface.addEventListener("pointerdown", () => surface.focus({ preventScroll: true }));
  cy.on("dragpan scrollzoom pinchzoom", () => (framed = undefined));
  cy.on("viewport", () => {
    clearTimeout(timer);
    timer = setTimeout(restyle, SETTLE_MS);
  });
  cy.on("tap", ({ target, originalEvent }) =>
    chosen(
      target === cy ? undefined : { kind: target.isNode() ? "node" : "edge", id: target.id().slice(5) },
      originalEvent?.shiftKey,
    ),
  );
  cy.on(
    "mouseover mouseout",
    "node",
    ({ type, target }) => (surface.title = type === "mouseover" ? target.data("name") : ""),
  );
  let grabbedAt = { x: 0, y: 0 };
  cy.on("grabon", "node", ({ target }) => (grabbedAt = { ...target.position() }));
  cy.on("dragfreeon", "node", ({ target }) => {
    framed = undefined;
    const { x, y } = target.position();
    dragged?.(
      target
        .union(target.descendants())
        .map((/** @type {import("cytoscape").NodeSingular} */ node) => node.id().slice(5)),
      { x: x - grabbedAt.x, y: y - grabbedAt.y },
    );
  });
  const resized = new ResizeObserver(() => (framed ? frame(framed) : cy.resize()));
  resized.observe(surface);
  addEventListener("themechange", () => restyle(true), { signal });
  signal.addEventListener("abort", () => {
    resized.disconnect();
    cy.destroy();
  });

  return {
    element: h(
      "div",
      { class: "canvas" },
      surface,
      tabs,
      h(
        "div",
        { class: "zoom" },
        h("button", { type: "button", "aria-label": "Zoom in", click: keys["+"] }, "+"),
        h("button", { type: "button", "aria-label": "Zoom out", click: keys["-"] }, "−"),
        h("button", { type: "button", click: keys[0] }, "Fit"),
      ),
    ),
    /** Where the nodes that have no position are drawn. */
    laidOut,
    /** The tab that is shown, and a free place near the middle of the view. */
    place() {
      const { x1, x2, y1, y2 } = cy.extent();
      const point = { x: Math.round((x1 + x2) / 2), y: Math.round((y1 + y2) / 2) };
      const others = cy
        .nodes()
        .filter((node) => !node.isParent())
        .map((node) => /** @type {import("cytoscape").NodeSingular} */ (node).position());
      while (
        others.some(({ x, y }) => Math.abs(x - point.x) < CARD.width + 10 && Math.abs(y - point.y) < CARD.height + 10)
      )
        point.y += 20;
      return { sheet, point };
    },
    /**
     * Draws a graph in place of the last, and keeps the view where the person put it.
     * @param {Pick<Graph, "nodes" | "edges">} next
     * @param {Map<string, Mark>} [differences]
     */
    draw(next, differences = new Map()) {
      [graph, marks, sheets] = [next, differences, sheetsOf(next.nodes)];
      render();
    },
    /**
     * @param {Choice[]} choices
     * @param {"chosen" | "visited" | "refused"} [flag] whose they are: this person's, someone else's, or the server's objection
     */
    highlight(choices, flag = "chosen") {
      flagged[flag] = choices;
      cy.batch(() => applyFlag(flag));
    },
    /**
     * Turns to the tab of the first, and zooms to those that are on it.
     * @param {Choice[]} choices
     */
    reveal(choices) {
      const [first] = choices;
      const node = first?.kind === "edge" ? graph.edges.find((edge) => edge.id === first.id)?.source : first?.id;
      const there = sheets.sheetOf.get(node ?? "");
      if (there !== undefined && there !== sheet) turnTo(there);
      frame(choices);
    },
  };
}
