// Elements are built only here, and text only ever becomes a text node, so nothing that a user wrote is parsed as HTML.

/** @typedef {Node | string | number | false | null | undefined} Leaf */
/** @typedef {Leaf | Leaf[]} Child */

/**
 * Makes an element. A function in `attributes` is a listener for the event of that name.
 * @template {keyof HTMLElementTagNameMap} T
 * @param {T} tag
 * @param {Record<string, string | number | boolean | undefined | ((event: Event) => unknown)>} attributes
 * @param {Child[]} children
 */
export function h(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name, value);
    else if (value !== false && value !== undefined) element.setAttribute(name, value === true ? "" : String(value));
  }
  return fill(element, ...children);
}

/**
 * Replaces an element's children.
 * @template {Element} E
 * @param {E} element
 * @param {Child[]} children
 */
export function fill(element, ...children) {
  const shown = children.flat().filter((child) => child !== false && child !== null && child !== undefined);
  element.replaceChildren(...shown.map((child) => (child instanceof Node ? child : isolated(element, String(child)))));
  return element;
}

/**
 * A text that turns the direction of writing around must not turn what comes after it.
 * @param {Element} parent
 * @param {string} text
 */
function isolated(parent, text) {
  if (!/[\u202a-\u202e\u2066-\u2069]/.test(text) || parent.matches("textarea, option")) return text;
  const box = h("bdi", { class: "isolated" });
  box.textContent = text;
  return box;
}

/**
 * Takes a file that is dropped on an element.
 * @param {HTMLElement} element
 * @param {(file: File) => unknown} take
 */
export function onFile(element, take) {
  element.addEventListener(
    "dragover",
    (event) => event.dataTransfer?.types.includes("Files") && event.preventDefault(),
  );
  element.addEventListener("drop", (event) => {
    const file = event.dataTransfer?.files[0];
    if (!file) return;
    event.preventDefault();
    take(file);
  });
}

/**
 * @param {string[]} headings
 * @param {Child[][]} rows
 */
export function table(headings, rows) {
  return h(
    "table",
    {},
    h(
      "thead",
      {},
      h(
        "tr",
        {},
        headings.map((heading) => h("th", { scope: "col" }, heading)),
      ),
    ),
    h(
      "tbody",
      {},
      rows.map((cells) =>
        h(
          "tr",
          {},
          cells.map((cell, column) => h("td", { "data-heading": headings[column] }, cell)),
        ),
      ),
    ),
  );
}

/**
 * @param {string} text
 * @param {string} [kind]
 */
export function badge(text, kind = "") {
  return h("span", { class: `badge ${kind}` }, text);
}

/** @param {string} iso */
export function time(iso) {
  return h(
    "time",
    { datetime: iso, title: iso },
    new Date(iso).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" }),
  );
}

/**
 * @param {number} number
 * @param {string} noun
 */
export function count(number, noun) {
  return `${number.toLocaleString()} ${noun}${number === 1 ? "" : "s"}`;
}

/** @param {unknown} error */
export function problem(error) {
  return h("p", { class: "problem", role: "alert" }, error instanceof Error ? error.message : String(error));
}

/**
 * A listener that shows its own failure in `where`.
 * @param {Element} where
 * @param {() => Promise<unknown>} work
 */
export function reporting(where, work) {
  return () => work().catch((error) => error.name === "AbortError" || fill(where, problem(error)));
}

/**
 * Asks in a modal dialog, and resolves to whether the person agreed.
 * @param {string} title
 * @param {string} action
 * @param {Child[]} body
 * @returns {Promise<boolean>}
 */
export function ask(title, action, ...body) {
  return modal("", title, action, body);
}

/**
 * The same, in a dialog that fills the window.
 * @type {typeof ask}
 */
export function askWide(title, action, ...body) {
  return modal("wide", title, action, body);
}

/** @type {(size: string, title: string, action: string, body: Child[]) => Promise<boolean>} */
function modal(size, title, action, body) {
  const dialog = h(
    "dialog",
    { class: size, "aria-label": title },
    h(
      "form",
      { method: "dialog" },
      h("h2", {}, title),
      ...body,
      h(
        "div",
        { class: "actions" },
        h("button", { class: "primary", value: "yes" }, action),
        h("button", { value: "no", formnovalidate: true }, "Cancel"),
      ),
    ),
  );
  document.body.append(dialog);
  dialog.showModal();
  // What it asks about belongs to the page that is open.
  addEventListener("hashchange", () => dialog.close(), { once: true });
  return new Promise((resolve) =>
    dialog.addEventListener("close", () => {
      dialog.remove();
      resolve(dialog.returnValue === "yes");
    }),
  );
}

/**
 * The address of a page of the console.
 * @param {string} path
 * @param {Record<string, string | number | undefined>} [query]
 */
export function link(path, query = {}) {
  const given = Object.entries(query).flatMap(([name, value]) => (value === undefined ? [] : [[name, String(value)]]));
  return `#/${path}${given.length > 0 ? `?${new URLSearchParams(given)}` : ""}`;
}

/**
 * Puts a choice into the address, so that it can be shared, without loading the page again.
 * @param {Record<string, string | undefined>} query
 */
export function remember(query) {
  const [path, old] = location.hash.slice(2).split("?");
  history.replaceState(null, "", link(path, { ...Object.fromEntries(new URLSearchParams(old)), ...query }));
}

export function reload() {
  dispatchEvent(new HashChangeEvent("hashchange"));
}
