// The list of conversations, and one conversation's tree beside the transcript of a path through it.
import { all, api } from "./api.js";
import { canvas } from "./canvas.js";
import { badge, count, fill, h, link, remember, reporting, time } from "./dom.js";
import { searchable } from "./lists.js";
import { show } from "./values.js";

const MOST_MESSAGES = 200;
const MOST_DRAWN = 1000;

/** @param {Visit} visit */
export async function conversationsPage({ query, signal }) {
  /** @type {{id: string, systemPrompt?: string, tags?: string[], nodeCount: number, updatedAt: string}[]} */
  const roots = await all(api.conversations.list, signal);
  return h(
    "section",
    { class: "page" },
    h("div", { class: "title" }, h("h1", {}, "Conversations")),
    roots.length > 0
      ? searchable(
          "conversation",
          roots,
          query,
          (root) => `${root.id} ${root.systemPrompt} ${root.tags}`,
          ["Conversation", "System prompt", "Messages", "Updated"],
          (root) => [
            [
              h("a", { href: link(`conversations/${root.id}`) }, root.id),
              ...(root.tags ?? []).map((tag) => badge(tag)),
            ],
            root.systemPrompt?.slice(0, 120),
            root.nodeCount.toLocaleString(),
            time(root.updatedAt),
          ],
        )
      : h(
          "div",
          { class: "empty" },
          h("h2", {}, "No conversations yet"),
          h("p", {}, "Create one through the API, or run ", h("code", {}, "bin/graphkeep import --format loom"), "."),
        ),
  );
}

/** @param {Visit} visit */
export async function conversationPage({ id, query, signal }) {
  const root = await api.conversations.get(id, { signal });
  const transcript = h("div", { class: "transcript" });
  const size = h("span");
  const drawing = canvas(signal, (choice) => choice?.kind === "node" && choose(choice.id));
  /** @type {Map<string, TreeLink>} */
  let links = new Map();
  let chosen = query.get("node") ?? id;

  /** @param {string} node */
  function choose(node) {
    chosen = node;
    remember({ node });
    return reporting(transcript, draw)();
  }

  /** Shows the path through the chosen node, and on along the newest children. */
  async function draw() {
    let leaf = /** @type {TreeLink} */ (links.get(chosen) ?? links.get(id));
    while (leaf.childIds.length > 0)
      leaf = /** @type {TreeLink} */ (links.get(leaf.childIds[leaf.childIds.length - 1]));
    /** @type {string[]} */
    const path = [];
    for (let at = links.get(leaf.id); at && path.length <= MOST_MESSAGES; at = links.get(at.parentId ?? ""))
      path.unshift(at.id);
    drawing.draw(arranged(links, path[0]));
    drawing.highlight(
      path.flatMap(
        (node) =>
          /** @type {const} */ ([
            { kind: "node", id: node },
            { kind: "edge", id: node },
          ]),
      ),
    );
    const { messages, ids } = await api.conversations.path(id, { from: path[0], to: leaf.id, signal });
    fill(
      transcript,
      path[0] === id
        ? root.systemPrompt && bubble("system", [root.systemPrompt])
        : h("p", { class: "hint" }, "Earlier messages are not shown."),
      ids.map((/** @type {string} */ node, /** @type {number} */ index) => {
        const siblings = links.get(links.get(node)?.parentId ?? "")?.childIds ?? [];
        return bubble(
          messages[index].role,
          messages[index].content.map(block),
          siblings.length > 1 &&
            siblings.slice(0, 20).map((sibling, place) =>
              h(
                "button",
                {
                  "aria-label": `Branch ${place + 1}`,
                  "aria-pressed": String(sibling === node),
                  click: () => choose(sibling),
                },
                place + 1,
              ),
            ),
        );
      }),
    );
  }

  async function refresh() {
    /** @type {{nodes: TreeLink[]}} */
    const { nodes } = await api.conversations.structure(id, { excerpts: true, signal });
    links = new Map(nodes.map((node) => [node.id, node]));
    fill(size, badge(count(nodes.length - 1, "message")));
    await draw();
  }

  await refresh();
  api.watch(id, { after: root.version, signal, onChange: reporting(transcript, refresh) });
  return h(
    "section",
    { class: "workspace" },
    h("div", { class: "bar" }, h("h1", {}, id), size),
    h(
      "div",
      { class: "panes" },
      drawing.element,
      h("aside", { class: "wide", "aria-label": "Transcript" }, transcript),
    ),
  );
}

/** @param {{type: string, text?: string, name?: string, parameters?: unknown}} content */
function block(content) {
  return content.type === "text"
    ? h("p", {}, content.text)
    : h("pre", {}, `${content.name}(${show(content.parameters)})`);
}

/**
 * @param {string} role
 * @param {(Node | string)[]} content
 * @param {import("./dom.js").Child} [branches]
 */
function bubble(role, content, branches) {
  return h(
    "article",
    { class: role === "user" ? "bubble user" : "bubble" },
    h("header", {}, h("strong", {}, role), branches),
    content,
  );
}

/**
 * The tree below a node, drawn downwards, with a new column for each branch.
 * @param {Map<string, TreeLink>} links
 * @param {string} top
 */
function arranged(links, top) {
  /** @type {GraphNode[]} */
  const nodes = [];
  /** @type {GraphEdge[]} */
  const edges = [];
  let column = 0;
  for (const stack = [{ id: top, depth: 0 }]; stack.length > 0 && nodes.length < MOST_DRAWN;) {
    const { id, depth } = /** @type {{id: string, depth: number}} */ (stack.pop());
    const { role, excerpt, parentId, childIds } = /** @type {TreeLink} */ (links.get(id));
    nodes.push({
      id,
      name: excerpt || role,
      template: role,
      position: { x: column * 200, y: depth * 95 },
    });
    if (depth > 0 && parentId) edges.push({ id, source: parentId, target: id });
    childIds.toReversed().forEach((child) => stack.push({ id: child, depth: depth + 1 }));
    column += childIds.length === 0 ? 1 : 0;
  }
  return { nodes, edges };
}
