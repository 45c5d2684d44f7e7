// A graph's forks and its parent, and merging one of them into it.
import { GraphkeepError } from "../client/index.js";
import { all, api } from "./api.js";
import { brief } from "./diff.js";
import { ask, count, fill, h, link, reporting, table, time } from "./dom.js";
import { frame, versionBadges } from "./frame.js";
import { show, textDifference } from "./values.js";

/** @param {Visit} visit */
export async function mergePage({ id, signal }) {
  /** @type {[Listed, Listed[]]} */
  const [listed, graphs] = await Promise.all([api.standing(id, { signal }), all(api.list, signal)]);
  const related = graphs.filter((graph) => graph.forkedFrom?.graph === id || graph.id === listed.forkedFrom?.graph);
  const outcome = h("div");

  const fork = async () => {
    const name = h("input", { required: true, value: `${id}-draft` });
    if (!(await ask(`Fork version ${listed.version}`, "Fork", h("label", {}, "The fork's id", name)))) return;
    await api.fork(id, { id: name.value, version: listed.version });
    location.hash = link(`graphs/${name.value}`);
  };

  /**
   * Tries the merge without saving. Conflicts are put to the person, and a clean result is saved once they agree.
   * @param {string} from
   * @param {object[]} resolutions
   */
  async function merge(from, resolutions = []) {
    const body = { from, version: listed.version, resolutions };
    try {
      const { changes, summary } = await api.merge(id, body, { dryRun: true });
      if (
        !(await ask(
          `Merge ${from} into ${id}?`,
          "Merge",
          h("p", {}, `This makes ${count(changes.length, "change")}. `, brief(summary)),
        ))
      )
        return;
      location.hash = link(`graphs/${id}/history`, { to: (await api.merge(id, body)).version });
    } catch (error) {
      if (!(error instanceof GraphkeepError && error.body.conflicts)) throw error;
      fill(
        outcome,
        conflictForm(error.body.conflicts, id, from, (chosen) =>
          reporting(outcome, () => merge(from, [...chosen, ...resolutions]))(),
        ),
      );
    }
  }

  return frame(
    listed,
    "/branches",
    versionBadges(listed.version, listed.activeVersion),
    h(
      "div",
      { class: "page" },
      h(
        "div",
        { class: "title" },
        h("h2", {}, "Branches"),
        h("button", { click: reporting(outcome, fork) }, "Fork this graph"),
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
              ["Graph", "Relation", "Version", "Updated", "Merge"],
              related.map((graph) => [
                h("a", { href: link(`graphs/${graph.id}`) }, graph.id),
                graph.forkedFrom?.graph === id ? `forked from v${graph.forkedFrom.version}` : "parent",
                `v${graph.version}`,
                time(graph.updatedAt),
                h("button", { click: reporting(outcome, () => merge(graph.id)) }, `Merge into ${id}`),
              ]),
            ),
          ),
      outcome,
    ),
  );
}

/**
 * @param {Conflict[]} conflicts
 * @param {string} ours
 * @param {string} theirs
 * @param {(resolutions: object[]) => unknown} settled
 */
function conflictForm(conflicts, ours, theirs, settled) {
  const form = h(
    "form",
    {},
    h("h2", {}, `${count(conflicts.length, "conflict")} to settle`),
    conflicts.map((conflict, index) =>
      h(
        "fieldset",
        { class: "card" },
        h("legend", {}, `${conflict.subject} ${conflict.id} `, h("code", {}, conflict.path)),
        h("p", { class: "hint" }, conflict.reason),
        h(
          "div",
          { class: "sides" },
          /** @type {const} */ (["ours", "theirs"]).map((side) =>
            h(
              "label",
              {},
              h(
                "span",
                {},
                h("input", { type: "radio", name: index, value: side, required: true }),
                ` Keep ${side === "ours" ? ours : theirs}`,
              ),
              h("pre", {}, sideOf(conflict, side)),
            ),
          ),
        ),
      ),
    ),
    h("button", { class: "primary" }, "Continue"),
  );
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    settled(conflicts.map((conflict, index) => ({ ...conflict, side: new FormData(form).get(String(index)) })));
  });
  return form;
}

/**
 * @param {Conflict} conflict
 * @param {"ours" | "theirs"} side
 */
function sideOf(conflict, side) {
  const value = conflict[side];
  if (conflict.absent.includes(side)) return "(not there)";
  return typeof conflict.base === "string" && typeof value === "string"
    ? textDifference(conflict.base, value)
    : show(value);
}
