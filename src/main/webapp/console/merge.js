// A graph's forks and its parent, and merging one of them into it.
import { all, api, may } from "./api.js";
import { ask, h, link, reporting, table, time } from "./dom.js";
import { frame } from "./frame.js";
import { AS_DRAFT } from "./graph-actions.js";
import { reviewAndSave } from "./review.js";

/** @param {Visit} visit */
export async function mergePage({ id, signal }) {
  /** @type {[Listed, Listed[]]} */
  const [listed, graphs] = await Promise.all([api.standing(id, { signal }), all(api.list, signal)]);
  const related = graphs.filter((graph) => graph.forkedFrom?.graph === id || graph.id === listed.forkedFrom?.graph);
  const outcome = h("div");

  const fork = async () => {
    const name = h("input", { required: true, value: `${id}-draft` });
    if (!(await ask(`Fork version ${listed.version}`, "Fork", h("label", {}, "The fork's id", name)))) return;
    await api.fork(id, { id: name.value, version: listed.version }, { activate: false });
    location.hash = link(`graphs/${name.value}`);
  };

  /** @param {string} from */
  async function merge(from) {
    const version = await reviewAndSave({
      id,
      title: `Merge ${from} into ${id}?`,
      action: "Merge",
      note: AS_DRAFT,
      sides: { ours: id, theirs: from },
      send: (options, resolutions) => api.merge(id, { from, resolutions }, { ...options, activate: false }),
    });
    if (version !== undefined) location.hash = link(`graphs/${id}/history`, { to: version });
  }

  return frame(
    listed,
    "/branches",
    {},
    h(
      "div",
      { class: "page" },
      h(
        "div",
        { class: "title" },
        h("h2", {}, "Branches"),
        may("drafter") && h("button", { click: reporting(outcome, fork) }, "Fork this graph"),
      ),
      related.length === 0
        ? h(
            "p",
            { class: "empty" },
            "This graph has no forks. A fork is a copy that you can edit freely and merge back.",
          )
        : h(
            "div",
            { class: "card" },
            table(
              ["Graph", "Relation", "Version", "Updated", ""],
              related.map((graph) => [
                h("a", { href: link(`graphs/${graph.id}`) }, graph.id),
                graph.forkedFrom?.graph === id ? `forked from v${graph.forkedFrom.version}` : "parent",
                `v${graph.version}`,
                time(graph.updatedAt),
                may("drafter") && h("button", { click: reporting(outcome, () => merge(graph.id)) }, `Merge into ${id}`),
              ]),
            ),
          ),
      outcome,
    ),
  ).element;
}
