// Where nodes are drawn: at their saved positions, or laid out when they have none.

/** Dagre takes seconds beyond this many nodes. */
const MOST_FOR_DAGRE = 250;
const COLUMN = 230;
const ROW = 90;

/**
 * The position of every node that is not a group with members.
 * @param {GraphNode[]} nodes
 * @param {GraphEdge[]} edges
 * @param {Map<string, Point>} laidOut where nodes with no position were put before. They stay there, and new ones are added.
 * @returns {Map<string, Point>}
 */
export function positions(nodes, edges, laidOut) {
  const byId = new Map(nodes.map((node) => [node.id, node]));
  const groups = new Set(nodes.map((node) => node.parentId));
  const leaves = nodes.filter((node) => !groups.has(node.id));
  const placed = new Map(leaves.filter(hasPosition).map((node) => [node.id, absolute(node, byId)]));
  const spread = spreadOf(nodes);
  placed.forEach((point, id) => placed.set(id, { x: point.x * spread.x, y: point.y * spread.y }));
  for (const { id } of leaves) {
    const earlier = laidOut.get(id);
    if (earlier && !placed.has(id)) placed.set(id, { ...earlier });
  }
  const loose = leaves.filter((node) => !placed.has(node.id));
  const ids = new Set(loose.map((node) => node.id));
  const links = edges.filter((edge) => ids.has(edge.source) && ids.has(edge.target));
  const below = [...placed.values()].reduce((lowest, point) => Math.max(lowest, point.y + 2 * ROW), 0);
  const layout =
    loose.length > MOST_FOR_DAGRE || links.length * 2 < loose.length ? grid(loose, links) : layered(loose, links);
  layout.forEach(({ x, y }, id) => [placed, laidOut].forEach((points) => points.set(id, { x, y: y + below })));
  return placed;
}

/**
 * How much further apart nodes are drawn than their positions say. Node-RED's nodes, which count their outputs, and n8n's,
 * which have a type's version, are smaller than ours.
 * @param {GraphNode[]} nodes
 */
export function spreadOf(nodes) {
  const imported = nodes.filter((node) => "graphkeepOrder" in node);
  if (imported.some((node) => typeof node.outputs === "number")) return { x: 1.4, y: 1.5 };
  return imported.some((node) => "typeVersion" in node) ? { x: 1.4, y: 1.4 } : { x: 1, y: 1 };
}

/** @param {GraphNode} node */
function hasPosition(node) {
  return Number.isFinite(node.position?.x) && Number.isFinite(node.position?.y);
}

/**
 * React Flow and Dify keep a member's position relative to its group.
 * @param {GraphNode} node
 * @param {Map<string, GraphNode>} byId
 */
function absolute(node, byId) {
  const point = { x: 0, y: 0 };
  for (
    let at = byId.get(node.id);
    at && hasPosition(at);
    at = at.reactFlowOriginal || at.graphkeepFile?.relative ? byId.get(at.parentId ?? "") : undefined
  ) {
    point.x += at.position?.x ?? 0;
    point.y += at.position?.y ?? 0;
  }
  return point;
}

/**
 * @param {GraphNode[]} nodes
 * @param {GraphEdge[]} edges
 * @returns {Map<string, Point>}
 */
function layered(nodes, edges) {
  // Dagre keeps ids as the keys of plain objects, where "__proto__" would be lost.
  const layout = new dagre.graphlib.Graph({ compound: true }).setGraph({ rankdir: "LR", nodesep: 36, ranksep: 80 });
  for (const node of nodes) {
    layout.setNode(`n${node.id}`, { width: 170, height: 48 });
    if (node.parentId) layout.setNode(`g${node.parentId}`, {}).setParent(`n${node.id}`, `g${node.parentId}`);
  }
  edges.forEach((edge) => layout.setEdge(`n${edge.source}`, `n${edge.target}`, {}));
  if (nodes.length > 0) dagre.layout(layout);
  return new Map(nodes.map((node) => [node.id, layout.node(`n${node.id}`)]));
}

/**
 * Rows in the order of a walk along the edges, which keeps neighbours and the members of a group near each other.
 * @param {GraphNode[]} nodes
 * @param {GraphEdge[]} edges
 * @returns {Map<string, Point>}
 */
function grid(nodes, edges) {
  const leaving = Map.groupBy(edges, (edge) => edge.source);
  const groupOf = new Map(nodes.map((node) => [node.id, node.parentId ?? ""]));
  /** @type {Set<string>} */
  const order = new Set();
  for (const stack = nodes.map((node) => node.id).reverse(); stack.length > 0;) {
    const id = /** @type {string} */ (stack.pop());
    if (!order.has(id)) leaving.get(id)?.forEach((edge) => stack.push(edge.target));
    order.add(id);
  }
  const width = Math.ceil(Math.sqrt(nodes.length * 0.7));
  const points = new Map();
  let top = 0;
  for (const members of Map.groupBy(order, (id) => groupOf.get(id)).values()) {
    members.forEach((id, index) =>
      points.set(id, { x: (index % width) * COLUMN, y: top + Math.floor(index / width) * ROW }),
    );
    top += (Math.ceil(members.length / width) + 0.5) * ROW;
  }
  return points;
}
