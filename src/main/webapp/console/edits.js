// The changes that the console can make to a graph that is open.
import { ask, count, h } from "./dom.js";
import { formatOf, namesIn } from "./labels.js";
import { spreadOf } from "./layout.js";

/** @import {Graph as LiveGraph} from "graphkeep" */

/** The handles that each tool gives an ordinary connection. @type {Record<string, string[] | undefined>} */
const HANDLES = { n8n: ["main:0", "main:0"], "node-red": ["0", ""], dify: ["source", "target"] };

/** Beyond this, writing a position into every node would drown the one that was moved. */
const MOST_PINNED = 250;

let lists = 0;

/**
 * A text field that offers some values.
 * @param {string} label
 * @param {string[]} offered
 * @param {Record<string, string | boolean>} attributes
 */
function suggesting(label, offered, attributes) {
  const list = h(
    "datalist",
    { id: `offered-${lists++}` },
    [...new Set(offered)].map((value) => h("option", { value })),
  );
  const input = h("input", { list: list.id, autocomplete: "off", ...attributes });
  return { input, element: h("label", {}, label, input, list) };
}

export class Edits {
  /**
   * @param {LiveGraph} graph
   * @param {Template[]} templates
   * @param {ReturnType<typeof import("./canvas.js").canvas>} drawing
   */
  constructor(graph, templates, drawing) {
    this.graph = graph;
    this.templates = templates;
    this.drawing = drawing;
  }

  /**
   * Replaces a node or an edge, or with null removes it.
   * @param {import("./canvas.js").Choice} choice
   * @param {object | null} next
   */
  replace({ kind, id }, next) {
    const { value } = this.graph;
    /** @type {{id: string}[]} */
    const all = value[`${kind}s`];
    // An edge's id follows from its ends.
    this.graph.set({
      ...value,
      [`${kind}s`]: all.flatMap((each) =>
        each.id !== id ? [each] : next ? [{ ...next, id: kind === "node" ? id : undefined }] : [],
      ),
    });
  }

  /**
   * Asks first if other nodes would go with it.
   * @param {import("./canvas.js").Choice} choice
   */
  async remove(choice) {
    const { nodes } = this.graph.value;
    const members = nodes.filter(({ parentId }) => choice.kind === "node" && parentId === choice.id).length;
    if (
      members === 0 ||
      (await ask(
        `Remove ${namesIn(nodes).node(choice.id)}?`,
        "Remove",
        h("p", {}, `This also removes the ${count(members, "node")} in it.`),
      ))
    )
      this.replace(choice, null);
  }

  /** The nodes, with those that were laid out keeping their places once any node has been put somewhere by hand. */
  #pinned(/** @type {string[]} */ moving = []) {
    const { nodes } = this.graph.value;
    const { laidOut } = this.drawing;
    const all = laidOut.size <= MOST_PINNED && formatOf(this.graph.value) === "native";
    return nodes.map((node) => {
      const point = !node.position && (all || moving.includes(node.id)) && laidOut.get(node.id);
      return point ? { ...node, position: { x: Math.round(point.x), y: Math.round(point.y) } } : node;
    });
  }

  /**
   * @param {string[]} ids
   * @param {Point} by on the drawing
   */
  move(ids, by) {
    const { value } = this.graph;
    const spread = spreadOf(value.nodes);
    // Node-RED takes a node with a position for a part of the flow, so its configuration nodes get none.
    const nodes = this.#pinned(formatOf(value) === "node-red" ? [] : ids);
    const carried = (/** @type {GraphNode} */ node) =>
      (node.reactFlowOriginal || node.graphkeepFile?.relative) && ids.includes(node.parentId ?? "");
    this.graph.set({
      ...value,
      nodes: nodes.map((node) =>
        ids.includes(node.id) && node.position && !carried(node)
          ? {
              ...node,
              position: {
                ...node.position,
                x: Math.round(node.position.x + by.x / spread.x),
                y: Math.round(node.position.y + by.y / spread.y),
              },
            }
          : node,
      ),
    });
  }

  /** Asks for a new node, and resolves to its id. */
  async addNode() {
    const inUse = this.graph.value.nodes.map((node) => node.template).sort();
    const template = suggesting(
      "Template",
      this.templates.length > 0 ? this.templates.map(({ name }) => name) : inUse,
      { required: true },
    );
    const name = h("input", { required: true });
    if (!(await ask("Add a node", "Add", h("label", {}, "Name", name), template.element))) return undefined;
    const { value } = this.graph;
    const format = formatOf(value);
    const { sheet, point } = this.drawing.place();
    const spread = spreadOf(value.nodes);
    const schema = this.templates.find((each) => each.name === template.input.value)?.configSchema;
    const defaults = Object.entries(schema?.properties ?? {}).filter(([, field]) => field.default !== undefined);
    const id = freeId(value.nodes, format, name.value);
    const node = {
      id,
      template: template.input.value,
      name: name.value,
      position: { x: Math.round(point.x / spread.x), y: Math.round(point.y / spread.y) },
      config: Object.fromEntries(defaults.map(([key, field]) => [key, field.default])),
      ...(sheet && { parentId: sheet }),
      ...(format === "node-red" && { outputs: 1 }),
    };
    this.graph.set({ ...value, nodes: [...this.#pinned(), node] });
    return id;
  }

  /**
   * Asks for an edge from a node.
   * @param {string} source
   * @param {string} [target]
   */
  async connect(source, target) {
    const { nodes, edges } = this.graph.value;
    const names = namesIn(nodes);
    const usual = HANDLES[formatOf(this.graph.value)];
    /** @type {(id: string, end: "source" | "target") => string[]} */
    const ports = (id, end) => {
      const node = nodes.find((each) => each.id === id);
      const slots = node?.[end === "source" ? "outputs" : "inputs"];
      return (
        this.templates.find(({ name }) => name === node?.template)?.[`${end}Ports`] ?? [
          ...(usual ? [usual[end === "source" ? 0 : 1]] : []),
          ...(Array.isArray(slots) ? slots.map((slot) => String(slot.name)) : []),
          ...edges.filter((edge) => edge[end] === id).map((edge) => edge[`${end}Handle`] ?? ""),
        ]
      );
    };
    /** @type {HTMLSelectElement} */
    const to = h(
      "select",
      { required: true, change: () => offerInputs() },
      target === undefined && h("option", { value: "" }),
      nodes
        .filter((node) => node.template !== "subgraph" || node.id === target)
        .map((node) => h("option", { value: node.id, selected: node.id === target }, names.node(node.id))),
    );
    const output = suggesting("From the output", ports(source, "source"), { value: ports(source, "source")[0] ?? "" });
    const inputs = h("div");
    const offerInputs = () =>
      inputs.replaceChildren(
        suggesting("To the input", ports(to.value, "target"), { value: ports(to.value, "target")[0] ?? "" }).element,
      );
    offerInputs();
    if (
      !(await ask(
        `Connect ${names.node(source)}`,
        "Connect",
        h("label", {}, "To the node", to),
        output.element,
        inputs,
      ))
    )
      return;
    const edge = {
      source,
      sourceHandle: output.input.value,
      target: to.value,
      targetHandle: inputs.querySelector("input")?.value,
    };
    this.graph.set({ ...this.graph.value, edges: [...this.graph.value.edges, edge] });
  }
}

/**
 * An id that reads as the name, since it also names the node's file. ComfyUI needs a number.
 * @param {GraphNode[]} nodes
 * @param {string} format
 * @param {string} name
 */
function freeId(nodes, format, name) {
  if (format === "comfyui")
    return String(nodes.reduce((most, { id }) => Math.max(most, Number(id.replace(/.*\//, "")) || 0), 0) + 1);
  const stem =
    name
      .toLowerCase()
      .replace(/[^\p{L}\p{N}]+/gu, "-")
      .replace(/^-|-$/g, "")
      .slice(0, 40) || "node";
  const taken = new Set(nodes.map(({ id }) => id));
  let id = stem;
  for (let n = 2; taken.has(id); n++) id = `${stem}-${n}`;
  return id;
}
