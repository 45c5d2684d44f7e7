// Says how saving goes, who else is here, and what to do about an edit that was refused.
import { offerAccess } from "./access.js";
import { badge, fill, h } from "./dom.js";
import { namesIn } from "./labels.js";
import { show } from "./values.js";

/**
 * @param {import("graphkeep").Graph} graph
 * @param {import("./inspector.js").Opened["choose"]} choose
 */
export function saveStatus(graph, choose) {
  const status = h("span", { role: "status" });
  const people = h("span", { "aria-label": "Also here" });
  const banner = h("div", { class: "banner" });
  let said = "";

  /** @param {import("graphkeep").Rejection} edit */
  function rejection({ subject, id, reason, held, after }) {
    const names = namesIn(graph.value.nodes);
    const edge = subject === "edge" && graph.value.edges.find((each) => each.id === id);
    const name = subject === "node" ? names.node(id) : edge ? names.edge(edge) : `${subject} ${id}`;
    return h(
      "div",
      {},
      `${name} is not saved: ${reason} `,
      held &&
        (subject === "node" || subject === "edge") &&
        h("button", { click: () => choose({ kind: subject, id }, true) }, "Show"),
      !held && after !== undefined && h("details", {}, h("summary", {}, "What you had"), h("pre", {}, show(after))),
    );
  }

  function update() {
    const { error, rejected, others } = graph;
    const [text, kind] = {
      saved: ["● up to date", ""],
      saving: ["◐ saving", ""],
      offline: ["○ offline; edits are kept here", "changed"],
      error: ["○ not saved", "removed"],
    }[graph.status];
    fill(status, badge(error?.status === 401 ? "○ signed out" : text, kind));
    fill(
      people,
      others.slice(0, 6).map(({ author }) => badge(author.name, "changed person")),
    );
    if (
      said ===
      (said = JSON.stringify([
        graph.status === "error" && error?.message,
        rejected.map(({ id, reason }) => id + reason),
      ]))
    )
      return;
    const box = h(
      "div",
      { class: "problem", role: "alert" },
      rejected.length > 0
        ? [...rejected.map(rejection), h("button", { click: () => graph.dismiss() }, "Discard these edits")]
        : `${error?.message} `,
    );
    if (error?.status === 401) void offerAccess(false).then((button) => box.append(button));
    fill(banner, graph.status === "error" && box);
  }
  return { badges: [status, people], banner, update };
}
