// The audit trail, a page at a time.
import { api } from "./api.js";
import { badge, count, fill, h, reporting, table, time } from "./dom.js";

/** @import {AuditRecord} from "graphkeep" */

const PAGE = 25;
const ACTIONS = ["activated", "deleted", "purged", "redacted", "restored", "pruned", "synced", "switched"];

/** @param {AuditRecord} record */
function details({ action, version, previous, count: number = 0, remote, pulled = [], pushed = [] }) {
  if (action === "synced")
    return [
      remote,
      pulled.length > 0 && `pulled ${pulled.join(", ")}`,
      pushed.length > 0 && `pushed ${pushed.join(", ")}`,
    ]
      .filter(Boolean)
      .join("; ");
  if (action === "pruned" || action === "redacted") return count(number, action === "pruned" ? "version" : "place");
  return version === undefined ? "" : previous ? `v${previous} → v${version}` : `v${version}`;
}

export function auditTrail() {
  const rows = h("div");
  let limit = PAGE;
  const refresh = reporting(rows, async () => {
    const { items, next } = await api.admin.audit({
      limit,
      action: action.value || undefined,
      graph: graph.value.trim() || undefined,
    });
    more.hidden = next === null;
    fill(
      rows,
      items.length === 0
        ? h("p", { class: "hint" }, "There are no such records.")
        : h(
            "div",
            { class: "card" },
            table(
              ["When", "Who", "Did", "Graph", "Details"],
              items.map((record) => [
                time(record.time),
                [record.author.name, record.actor && h("div", { class: "hint" }, record.actor)],
                [
                  badge(record.action, /purged|redacted|deleted|pruned/.test(record.action) ? "removed" : ""),
                  record.outcome && badge(record.outcome, "changed"),
                ],
                record.graph,
                details(record),
              ]),
            ),
          ),
    );
  });
  const action = h(
    "select",
    { "aria-label": "Filter by action", change: refresh },
    h("option", { value: "" }, "Any action"),
    ACTIONS.map((name) => h("option", {}, name)),
  );
  const graph = h("input", { "aria-label": "Filter by graph", placeholder: "A graph's id", change: refresh });
  const more = h("button", { hidden: true, click: () => ((limit += 4 * PAGE), refresh()) }, "Older records");
  return {
    element: h(
      "div",
      {},
      h("h2", {}, "Audit trail"),
      h("div", { class: "actions" }, action, graph),
      rows,
      h("div", { class: "actions" }, more),
    ),
    refresh,
  };
}
