// Paste a document, and see the edges that it would take in the active version.
import { api } from "./api.js";
import { canvas } from "./canvas.js";
import { badge, fill, h, problem, remember, reporting } from "./dom.js";
import { frame } from "./frame.js";
import { namesIn } from "./labels.js";

/** @param {Visit} visit */
export async function routingPage({ id, query, signal }) {
  const listed = await api.standing(id, { signal });
  if (listed.activeVersion === null)
    return frame(listed, "/routing", {}, problem("This graph has only drafts. Publish a version to route by it."))
      .element;
  /** @type {Graph} */
  const graph = await api.get(id, { version: "active", signal });
  const first = query.get("node") ?? (graph.edges.find((edge) => edge.condition) ?? graph.edges[0])?.source;
  const names = namesIn(graph.nodes);
  const node = h(
    "select",
    {},
    graph.nodes.map((each) => h("option", { value: each.id, selected: each.id === first }, names.node(each.id))),
  );
  const pasted = h("textarea", { rows: 8, spellcheck: "false" }, "{}");
  const metadata = h("textarea", { rows: 2, spellcheck: "false" }, "{}");
  const result = h("div", { role: "status" });

  const route = reporting(result, async () => {
    remember({ node: node.value });
    // Joined as text, so that numbers reach the server exactly as they were pasted.
    const body = `{"document": ${pasted.value || "{}"},\n"metadata": ${metadata.value || "{}"}, "node": ${JSON.stringify(node.value)}}`;
    /** @type {{next: {edge: string, node: string, topic: string}[], errors?: {reason: string, message: string}[]}} */
    const { next, errors = [] } = await api.call(`graphs/${id}/route`, { body, signal });
    drawing.highlight([
      { kind: "node", id: node.value },
      ...next.flatMap(
        (step) =>
          /** @type {const} */ ([
            { kind: "edge", id: step.edge },
            { kind: "node", id: step.node },
          ]),
      ),
    ]);
    fill(
      result,
      h("h2", {}, next.length > 0 ? "It goes to" : "It takes no edge"),
      next.map((step) =>
        h("p", {}, h("strong", {}, names.node(step.node)), h("br"), h("code", { class: "hint" }, step.topic)),
      ),
      errors.map((error) => h("p", {}, badge(`dead letter: ${error.reason}`, "removed"), h("br"), error.message)),
    );
  });
  const drawing = canvas(signal, (choice) => {
    if (choice?.kind !== "node") return;
    node.value = choice.id;
    void route();
  });
  drawing.draw(graph);

  return frame(
    listed,
    "/routing",
    { version: graph.version },
    drawing.element,
    h(
      "aside",
      { "aria-label": "Try a document" },
      h("label", {}, "From node", node),
      h("label", {}, "Document", pasted),
      h("label", {}, "Metadata", metadata),
      h("button", { class: "primary", click: route }, "Route"),
      result,
    ),
  ).element;
}
