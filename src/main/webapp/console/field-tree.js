// A value as a folded tree of fields. Where it may be edited, that is a form, made from its schema if it has one.
import { isObject, own, parse, pointer, same, stringify } from "../client/json.js";
import { count, fill, h } from "./dom.js";
import { isContainer, show } from "./values.js";

/**
 * @typedef {object} Subject what is shown
 * @property {string} key tells it from all else that can be shown
 * @property {(text: string) => void} warn for what goes wrong when it is no longer shown
 * @property {() => any} read
 * @property {(value: any) => void} [write]
 * @property {(element: HTMLTextAreaElement, path: string[]) => void} [bind] ties a text to it, where others may type too
 */

let ids = 0;

/**
 * A copy with one field set, or if that is undefined, removed.
 * @param {any} container
 * @param {string[]} path
 * @param {unknown} value
 * @returns {any}
 */
export function withValue(container, [key, ...rest], value) {
  const child = rest.length > 0 ? withValue(own(container, key), rest, value) : value;
  if (Array.isArray(container)) return container.with(Number(key), child ?? null);
  return Object.fromEntries(Object.entries({ ...container, [key]: child }).filter(([, each]) => each !== undefined));
}

/**
 * Follows a schema's own references, and takes the first branch that is not null.
 * @param {any} schema
 * @param {any} root
 * @returns {any}
 */
function resolved(schema, root, depth = 0) {
  const next =
    schema?.$ref?.split("/").slice(1).reduce(own, root) ??
    (schema?.anyOf ?? schema?.oneOf)?.find((/** @type {any} */ each) => each.type !== "null");
  return next && depth < 10 && (schema.$ref || (schema.anyOf ?? schema.oneOf).length <= 2)
    ? { ...resolved(next, root, depth + 1), title: schema.title ?? next.title }
    : (schema ?? {});
}

export class FieldTree {
  #subject;
  /** @type {Map<string, {note: HTMLElement, error: HTMLElement, control: HTMLElement, update: () => void}>} by JSON pointer */
  #fields = new Map();
  #opened;
  /** @type {Map<string, import("./dom.js").Child>} */
  #notes = new Map();

  /**
   * @param {Subject} subject
   * @param {Set<string>} opened the folds that are open, which it keeps up to date
   */
  constructor(subject, opened) {
    this.#subject = subject;
    this.#opened = opened;
  }

  /** @param {string[]} path */
  #read(path) {
    return path.reduce(own, this.#subject.read());
  }

  /**
   * The fields below a path.
   * @param {string[]} path
   * @param {{schema?: any, root?: any, only?: (key: string) => boolean}} [options]
   * @returns {HTMLElement[]}
   */
  children(path, { schema: given, root = given, only = () => true } = {}) {
    const schema = resolved(given, root);
    const value = this.#read(path);
    const keys = [
      ...Object.keys((this.#subject.write && !Array.isArray(value) && schema.properties) || {}),
      ...Object.keys(isContainer(value) ? value : {}),
    ];
    return [...new Set(keys)].filter(only).map((key) => {
      const inner = resolved(Array.isArray(value) ? schema.items : own(schema.properties, key), root);
      const child = own(value, key);
      return isContainer(child) || (inner.properties && (child === undefined || isObject(child)))
        ? this.fold(
            [...path, key],
            [
              inner.title ?? key,
              h(
                "span",
                { class: "hint" },
                ` ${count(Object.keys(child ?? inner.properties).length, Array.isArray(child) ? "item" : "field")}`,
              ),
            ],
            () => this.children([...path, key], { schema: inner, root }),
          )
        : this.#field([...path, key], inner, schema.required?.includes(key));
    });
  }

  /**
   * @param {string[]} path
   * @param {import("./dom.js").Child} title
   * @param {() => HTMLElement[]} content made when it is first opened
   */
  fold(path, title, content) {
    const key = path.reduce(pointer, "");
    const body = h("div", { class: "nested" }, this.#opened.has(key) && content());
    /** @type {HTMLDetailsElement} */
    const fold = h(
      "details",
      {
        class: "fold",
        open: this.#opened.has(key),
        toggle: () => {
          this.#opened[fold.open ? "add" : "delete"](key);
          if (fold.open && !body.hasChildNodes()) fill(body, content());
        },
      },
      h("summary", {}, title),
      body,
    );
    return fold;
  }

  /**
   * @param {string[]} path
   * @param {any} schema
   * @param {boolean} [required]
   */
  #field(path, schema, required) {
    const [id, key] = [`field-${ids++}`, path.reduce(pointer, "")];
    const error = h("p", { class: "error", id: `${id}-error`, role: "alert" });
    const note = h("span", { class: "blame" }, this.#notes.get(key));
    const { control, update } = this.#subject.write ? this.#control(path, schema, error) : this.#text(path);
    control.id = id;
    control.setAttribute("aria-describedby", error.id);
    update();
    this.#fields.set(key, { note, error, control, update });
    return h(
      "div",
      { class: "field" },
      h(
        "div",
        { class: "caption" },
        h("label", { for: id }, schema.title ?? path.at(-1)),
        required && h("span", { title: "required" }, "*"),
        note,
      ),
      control,
      schema.description && h("p", { class: "hint" }, schema.description),
      error,
    );
  }

  /** @param {string[]} path */
  #text(path) {
    const control = h("div", { class: "value" });
    return {
      control,
      update: () => void (control.textContent === show(this.#read(path)) || fill(control, show(this.#read(path)))),
    };
  }

  /**
   * @param {string[]} path
   * @param {any} schema
   * @param {HTMLElement} error
   * @returns {{control: HTMLElement, update: () => void}}
   */
  #control(path, schema, error) {
    const value = this.#read(path);
    const type = value === undefined ? [schema.type].flat()[0] : typeof value;
    /** @param {unknown} next */
    const set = (next) => this.#subject.write?.(withValue(this.#subject.read(), path, next));
    if (schema.enum) {
      const options = [...new Set(["", ...[...schema.enum, ...(value === undefined ? [] : [value])].map(stringify)])];
      /** @type {HTMLSelectElement} */
      const control = h(
        "select",
        { change: () => set(control.value ? parse(control.value) : undefined) },
        options.map((each) => h("option", { value: each }, each && show(parse(each)))),
      );
      return {
        control,
        update: () => (control.value = this.#read(path) === undefined ? "" : stringify(this.#read(path))),
      };
    }
    if (type === "boolean") {
      /** @type {HTMLInputElement} */
      const control = h("input", { type: "checkbox", change: () => set(control.checked) });
      return { control, update: () => (control.checked = this.#read(path) === true) };
    }
    const control = h("textarea", {
      rows: 1,
      spellcheck: "false",
      placeholder: schema.default === undefined ? undefined : show(schema.default),
    });
    if (type === "string" && this.#subject.bind) {
      this.#subject.bind(control, path);
      return { control, update: () => {} };
    }
    /** @type {{before: unknown, typed: unknown} | undefined} */
    let edit;
    control.addEventListener("blur", () => (edit = undefined));
    control.addEventListener("input", () => {
      try {
        const next =
          control.value.trim() === "" && (type !== "string" || schema.type)
            ? undefined
            : type === "string"
              ? control.value
              : parse(control.value);
        delete control.dataset.unread;
        fill(error);
        edit = { before: edit ? edit.before : this.#read(path), typed: next };
        set(next);
      } catch {
        // The 0 of a mistyped 0,5 was never meant.
        if (edit && same(edit.typed, this.#read(path))) set(edit.before);
        control.dataset.unread = "true";
        fill(
          error,
          /number|integer/.test(type)
            ? "This must be a number, and is not saved."
            : "This must be JSON, and is not saved.",
        );
      }
    });
    const update = () => {
      const now = this.#read(path);
      if (!control.matches(":focus, [data-unread]"))
        control.value = now === undefined ? "" : type === "string" ? now : stringify(now);
    };
    control.addEventListener("blur", update);
    return { control, update };
  }

  /**
   * Shows the present values, and the server's objections. Returns those that belong to no field on show.
   * @param {{path: string, message: string}[]} problems
   */
  update(problems) {
    const left = new Set(problems);
    this.#fields.forEach(({ error, control, update }, key) => {
      update();
      // A missing property is reported at its parent.
      const name = key.slice(key.lastIndexOf("/") + 1);
      const mine = problems.filter(
        ({ path, message }) =>
          path === key ||
          (`${path}/${name}` === key && new RegExp(`['"]${name.replace(/\W/g, ".")}['"]`).test(message)),
      );
      mine.forEach((problem) => left.delete(problem));
      if (!control.dataset.unread)
        fill(error, mine.map(({ message }) => message.replace(/^Node ".*?" at \S+: /, "")).join(" "));
      control.setAttribute("aria-invalid", String(error.textContent !== ""));
    });
    return [...left];
  }

  /** @param {Map<string, import("./dom.js").Child>} notes by JSON pointer */
  annotate(notes) {
    this.#notes = notes;
    this.#fields.forEach(({ note }, key) => fill(note, notes.get(key)));
  }
}
