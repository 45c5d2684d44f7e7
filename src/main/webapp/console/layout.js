// Where nodes are drawn: at their saved positions, or laid out when they have none.

/** Dagre takes seconds beyond this many nodes. */
const MOST_FOR_DAGRE = 250;
const COLUMN = 230;
const ROW = 90;

/**
 * The position of every node that is not a group with members.
 * @param {GraphNode[]} nodes
 * @param {GraphEdge[]} edges
 * @returns {Map<string, Point>}
 */
export function positions(nodes, edges) {
  const byId = new Map(nodes.map((node) => [node.id, node]));
  const groups = new Set(nodes.map((node) => node.parentId));
  const leaves = nodes.filter((node) => !groups.has(node.id));
  const placed = new Map(leaves.filter(hasPosition).map((node) => [node.id, absolute(node, byId)]));
  // Node-RED's own nodes, which count their outputs, are much smaller than ours.
  if (nodes.some((node) => typeof node.outputs === "number" && "graphkeepOrder" in node))
    placed.forEach((point, id) => placed.set(id, { x: point.x * 1.8, y: point.y * 1.5 }));
  stackSheets(placed, byId);
  const loose = leaves.filter((node) => !placed.has(node.id));
  const ids = new Set(loose.map((node) => node.id));
  const links = edges.filter((edge) => ids.has(edge.source) && ids.has(edge.target));
  const below = [...placed.values()].reduce((lowest, point) => Math.max(lowest, point.y + 2 * ROW), 0);
  const layout =
    loose.length > MOST_FOR_DAGRE || links.length * 2 < loose.length ? grid(loose, links) : layered(loose, links);
  layout.forEach((point, id) => placed.set(id, { x: point.x, y: point.y + below }));
  return placed;
}

/**
 * An imported tab or subgraph definition has coordinates of its own, so each is moved below the one before.
 * @param {Map<string, Point>} placed
 * @param {Map<string, GraphNode>} byId
 */
function stackSheets(placed, byId) {
  /** @type {Map<string, Point[]>} */
  const sheets = new Map([["", []]]);
  for (const [id, point] of placed) {
    let sheet = byId.get(id);
    while (sheet && hasPosition(sheet)) sheet = byId.get(sheet.parentId ?? "");
    const key = sheet && "graphkeepOrder" in sheet ? sheet.id : "";
    if (!sheets.get(key)?.push(point)) sheets.set(key, [point]);
  }
  let bottom = -Infinity;
  for (const points of sheets.values()) {
    const shift = Math.max(0, bottom + 2 * ROW - points.reduce((top, point) => Math.min(top, point.y), Infinity));
    for (const point of points) bottom = Math.max(bottom, (point.y += shift));
  }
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
