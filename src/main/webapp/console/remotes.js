// The Git remotes, and a sync that shows its changes first.
import { api } from "./api.js";
import { settle } from "./conflicts.js";
import { changed, nothing } from "./diff.js";
import { ask, badge, h, time } from "./dom.js";
import { review } from "./review.js";

/** @import {Held, Remote, Resolution, Synced} from "graphkeep" */

/**
 * A row for a remote.
 * @param {Remote} remote
 * @param {(work: () => Promise<unknown>) => () => unknown} action
 */
export function remoteRow({ name, url, branch, direction, syncedAt, error, held, warnings }, action) {
  return [
    [h("strong", {}, name), h("div", { class: "hint" }, url)],
    `${direction} ${branch}`,
    syncedAt ? time(syncedAt) : "not yet",
    [
      error
        ? badge("failing", "removed")
        : held.length > 0
          ? badge(`${held.length} held back`, "changed")
          : syncedAt && badge("in sync", "added"),
      ...[error, ...held.map(({ graph, reason }) => `${graph}: ${reason}`), ...warnings]
        .filter(Boolean)
        .slice(0, 10)
        .map((text) => h("div", {}, text)),
    ],
    h("button", { "aria-label": `Sync ${name}`, click: action(() => sync(name)) }, "Sync"),
  ];
}

/**
 * Each graph's changes in one direction, from before the first to after the last.
 * @param {string} verb
 * @param {Synced[]} items
 */
function comparisons(verb, items) {
  return Promise.all(
    [...Map.groupBy(items, ({ graph }) => graph)].map(async ([id, steps]) => {
      const before = steps[0].before ?? (await api.get(id).catch(() => nothing(id)));
      const after = steps.reduce(
        (graph, { changes, before: start }) => (changes ? changed(start ?? graph, changes) : nothing(graph.name)),
        before,
      );
      const last = steps[steps.length - 1];
      return {
        title: `${verb} ${id}${last.deleted ? ", which deletes it" : last.active ? ", which goes live" : ""}: ${[...new Set(steps.map(({ author }) => author.name))].join(", ")}`,
        before,
        after,
      };
    }),
  );
}

/** @param {Held} held */
async function settleGraph({ graph, conflicts }) {
  const { nodes } = await api.get(graph).catch(() => nothing(graph));
  return settle(conflicts, nodes, { ours: `${graph} as it is here (ours)`, theirs: "the repository's (theirs)" });
}

/** @param {string} name */
async function sync(name) {
  /** @type {Resolution[]} */
  let resolutions = [];
  const skipped = new Set();
  for (;;) {
    const { pulled, pushed, held, warnings, commit } = await api.admin.sync(name, { resolutions }, { dryRun: true });
    const open = held.find(({ graph, conflicts }) => conflicts.length > 0 && !skipped.has(graph));
    if (open) {
      const more = await settleGraph(open);
      if (more) resolutions = [...more, ...resolutions];
      else skipped.add(open.graph);
      continue;
    }
    const changes = [...(await comparisons("Pull", pulled)), ...(await comparisons("Push", pushed))];
    const notes = [...held.map(({ graph }) => `${graph} stays held back.`), ...warnings].map((text) =>
      h("p", {}, text),
    );
    const agreed =
      changes.length > 0
        ? await review(`Sync ${name}?`, "Sync", changes, notes)
        : await ask(`Sync ${name}?`, "Sync", h("p", {}, "No graph would change."), notes);
    if (!agreed) return;
    // What has been pushed to the branch since was not reviewed.
    if ((await api.admin.sync(name, { resolutions }, { dryRun: true })).commit === commit)
      return void (await api.admin.sync(name, { resolutions }));
  }
}
