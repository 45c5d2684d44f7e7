// One graph, drawn and kept up to date, with an inspector. Those who may, edit it here.
import { connect } from "../client/index.js";
import { api, may, server } from "./api.js";
import { canvas } from "./canvas.js";
import { fill, h, link, problem, remember, reporting } from "./dom.js";
import { Edits } from "./edits.js";
import { frame } from "./frame.js";
import { inspector } from "./inspector.js";
import { overview } from "./overview.js";
import { saveStatus } from "./save-status.js";

/** @import {Choice} from "./canvas.js" */

/** @type {Record<string, Point | undefined>} */
const NUDGES = {
  ArrowLeft: { x: -20, y: 0 },
  ArrowRight: { x: 20, y: 0 },
  ArrowUp: { x: 0, y: -20 },
  ArrowDown: { x: 0, y: 20 },
};

/** @param {Visit} visit */
export async function graphPage({ id, query, signal }) {
  // First, since connecting would make a graph that does not exist.
  const [listed, templates] = await Promise.all([api.standing(id, { signal }), api.templates({ signal })]);
  const old = query.has("version") ? await api.get(id, { version: String(query.get("version")), signal }) : undefined;
  const live = old ? undefined : await connect({ ...server(), id, signal });
  // Edits that cannot be sent in time stay in the browser's storage, and are saved when the graph is next opened.
  signal.addEventListener("abort", () => live?.close().catch(console.warn));
  const editable = live !== undefined && may("drafter");
  const notice = h("div");
  const details = h("div");
  const search = h("input", {
    type: "search",
    "aria-label": "Find a node",
    placeholder: "Find a node or a setting ( / )",
    input: () => (choice ? choose(undefined) : refresh()),
  });
  const drawing = canvas(signal, clicked, editable ? (ids, by) => edits?.move(ids, by) : undefined);
  /** @type {Edits | undefined} */
  const edits = editable ? new Edits(live, templates, drawing) : undefined;
  /** @type {import("./inspector.js").Opened} */
  const graph = {
    id,
    value: () => live?.value ?? /** @type {Graph} */ (old),
    edits,
    isHead: !old,
    templates,
    choose,
    warn: (text) => fill(notice, problem(text)),
  };
  const status = live && saveStatus(live, choose);
  /** @type {Choice | undefined} */
  let choice;
  let inspecting = new AbortController();
  /** @type {ReturnType<typeof overview> | undefined} */
  let pane;
  /** @type {Graph | undefined} */
  let drawn;

  /** @type {(target: Choice | undefined, shift: boolean) => unknown} */
  function clicked(target, shift) {
    const from = choice;
    return shift && edits && from?.kind === "node" && target?.kind === "node"
      ? reporting(notice, () => edits.connect(from.id, target.id))()
      : choose(target);
  }

  /** @param {Choice | undefined} next */
  function choose(next, reveal = false) {
    choice = next && graph.value()[`${next.kind}s`].some((each) => each.id === next.id) ? next : undefined;
    remember({ node: undefined, edge: undefined, ...(choice && { [choice.kind]: choice.id }) });
    fill(notice);
    inspecting.abort();
    const until = AbortSignal.any([signal, (inspecting = new AbortController()).signal]);
    pane = choice ? inspector(graph, choice, until) : overview(graph, search, until);
    fill(details, pane.element);
    live?.setPresence({ selected: choice?.kind === "node" ? [choice.id] : [] });
    refresh();
    drawing.highlight(choice ? [choice] : []);
    if (reveal && choice) drawing.reveal([choice]);
    if (reveal) details.querySelector("button")?.focus();
  }

  function refresh() {
    const value = graph.value();
    if (value.nodes !== drawn?.nodes || value.edges !== drawn.edges) drawing.draw(value);
    drawn = value;
    if (!pane?.exists()) return choose(undefined);
    pane.update(
      live?.error?.body.problems?.filter((each) =>
        choice ? each.subject === choice.kind && each.id === choice.id : each.subject === "variable",
      ) ?? [],
    );
    if (!live) return;
    /** @type {(id: string) => Choice} */
    const node = (id) => ({ kind: "node", id });
    drawing.highlight(
      live.others.flatMap(({ state }) => (Array.isArray(state.selected) ? state.selected.map(node) : [])),
      "visited",
    );
    drawing.highlight(
      live.rejected.map((edit) => node(edit.id)),
      "refused",
    );
    status?.update();
    [undo.disabled, redo.disabled] = [!live.canUndo, !live.canRedo];
    page.update({ name: value.name, version: value.version, activeVersion: live.activeVersion });
  }

  const undo = h("button", { click: () => live?.undo() }, "Undo");
  const redo = h("button", { click: () => live?.redo() }, "Redo");
  if (edits) {
    const add = async () => {
      const added = await edits.addNode();
      if (added !== undefined) choose({ kind: "node", id: added });
    };
    drawing.element.append(
      h("div", { class: "tools" }, h("button", { click: reporting(notice, add) }, "Add node"), undo, redo),
    );
    addEventListener(
      "keydown",
      (event) => {
        if (!(event.target instanceof Element) || event.target.closest("input, textarea, select, dialog")) return;
        const nudge = event.shiftKey && NUDGES[event.key];
        if ((event.ctrlKey || event.metaKey) && /^[zy]$/i.test(event.key))
          edits.graph[event.shiftKey || event.key === "y" ? "redo" : "undo"]();
        else if (choice && (event.key === "Delete" || event.key === "Backspace"))
          void reporting(notice, () => edits.remove(/** @type {Choice} */ (choice)))();
        else if (choice?.kind === "node" && nudge) edits.move([choice.id], nudge);
        else return;
        event.preventDefault();
      },
      { signal },
    );
  }
  const page = frame(
    listed,
    "",
    {
      live,
      version: old?.version,
      status: status?.badges,
      notices: [
        notice,
        old &&
          h(
            "p",
            { class: "note" },
            `This is version ${old.version}, which cannot be changed. `,
            h("a", { href: link(`graphs/${id}`) }, "Open the newest"),
          ),
      ],
    },
    drawing.element,
    h("aside", { "aria-label": "Inspector" }, search, details),
  );
  // Over the drawing, so that it does not move the field that is being typed in.
  if (status) drawing.element.append(status.banner);
  let frameAsked = 0;
  // Typing must not wait for the drawing.
  live?.subscribe(() => {
    cancelAnimationFrame(frameAsked);
    frameAsked = requestAnimationFrame(() => {
      try {
        if (!signal.aborted) refresh();
      } catch (error) {
        fill(notice, problem(error));
      }
    });
  });
  const asked = /** @type {const} */ (["node", "edge"])
    .map((kind) => ({ kind, id: query.get(kind) ?? "" }))
    .find((each) => each.id);
  choose(asked, asked !== undefined);
  return page.element;
}
