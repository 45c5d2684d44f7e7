// What can be done to a graph as a whole.
import { api } from "./api.js";
import { nothing } from "./diff.js";
import { ask, h, link, reload } from "./dom.js";
import { formatOf } from "./labels.js";
import { review, reviewAndSave } from "./review.js";

export const AS_DRAFT = "This is saved as a draft. Engines keep running the active version until it is published.";

/**
 * Shows a version against the one that is running, and activates just that version.
 * @param {string} id
 * @param {number} version
 */
export async function publish(id, version, verb = "Publish") {
  const { activeVersion } = await api.standing(id);
  const [before, after] = await Promise.all([
    activeVersion ? api.get(id, { version: activeVersion }) : nothing(id),
    api.get(id, { version }),
  ]);
  const message = h("input", { placeholder: "Why (optional)", "aria-label": "Message" });
  const note = activeVersion
    ? `Engines switch from version ${activeVersion} to it at once.`
    : "Engines start running it at once.";
  const agreed = await review(`${verb} version ${version}?`, verb, [{ before, after }], h("p", {}, note), message);
  if (agreed) await api.activate(id, version, { message: message.value });
  return agreed;
}

/** @param {Listed} graph */
export async function rename({ id, name }) {
  const field = h("input", { required: true, value: name });
  if (
    await ask(
      "Rename",
      "Rename",
      h("label", {}, "Name", field),
      h("p", { class: "hint" }, `Its id stays ${id}. ${AS_DRAFT}`),
    )
  ) {
    await api.patch(id, { changes: [{ op: "setProperties", name: field.value }] }, { activate: false });
    reload();
  }
}

/** @param {Listed} graph */
export async function remove({ id, name }) {
  const { version } = await api.standing(id);
  if (
    await ask(
      `Delete ${name || id}?`,
      "Delete",
      h("p", {}, "Engines stop running it. Its history is kept, and it can be undeleted."),
    )
  ) {
    await api.delete(id, { version });
    location.hash = link("", { deleted: "true" });
  }
}

/**
 * Brings a graph back with the version that was running, and any draft still a draft.
 * @param {Listed} graph
 */
export async function undelete({ id, version, activeVersion }) {
  await api.restore(id, { toVersion: version, version }, { activate: version === activeVersion, message: "Undelete" });
  location.hash = link(`graphs/${id}`);
  reload();
}

/** @param {File} file */
export function typeOfFile(file) {
  return /\.ya?ml$/i.test(file.name) ? "application/yaml" : "application/json";
}

/**
 * Previews a file as a graph's next version.
 * @param {string} id
 * @param {File} file
 */
export function importOver(id, file) {
  return reviewAndSave({
    id,
    title: `Save ${file.name} as the next version?`,
    action: "Save",
    note: AS_DRAFT,
    send: (options) =>
      api.import(id, file, { ...options, activate: false, type: typeOfFile(file), message: `Import ${file.name}` }),
  });
}

/** @param {string} id */
export async function exportGraph(id) {
  const query = new URLSearchParams(location.hash.split("?")[1]);
  const version = query.get("to") ?? query.get("version") ?? undefined;
  const graph = await api.get(id, { version });
  const own = graph.attributes?.reactFlowOriginal?.wrappedIn ? "react-flow-wrapped" : formatOf(graph);
  const format = h(
    "select",
    {},
    ["native", "n8n", "node-red", "comfyui", "dify", "react-flow", "react-flow-wrapped", "pipeline"].map((name) =>
      h("option", { selected: name === own }, name),
    ),
  );
  if (!(await ask(version ? `Export version ${version}` : "Export", "Download", h("label", {}, "Format", format))))
    return;
  const syntax = format.value === "dify" ? "yaml" : "json";
  const file = await (
    await api.send(`graphs/${id}/export`, { query: { format: format.value, version }, accept: `application/${syntax}` })
  ).blob();
  const href = URL.createObjectURL(file);
  h("a", { href, download: `${id}.${syntax}` }).click();
  URL.revokeObjectURL(href);
}
