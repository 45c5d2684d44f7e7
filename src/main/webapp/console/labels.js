// What a person calls a node or an edge, in the words of the tool that it came from.

const USUAL_HANDLE = /^(|0|main:0|source|target|in|out|\$self|#.*)$/;

/** Controls that would turn the text beside a name around. */
const DIRECTION = /[\u202a-\u202e\u2066-\u2069]/g;

/** @param {unknown[]} candidates */
function firstText(...candidates) {
  return /** @type {string | undefined} */ (
    candidates.find((text) => typeof text === "string" && text.trim())
  )?.replace(DIRECTION, "");
}

/** @param {GraphNode} node */
function ownName({ name, label, config, data }) {
  return firstText(name, config?.title, data?.label, data?.node?.display_name, data?.title, config?.name, label);
}

/**
 * @param {string} text
 * @param {number} length
 */
export function short(text, length) {
  const letters = [...text.replace(/\s+/g, " ")];
  return letters.length > length ? `${letters.slice(0, length - 1).join("")}…` : letters.join("");
}

/**
 * Names for the parts of a graph. Of two nodes with one id, the later counts.
 * @param {GraphNode[]} nodes
 */
export function namesIn(nodes) {
  const byId = new Map(nodes.map((node) => [node.id, node]));

  /** @param {GraphNode} node */
  function type(node) {
    const definition = byId.get(node.template.replace(/^subflow:/, ""));
    if (definition?.template === "subgraph") return ownName(definition) ?? "subgraph";
    // Langflow and Flowise give every node one template, and n8n's start with the name of their package.
    if (node.template === "subgraph" || /^(generic|custom)Node$/.test(node.template))
      return firstText(node.data?.type, node.type) ?? node.template;
    return firstText(node.template.replace(/^.*n8n-nodes-[\w-]+\./, "")) ?? "";
  }

  /** @param {string} id */
  function node(id) {
    const found = byId.get(id);
    // A generated id says nothing, so the type stands in for it.
    const generated = /^([0-9a-f.-]{13,}|(.*\/)?\d+|[0-9a-f.]{8,}\/.*)$/.test(id);
    const name = (found && (ownName(found) ?? (generated ? type(found) : undefined))) ?? firstText(id) ?? id;
    // A comment in Node-RED has its whole text as its name.
    return name.length > 80 ? short(name, 80) : name;
  }

  /** @param {GraphEdge} edge */
  const edge = ({ source, target }) => `${node(source)} → ${node(target)}`;
  return { node, edge, type };
}

/**
 * What is written along an edge: its label, its condition, or the output that it leaves by.
 * @param {GraphEdge} edge
 */
export function edgeLabel({ label, data, condition, sourceHandle }) {
  const handle = sourceHandle ?? "";
  // Langflow keeps a whole object in a handle.
  const output = USUAL_HANDLE.test(handle) || handle.length > 40 ? "" : handle.replace(/^main:|:0$/, "");
  return (
    firstText(
      label,
      data?.label,
      condition?.replace?.(/\bdocument\./g, ""),
      /^\d+$/.test(output) ? `output ${Number(output) + 1}` : output,
    ) ?? ""
  );
}

/**
 * The format of the file that a graph came from.
 * @param {Pick<Graph, "attributes">} graph
 * @returns {string}
 */
export function formatOf({ attributes = {} }) {
  return (
    attributes.graphkeepFile?.format ??
    (attributes.reactFlowOriginal ? "react-flow" : attributes.pipelineOriginal ? "pipeline" : "native")
  );
}
