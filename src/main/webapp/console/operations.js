// What an operator wants to know, from /api/admin/status.
import { api } from "./api.js";
import { auditTrail } from "./audit.js";
import { badge, count, fill, h, reporting, table, time } from "./dom.js";
import { remoteRow } from "./remotes.js";

const REFRESH_MS = 5000;

/** @param {Visit} visit */
export async function operationsPage({ signal }) {
  const content = h("div");
  const notice = h("div");
  const trail = auditTrail();
  const remotes = h("div");
  let shownRemotes = "";
  /** @param {() => Promise<unknown>} work */
  const action = (work) => reporting(notice, () => (fill(notice), work().finally(refresh)));
  async function refresh() {
    const [status] = await Promise.all([api.admin.status({ signal }), trail.refresh()]);
    fill(content, sections(status));
    // Only when it has changed, so that its buttons keep the focus.
    if (shownRemotes !== (shownRemotes = JSON.stringify(status.remotes)))
      fill(
        remotes,
        section(
          "Git remotes",
          "No remote is set up.",
          ["Remote", "Direction", "Last sync", "State", ""],
          status.remotes.map((remote) => remoteRow(remote, action)),
        ),
      );
  }
  await refresh();
  const timer = setInterval(reporting(content, refresh), REFRESH_MS);
  signal.addEventListener("abort", () => clearInterval(timer));
  return h(
    "section",
    { class: "page" },
    h("div", { class: "title" }, h("h1", {}, "Operations")),
    content,
    remotes,
    notice,
    trail.element,
  );
}

/** @param {Record<string, any>} status */
function sections({
  store,
  role,
  activity,
  followers,
  damage,
  recoveries,
  subscribers,
  problem,
  providerProblem,
  templateProblem,
  engineProblem,
  topicProblems,
  remotes,
}) {
  const troubles = [problem, providerProblem, templateProblem, engineProblem, ...topicProblems].filter(Boolean);
  const damaged = Object.entries(damage);
  const worried =
    troubles.length + damaged.length > 0 ||
    [...followers, ...remotes].some(({ error, held }) => error || held?.length > 0);
  /** @type {Interval[]} */
  const intervals = activity.intervals;
  return [
    h(
      "div",
      { class: "tiles" },
      tile(
        "Health",
        problem ? badge("down", "removed") : worried ? badge("needs attention", "changed") : badge("healthy", "added"),
      ),
      tile("Back end", role === "engine" ? "engine only" : store),
      tile("Saves", activity.outcomes.saved.toLocaleString()),
      tile("Conflicts", activity.outcomes.conflict.toLocaleString()),
      tile("Lock waits", activity.lockWaits.toLocaleString(), `${activity.outcomes.lock_timeout} timed out`),
      tile("Subscribers", subscribers.toLocaleString()),
    ),
    ...troubles.map((trouble) => h("p", { class: "problem" }, trouble)),
    h(
      "div",
      { class: "charts" },
      chart(
        "Saves a second",
        intervals.map((each) => each.saves / activity.intervalSeconds),
        activity.intervalSeconds,
        "",
      ),
      chart(
        "Mean save time",
        intervals.map((each) => each.meanMs),
        activity.intervalSeconds,
        " ms",
      ),
    ),
    ...section(
      "Followers",
      "No Kafka, mirror or backup tier is set up.",
      ["Follower", "Behind on", "Lag", "State"],
      followers.map((/** @type {any} */ each) => [
        each.name,
        count(each.pending, "graph"),
        `${(each.lagMs / 1000).toFixed(1)} s`,
        each.error ? [badge("failing", "removed"), each.error] : badge("working", "added"),
      ]),
    ),
    ...section(
      "Damage",
      "No damage is known.",
      ["Graph", "What is wrong"],
      damaged.map(([id, findings]) => [id, lines(findings)]),
    ),
    ...section(
      "Recoveries",
      "Nothing has needed recovering since the server started.",
      ["Graph", "When", "Result", "Quarantined files"],
      recoveries.map((/** @type {any} */ each) => [
        each.graph,
        time(each.time),
        lines([
          `v${each.version} from the ${each.source}; ${each.replayed} replayed, ${each.skipped} skipped`,
          ...each.findings,
        ]),
        lines(each.quarantined),
      ]),
    ),
  ];
}

/** @param {string[]} texts */
function lines(texts) {
  return texts.slice(0, 10).map((text) => h("div", {}, text));
}

/**
 * @param {string} label
 * @param {import("./dom.js").Child} value
 * @param {string} [note]
 */
function tile(label, value, note) {
  return h(
    "div",
    { class: "card tile" },
    h("span", { class: "hint" }, label),
    h("strong", {}, value),
    note && h("span", { class: "hint" }, note),
  );
}

/**
 * @param {string} title
 * @param {string} none
 * @param {string[]} headings
 * @param {import("./dom.js").Child[][]} rows
 */
function section(title, none, headings, rows) {
  return [
    h("h2", {}, title),
    rows.length > 0 ? h("div", { class: "card" }, table(headings, rows)) : h("p", { class: "hint" }, none),
  ];
}

/**
 * @param {string} title
 * @param {number[]} values oldest first
 * @param {number} seconds for each value
 * @param {string} unit
 */
function chart(title, values, seconds, unit) {
  const peak = Math.max(...values);
  return h(
    "figure",
    { class: "card" },
    h("figcaption", {}, h("strong", {}, title), h("span", { class: "hint" }, `peak ${peak.toFixed(1)}${unit}`)),
    h(
      "div",
      { class: "bars", role: "img", "aria-label": title },
      values.map((value) => {
        const bar = h("span", { title: `${value.toFixed(1)}${unit}` });
        bar.style.height = `${peak > 0 ? (100 * value) / peak : 0}%`;
        return bar;
      }),
    ),
    h(
      "div",
      { class: "axis hint" },
      h("span", {}, `${(values.length * seconds) / 60} minutes ago`),
      h("span", {}, "now"),
    ),
  );
}
