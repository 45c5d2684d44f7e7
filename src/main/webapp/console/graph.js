// One graph, drawn and kept up to date, with an inspector.
import { api } from "./api.js";
import { canvas, labelOf } from "./canvas.js";
import { badge, count, fill, h, remember, reporting, time } from "./dom.js";
import { frame, versionBadges } from "./frame.js";
import { fields } from "./values.js";

const MOST_LISTED = 60;

/** @param {Visit} visit */
export async function graphPage({ id, query, signal }) {
  const read = () =>
    Promise.all([
      api.standing(id, { signal }),
      api.get(id, { version: /** @type {any} */ (query.get("version") ?? undefined), signal }),
    ]);
  /** @type {[Listed, Graph]} */
  let [listed, graph] = await read();
  /** @type {import("./canvas.js").Choice | undefined} */
  let choice = /** @type {const} */ (["node", "edge"])
    .map((kind) => ({ kind, id: query.get(kind) ?? "" }))
    .find((each) => each.id);

  const versions = h("span");
  const live = h("span", { role: "status" });
  const details = h("div");
  const search = h("input", {
    type: "search",
    "aria-label": "Find a node",
    placeholder: "Find a node ( / )",
    input: () => choose(undefined),
  });
  const drawing = canvas(signal, choose);

  /** @param {import("./canvas.js").Choice | undefined} next */
  function choose(next, reveal = false) {
    choice = next;
    remember({ node: undefined, edge: undefined, ...(next && { [next.kind]: next.id }) });
    inspect(reveal);
    if (reveal) details.querySelector("button")?.focus();
  }

  /**
   * @param {"node" | "edge"} kind
   * @param {string} target
   * @param {import("./dom.js").Child[]} content
   */
  const item = (kind, target, ...content) =>
    h("li", {}, h("button", { click: () => choose({ kind, id: target }, true) }, ...content));

  function inspect(reveal = false) {
    drawing.highlight(choice ? [choice] : [], reveal);
    const node = choice?.kind === "node" && graph.nodes.find((each) => each.id === choice?.id);
    const edge = choice?.kind === "edge" && graph.edges.find((each) => each.id === choice?.id);
    if (!node && !edge) return overview();
    const name = (/** @type {string} */ other) =>
      labelOf(graph.nodes.find((each) => each.id === other) ?? { id: other, template: "" });
    return fill(
      details,
      h("button", { class: "quiet", click: () => choose(undefined) }, "← All nodes"),
      h("h2", {}, node ? labelOf(node) : "Edge"),
      fields(node || edge),
      node &&
        h(
          "ul",
          { class: "choices" },
          graph.edges
            .filter((each) => each.source === node.id || each.target === node.id)
            .slice(0, MOST_LISTED)
            .map((each) =>
              item(
                "edge",
                each.id,
                each.source === node.id ? `Edge to ${name(each.target)}` : `Edge from ${name(each.source)}`,
              ),
            ),
        ),
    );
  }

  function overview() {
    const found = graph.nodes.filter((node) =>
      `${labelOf(node)} ${node.id} ${node.template}`.toLowerCase().includes(search.value.toLowerCase()),
    );
    return fill(
      details,
      h(
        "p",
        { class: "hint" },
        `${count(graph.nodes.length, "node")}, ${count(graph.edges.length, "edge")} · `,
        time(graph.updatedAt ?? ""),
      ),
      h(
        "ul",
        { class: "choices" },
        found
          .slice(0, MOST_LISTED)
          .map((node) =>
            item("node", node.id, h("span", {}, labelOf(node)), h("span", { class: "hint" }, node.template)),
          ),
      ),
      found.length > MOST_LISTED && h("p", { class: "hint" }, `Search to see the other ${found.length - MOST_LISTED}.`),
      graph.variables.length > 0 && [
        h("h2", {}, "Variables"),
        fields(Object.fromEntries(graph.variables.map(({ key, value }) => [key, value]))),
      ],
    );
  }

  function draw() {
    fill(versions, versionBadges(graph.version, listed.activeVersion));
    drawing.draw(graph);
    inspect();
  }

  draw();
  if (!query.has("version")) {
    api.watch(id, {
      after: graph.version,
      signal,
      onChange: reporting(details, async () => {
        [listed, graph] = await read();
        draw();
      }),
      onContact: (problem) => fill(live, problem ? badge("○ not live", "removed") : badge("● live")),
    });
  }
  return frame(
    listed,
    "",
    [versions, live],
    drawing.element,
    h("aside", { "aria-label": "Inspector" }, search, details),
  );
}
