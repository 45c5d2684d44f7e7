// The timeline, kept up to date, and the difference between any two versions.
import { all, api, may } from "./api.js";
import { changed, nothing, visualDiff } from "./diff.js";
import { ask, fill, h, link, problem, reporting } from "./dom.js";
import { frame } from "./frame.js";
import { AS_DRAFT, publish } from "./graph-actions.js";
import { namesIn } from "./labels.js";
import { reviewAndSave } from "./review.js";
import { newestRun, timelineRows } from "./timeline.js";

const PAGE = 300;

/** Tags make no event, so they are asked for now and then. */
const TAGS_MS = 5000;

/**
 * @param {string} id
 * @param {AbortSignal} signal
 */
async function standingOf(id, signal) {
  try {
    return { listed: await api.standing(id, { signal }), deleted: false };
  } catch (error) {
    const gone =
      /** @type {any} */ (error).status === 404
        ? await all((page) => api.list({ ...page, deleted: true }), signal)
        : [];
    const listed = gone.find((graph) => graph.id === id);
    if (!listed) throw error;
    return { listed, deleted: true };
  }
}

/** @param {Visit} visit */
export async function historyPage({ id, query, signal }) {
  const standing = await standingOf(id, signal);
  const { deleted } = standing;
  let { listed } = standing;
  const filter = { node: query.get("node") ?? undefined, author: query.get("author") ?? undefined };
  /** @param {Record<string, string | number | undefined>} view */
  const address = (view) => link(`graphs/${id}/history`, { ...filter, ...view });
  let limit = PAGE;
  const read = () => Promise.all([api.versions(id, { ...filter, all: true, limit, signal }), api.tags(id, { signal })]);
  let [log, { items: tags }] = await read();
  const newest = newestRun(log.items, new Set([listed.activeVersion, ...tags.map(({ version }) => version)]));
  const to = Number(query.get("to") ?? newest.to ?? listed.version);
  const first = Number(query.get("first") ?? (query.has("to") ? to : (newest.first ?? to)));
  const from = Number(
    query.get("from") ?? (await api.versions(id, { before: first, limit: 1, signal })).items[0]?.version ?? 0,
  );

  /** A deleted graph's versions can be had only as differences. */
  const content = async (/** @type {number} */ version) =>
    version === 0
      ? nothing(id)
      : deleted
        ? changed(nothing(id), (await api.diff(id, { from: 0, to: version, signal })).changes)
        : api.get(id, { version, signal });
  const sides = await Promise.all([content(from), content(to)]).catch((error) => /** @type {Error} */ (error));
  const { drawing, list } =
    sides instanceof Error
      ? { drawing: h("div", { class: "canvas" }, problem(sides)), list: [] }
      : visualDiff(sides[0], sides[1], signal);

  const notice = h("div");
  const timeline = h("ol", { class: "timeline" });
  const more = h("button", { click: reporting(notice, () => refresh((limit += PAGE))) }, "Older versions");
  const unfolded = new Set();
  const authors = h("span");
  const actions = h("div", { class: "actions" });
  let shown = "";

  function show() {
    if (
      shown ===
      (shown = JSON.stringify([log.items[0]?.id, log.items.length, tags, listed.version, listed.activeVersion]))
    )
      return;
    fill(
      timeline,
      timelineRows(log.items, { active: listed.activeVersion, tags, chosen: { to, first }, address, unfolded }),
      log.items.length === 0 && h("li", { class: "hint" }, "Nothing matches."),
    );
    more.hidden = log.next === null;
    if (!authors.matches(":focus-within"))
      fill(
        authors,
        chooser(
          "author",
          "Anyone",
          log.items.map(({ author }) => author.name),
          String,
        ),
      );
    page.update(listed);
    /** @type {(name: string, work: () => Promise<unknown>, disabled?: boolean) => HTMLElement} */
    const button = (name, work, disabled) =>
      h("button", { disabled, click: reporting(notice, () => work().then(() => refresh())) }, name);
    fill(
      actions,
      !deleted && [
        h("a", { class: "button", href: link(`graphs/${id}`, { version: to }) }, "Open"),
        may("drafter") && button("Restore", () => restore(id, to), to === listed.version),
        may("drafter") && first === to && to > 1 && button("Revert", () => revert(id, to)),
        may("writer") && button("Activate", () => publish(id, to, "Activate"), to === listed.activeVersion),
        may("writer") && button("Tag", () => tag(id, to)),
      ],
    );
  }

  /** @param {number} [wanted] */
  async function refresh(wanted = limit) {
    limit = wanted;
    [[log, { items: tags }], listed] = await Promise.all([read(), deleted ? listed : api.standing(id, { signal })]);
    show();
  }

  const versions = log.items.filter(({ type }) => type === "commit").map(({ version }) => version);
  /** @type {HTMLSelectElement} */
  const base = h(
    "select",
    { "aria-label": "Compare with", change: () => (location.hash = address({ from: base.value, to })) },
    [...new Set([...versions, from, 0])]
      .filter((version) => version !== to)
      .map((version) =>
        h(
          "option",
          { value: version, selected: version === from },
          version === 0 ? "nothing" : `v${version}`,
          version === listed.activeVersion && " (active)",
        ),
      ),
  );
  const nodes = sides instanceof Error ? [] : [...sides[0].nodes, ...sides[1].nodes];
  const names = namesIn(nodes);
  /** @type {(key: "node" | "author", any: string, values: string[], name: (value: string) => string) => HTMLElement} */
  const chooser = (key, any, values, name) => {
    /** @type {HTMLSelectElement} */
    const select = h(
      "select",
      {
        "aria-label": `Filter by ${key}`,
        change: () => (location.hash = address({ [key]: select.value || undefined })),
      },
      h("option", { value: "" }, any),
      [...new Set([...(filter[key] ? [filter[key]] : []), ...values])]
        .sort((a, b) => name(a).localeCompare(name(b)))
        .map((value) => h("option", { value, selected: value === filter[key] }, name(value))),
    );
    return select;
  };

  const page = frame(
    listed,
    "/history",
    { deleted },
    h(
      "aside",
      { class: "narrow", "aria-label": "Versions" },
      h(
        "div",
        { class: "filters" },
        chooser(
          "node",
          "Any node",
          nodes.map((node) => node.id),
          names.node,
        ),
        authors,
      ),
      timeline,
      more,
    ),
    drawing,
    h(
      "aside",
      { class: "changes", "aria-label": "Differences" },
      h("h2", { class: "comparing" }, `v${to} compared with`, base),
      actions,
      notice,
      list,
    ),
  );
  show();
  setTimeout(() => timeline.querySelector("[aria-current=true]")?.scrollIntoView({ block: "nearest" }));
  if (!deleted) {
    const quietly = () => refresh().catch(() => {});
    api.watch(id, {
      after: listed.version,
      signal,
      onChange: quietly,
      onContact: (error) => fill(notice, error && !error.isTemporary && problem(error)),
    });
    const timer = setInterval(() => document.hidden || quietly(), TAGS_MS);
    signal.addEventListener("abort", () => clearInterval(timer));
  }
  return page.element;
}

/**
 * @param {string} id
 * @param {number | undefined} version that was just made, if one was
 */
function showVersion(id, version) {
  if (version !== undefined) location.hash = link(`graphs/${id}/history`, { to: version });
}

/** @type {(id: string, version: number) => Promise<void>} */
async function restore(id, version) {
  showVersion(
    id,
    await reviewAndSave({
      id,
      title: `Restore version ${version}?`,
      action: "Restore",
      note: may("writer")
        ? "Its content is saved as a new version, which becomes active. No version is lost."
        : AS_DRAFT,
      send: (options) => api.restore(id, { toVersion: version }, options),
    }),
  );
}

/** @type {(id: string, version: number) => Promise<void>} */
async function revert(id, version) {
  showVersion(
    id,
    await reviewAndSave({
      id,
      title: `Revert version ${version}?`,
      action: "Revert",
      note: `Later edits stay. ${AS_DRAFT}`,
      sides: { ours: `what was before v${version}`, theirs: "the later edit" },
      send: (options, resolutions) => api.revert(id, { version, resolutions }, { ...options, activate: false }),
    }),
  );
}

/** @type {(id: string, version: number) => Promise<void>} */
async function tag(id, version) {
  const [name, note] = [
    h("input", {
      required: true,
      pattern: String.raw`\p{L}[\p{L}\p{M}\p{N}._\-]{0,99}`,
      title: "A letter, then letters, digits, dots, dashes and underscores",
    }),
    h("input"),
  ];
  if (!(await ask(`Tag version ${version}`, "Tag", h("label", {}, "Name", name), h("label", {}, "Note", note)))) return;
  const set = (force = false) => api.tag(id, name.value, { version, note: note.value }, { force });
  await set().catch(async (error) => {
    if (error.code !== "TAG_EXISTS") throw error;
    if (await ask(`Move the tag ${name.value}?`, "Move", h("p", {}, "It names another version now."))) await set(true);
  });
}
