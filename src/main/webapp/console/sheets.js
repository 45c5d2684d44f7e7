// A Node-RED tab or subflow, or a ComfyUI subgraph, has coordinates of its own, and so is drawn by itself.

/** @param {GraphNode} node */
function isSheet(node) {
  return (
    node.template === "subgraph" &&
    !node.position &&
    "graphkeepOrder" in node &&
    !node.parentId &&
    !node.reactFlowOriginal &&
    node.type !== "group"
  );
}

/**
 * The sheets in the order of their file, tabs first, and the one that each node is on. The sheet "" has all the rest.
 * @param {GraphNode[]} nodes
 */
export function sheetsOf(nodes) {
  const byId = new Map(nodes.map((node) => [node.id, node]));
  /** @type {Map<string, string>} */
  const sheetOf = new Map();
  for (const node of nodes) {
    let top = node;
    // The two sides of a diff may form a cycle of parents.
    for (let depth = 0; depth < 100 && byId.has(top.parentId ?? ""); depth++)
      top = /** @type {GraphNode} */ (byId.get(top.parentId ?? ""));
    sheetOf.set(node.id, isSheet(top) ? top.id : "");
  }
  const own = nodes.filter(isSheet).sort((a, b) => a.graphkeepOrder - b.graphkeepOrder);
  const ids = (/** @type {boolean} */ tabs) =>
    own.filter((node) => (node.type === "tab") === tabs).map((node) => node.id);
  const rest = own.length === 0 || [...sheetOf.values()].includes("") ? [""] : [];
  return { ids: [...ids(true), ...rest, ...ids(false)], sheetOf, hasTabs: ids(true).length > 0 };
}
