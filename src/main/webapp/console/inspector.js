// The settings of one node or edge, or of the graph itself, as a form or as YAML.
import { bindText } from "../client/index.js";
import { without } from "../client/json.js";
import { api } from "./api.js";
import { fill, h, link, problem, reporting } from "./dom.js";
import { FieldTree } from "./field-tree.js";
import { namesIn } from "./labels.js";
import { leaves } from "./values.js";
import { unappliedYaml, yamlEditor } from "./yaml-editor.js";

const MOST_EDGES = 60;
const BLAME_MS = 600;
const OF_EDGES = { properties: { label: { type: "string" }, condition: { type: "string" } } };
const ENDS = ["source", "sourceHandle", "target", "targetHandle"];

/** Kept from one node to the next. */
let asYaml = false;

/**
 * @typedef {object} Opened a graph as its page has it
 * @property {string} id
 * @property {() => Graph} value
 * @property {import("./edits.js").Edits} [edits] present if it may be changed
 * @property {boolean} isHead
 * @property {Template[]} templates
 * @property {(text: string) => void} warn
 * @property {(choice: import("./canvas.js").Choice | undefined, reveal?: boolean) => void} choose
 */

/**
 * A form and its YAML, of which one is shown. The form is made again when fields come or go, but never under the caret.
 * @param {(signal: AbortSignal) => import("./field-tree.js").Subject} subjectFor
 * @param {(tree: FieldTree) => import("./dom.js").Child[]} layout
 * @param {AbortSignal} signal
 */
export function settingsPane(subjectFor, layout, signal) {
  const body = h("div");
  const unplaced = h("div");
  const toggle = h("button", { class: "quiet", click: () => build((asYaml = !yaml)) });
  const opened = new Set();
  let built = new AbortController();
  let shape = "";
  /** @type {FieldTree | undefined} */
  let tree;
  /** @type {ReturnType<typeof yamlEditor> | undefined} */
  let yaml;
  let subject = subjectFor(signal);
  /** @type {Map<string, import("./dom.js").Child>} */
  let notes = new Map();
  const shapeNow = () =>
    leaves(subject.read())
      .map(([path, value]) => path + typeof value)
      .join();

  /** @param {boolean} text */
  function build(text) {
    built.abort();
    subject = subjectFor(AbortSignal.any([signal, (built = new AbortController()).signal]));
    shape = shapeNow();
    [tree, yaml] = text ? [undefined, yamlEditor(subject)] : [new FieldTree(subject, opened), undefined];
    tree?.annotate(notes);
    fill(toggle, text ? "Form" : "YAML");
    fill(body, ...(tree ? layout(tree) : [yaml?.element]));
  }
  build(asYaml || unappliedYaml(subject.key) !== null);
  return {
    toggle,
    element: h("div", {}, unplaced, body),
    /** @param {{path: string, message: string}[]} problems */
    update(problems) {
      // An edit that is about to move the focus must not lose its target either.
      if (tree && shape !== shapeNow() && !body.matches(":focus-within, :hover")) build(false);
      void yaml?.update();
      fill(
        unplaced,
        (tree?.update(problems) ?? problems).map(({ message }) => problem(message)),
      );
    },
    /** @param {Map<string, import("./dom.js").Child>} next */
    annotate: (next) => tree?.annotate((notes = next)),
  };
}

/**
 * @param {Opened} graph
 * @param {import("./canvas.js").Choice} choice
 * @param {AbortSignal} signal
 */
export function inspector(graph, choice, signal) {
  const { kind, id } = choice;
  const { edits } = graph;
  /** @returns {any} */
  const entity = () => graph.value()[`${kind}s`].find((each) => each.id === id);
  const title = h("h2");
  const connections = h("ul", { class: "choices" });
  const notice = h("div");
  const template = () => graph.templates.find(({ name }) => name === entity().template);
  const pane = settingsPane(
    (built) => ({
      key: `${graph.id} ${kind} ${id}`,
      warn: graph.warn,
      read: () => without(entity() ?? {}, ["id"]),
      write: edits && ((value) => edits.replace(choice, value)),
      bind:
        edits && kind === "node"
          ? (element, path) => built.addEventListener("abort", bindText(edits.graph, element, id, path))
          : undefined,
    }),
    (tree) => {
      // React Flow and the tools that are built on it keep a node's settings in `data`.
      const settings = kind === "edge" ? [] : entity().config === undefined && entity().data ? ["data"] : ["config"];
      const first = kind === "edge" ? Object.keys(OF_EDGES.properties) : ["name"];
      return [
        tree.children([], { schema: kind === "edge" ? OF_EDGES : undefined, only: (key) => first.includes(key) }),
        kind === "node" && tree.children(settings, { schema: template()?.configSchema }),
        tree.fold([], "Other fields", () =>
          tree.children([], { only: (key) => ![...first, ...settings, ...ENDS].includes(key) }),
        ),
      ];
    },
    signal,
  );
  let blamed = 0;
  let timer = 0;

  async function blame() {
    const { fields } = await api.blame(graph.id, id, { signal }).catch(() => ({ fields: [] }));
    pane.annotate(
      new Map(
        fields.map(({ path, version, author, updatedAt }) => [
          path,
          h(
            "a",
            {
              href: link(`graphs/${graph.id}/history`, { to: version }),
              title: `Last changed ${new Date(updatedAt).toLocaleString()}`,
            },
            author.name,
            ` · v${version}`,
          ),
        ]),
      ),
    );
  }

  /** @type {unknown} */
  let listedEdges;
  return {
    element: h(
      "div",
      {},
      h(
        "div",
        { class: "title" },
        h("button", { class: "quiet", click: () => graph.choose(undefined) }, "← All nodes"),
        pane.toggle,
      ),
      title,
      h(
        "div",
        { class: "actions" },
        edits && kind === "node" && h("button", { click: reporting(notice, () => edits.connect(id)) }, "Connect"),
        edits && h("button", { click: reporting(notice, () => edits.remove(choice)) }, "Remove"),
        kind === "node" &&
          h("a", { class: "button", href: link(`graphs/${graph.id}/history`, { node: id }) }, "Its changes"),
      ),
      notice,
      pane.element,
      connections,
    ),
    exists: () => entity() !== undefined,
    /** @param {{path: string, message: string}[]} problems */
    update(problems) {
      const { nodes, edges, version } = graph.value();
      const names = namesIn(nodes);
      fill(
        title,
        kind === "node"
          ? [names.node(id), h("span", { class: "hint kind" }, template()?.title ?? names.type(entity()))]
          : names.edge(entity()),
      );
      pane.update(problems);
      const own =
        kind === "node" ? edges.filter((edge) => edge.source === id || edge.target === id).slice(0, MOST_EDGES) : [];
      const texts = own.map((edge) =>
        edge.source === id ? `Edge to ${names.node(edge.target)}` : `Edge from ${names.node(edge.source)}`,
      );
      if (listedEdges !== (listedEdges = own.map((edge, i) => edge.id + texts[i]).join()))
        fill(
          connections,
          own.map((edge, i) =>
            h("li", {}, h("button", { click: () => graph.choose({ kind: "edge", id: edge.id }, true) }, texts[i])),
          ),
        );
      if (kind === "node" && graph.isHead && blamed !== version) {
        clearTimeout(timer);
        timer = setTimeout(blame, blamed ? BLAME_MS : 0);
        blamed = version;
      }
    },
  };
}
