// A graph's log as rows. One person's run of autosaves is one row, and all else stands out.
import { brief } from "./diff.js";
import { badge, count, h, time } from "./dom.js";

/** @import {LogEntry, Tag} from "graphkeep" */

/** A longer pause than this starts a new row. */
const PAUSE_MS = 10 * 60_000;

/**
 * @param {LogEntry[]} entries newest first
 * @param {Set<number | null>} notable versions that must head a row
 */
function runs(entries, notable) {
  const activated = new Set(entries.filter(({ type }) => type === "active").map(({ version }) => version));
  /** @type {LogEntry[][]} */
  const rows = [];
  for (const entry of entries) {
    const later = rows.at(-1)?.at(-1);
    const joins =
      later &&
      [entry, later].every(({ type, message, mergedFrom }) => type === "commit" && !message && !mergedFrom) &&
      later.version === entry.version + 1 &&
      entry.version > 1 &&
      later.author.name === entry.author.name &&
      !notable.has(entry.version) &&
      !activated.has(entry.version) &&
      Date.parse(later.updatedAt) - Date.parse(entry.updatedAt) < PAUSE_MS;
    if (joins) rows[rows.length - 1].push(entry);
    else rows.push([entry]);
  }
  return rows;
}

/**
 * @param {LogEntry[]} entries newest first
 * @param {object} view
 * @param {number | null} view.active
 * @param {Tag[]} view.tags
 * @param {{to: number, first: number}} view.chosen the versions whose changes are shown
 * @param {(range: {to: number, first?: number}) => string} view.address
 * @param {Set<number>} view.unfolded the runs that are open, by their first version
 */
export function timelineRows(entries, { active, tags, chosen, address, unfolded }) {
  /** @param {LogEntry} entry */
  const byline = ({ author, updatedAt }) => h("span", { class: "hint" }, author.name, " · ", time(updatedAt));
  /** @param {LogEntry} entry */
  const note = ({ message }) => message !== "" && h("span", { class: "message", title: message }, message);

  /** @param {LogEntry[]} run */
  function versions(run) {
    const [to, first] = [run[0].version, run[run.length - 1].version];
    return h(
      "a",
      {
        href: address({ to, first: first === to ? undefined : first }),
        "aria-current": String(chosen.to === to && chosen.first === first),
      },
      h(
        "span",
        { class: "line" },
        h("strong", {}, first === to ? `v${to}` : `v${first}–${to}`),
        to === active && badge("active", "added"),
        tags.filter(({ version }) => version === to).map(({ name }) => badge(`⚑ ${name}`)),
        h("span", { class: "tallies" }, brief(run.flatMap(({ summary }) => summary ?? []))),
      ),
      note(run[0]),
      byline(run[0]),
    );
  }

  /**
   * The log does not say which saves went live, so only an earlier activation proves a rollback.
   * @param {LogEntry} entry
   */
  function move(entry) {
    const { type, version, tag } = entry;
    const earlier = entries.slice(entries.indexOf(entry) + 1).find((each) => each.type === "active");
    const older = version < (earlier?.version ?? 0) ? "Rolled back to" : "Activated the earlier";
    const [text, kind] = {
      active:
        version < parseInt(entry.id) ? [`↩ ${older} v${version}`, "changed"] : [`▶ Published v${version}`, "added"],
      deleted: ["✕ Deleted", "removed"],
      redacted: ["■ A text was redacted", "removed"],
      tagged: [`⚑ Tagged v${version} as ${tag}`, "moved"],
      untagged: [`⚐ Removed the tag ${tag}`, "moved"],
      commit: [],
    }[type];
    return h("div", { class: `event ${kind}` }, h("strong", {}, text), note(entry), byline(entry));
  }

  return runs(entries, new Set([active, ...tags.map(({ version }) => version)])).map((run) => {
    if (run[0].type !== "commit") return h("li", {}, move(run[0]));
    const first = run[run.length - 1].version;
    /** @type {HTMLDetailsElement | false} */
    const saves =
      run.length > 1 &&
      h(
        "details",
        {
          class: "fold",
          open: unfolded.has(first),
          toggle: () => unfolded[saves && saves.open ? "add" : "delete"](first),
        },
        h("summary", { class: "hint" }, count(run.length, "save")),
        run.map((entry) => versions([entry])),
      );
    return h("li", {}, versions(run), saves);
  });
}

/**
 * The first version of the newest row, so that the page opens on all that it changed.
 * @param {LogEntry[]} entries
 * @param {Set<number | null>} notable
 */
export function newestRun(entries, notable) {
  const run = runs(entries, notable).find(([entry]) => entry.type === "commit") ?? [];
  return { to: run[0]?.version, first: run.at(-1)?.version };
}
