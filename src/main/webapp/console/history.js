// The timeline, and the difference between any two versions.
import { api } from "./api.js";
import { brief, visualDiff } from "./diff.js";
import { ask, badge, h, link, problem, reload, reporting, time } from "./dom.js";
import { frame, versionBadges } from "./frame.js";

/** @param {Visit} visit */
export async function historyPage({ id, query, signal }) {
  const listed = await api.standing(id, { signal });
  const to = Number(query.get("to") ?? listed.version);
  const notice = h("div");
  const timeline = h("ol", { class: "timeline" });
  const more = h("button", { click: reporting(notice, extend) }, "Older versions");
  /** @type {VersionInfo[]} */
  const versions = [];

  async function extend() {
    const page = await api.versions(id, { before: versions.at(-1)?.version, signal });
    versions.push(...page.items);
    timeline.append(...page.items.map((/** @type {VersionInfo} */ version) => entry(version, listed, to)));
    more.hidden = page.next === null;
  }
  await extend();

  const earlier = await api.versions(id, { before: to, limit: 1, signal });
  const from = Number(query.get("from") ?? earlier.items[0]?.version ?? 0);
  const { drawing, list } = await compare(id, from, to, signal).catch((error) => ({
    drawing: h("div", { class: "canvas" }, problem(error)),
    list: [],
  }));
  /** @type {HTMLSelectElement} */
  const base = h(
    "select",
    {
      "aria-label": "Compare with",
      change: () => (location.hash = link(`graphs/${id}/history`, { from: base.value, to })),
    },
    [...new Set([...versions.map(({ version }) => version), from, 0])]
      .filter((version) => version !== to)
      .map((version) =>
        h("option", { value: version, selected: version === from }, version === 0 ? "nothing" : `v${version}`),
      ),
  );

  const restore = async () => {
    if (
      !(await ask(
        `Restore version ${to}?`,
        "Restore",
        h("p", {}, "Its content is saved as a new version, which becomes active. No version is lost."),
      ))
    )
      return;
    const saved = await api.restore(id, { toVersion: to, version: listed.version });
    location.hash = link(`graphs/${id}/history`, { to: saved.version });
  };
  const activate = async () => {
    if (
      !(await ask(
        `Activate version ${to}?`,
        "Activate",
        h("p", {}, "Engines switch to it at once. No new version is made."),
      ))
    )
      return;
    await api.activate(id, to);
    reload();
  };
  setTimeout(() => timeline.querySelector("[aria-current=true]")?.scrollIntoView({ block: "nearest" }));

  return frame(
    listed,
    "/history",
    versionBadges(listed.version, listed.activeVersion),
    h("aside", { class: "narrow", "aria-label": "Versions" }, timeline, more),
    drawing,
    h(
      "aside",
      { "aria-label": "Differences" },
      h("h2", { class: "comparing" }, `v${to} compared with`, base),
      h(
        "div",
        { class: "actions" },
        h("a", { class: "button", href: link(`graphs/${id}`, { version: to }) }, "Open"),
        h("button", { disabled: to === listed.version, click: reporting(notice, restore) }, "Restore"),
        h("button", { disabled: to === listed.activeVersion, click: reporting(notice, activate) }, "Activate"),
      ),
      notice,
      list,
    ),
  );
}

/**
 * @param {VersionInfo} info
 * @param {Listed} graph
 * @param {number} chosen
 */
function entry({ version, author, message, updatedAt, summary }, graph, chosen) {
  return h(
    "li",
    {},
    h(
      "a",
      { href: link(`graphs/${graph.id}/history`, { to: version }), "aria-current": String(version === chosen) },
      h(
        "span",
        { class: "line" },
        h("strong", {}, `v${version}`),
        version === graph.activeVersion && badge("active", "added"),
        h("span", { class: "tallies" }, brief(summary)),
      ),
      message !== "" && h("span", { class: "message", title: message }, message),
      h("span", { class: "hint" }, `${author.name} · `, time(updatedAt)),
    ),
  );
}

/**
 * @param {string} id
 * @param {number} from
 * @param {number} to
 * @param {AbortSignal} signal
 */
async function compare(id, from, to, signal) {
  const read = (/** @type {number} */ version) =>
    version === 0 ? { name: id, version, nodes: [], edges: [], variables: [] } : api.get(id, { version, signal });
  const [before, after, diff] = await Promise.all([read(from), read(to), api.diff(id, { from, to, signal })]);
  return visualDiff(before, after, diff.summary, signal);
}
