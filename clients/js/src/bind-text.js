import { isObject, own } from "./json.js";
import { mergeText, moveCaret } from "./text.js";

/** @import {Graph} from "../types/index.js" */

/**
 * @param {any} object
 * @param {string[]} path
 * @param {string} text
 * @returns {any}
 */
function withText(object, [key, ...rest], text) {
  const value = rest.length ? withText(own(object, key), rest, text) : text;
  return Array.isArray(object) ? object.with(Number(key), value) : { ...(isObject(object) && object), [key]: value };
}

/**
 * Keeps a text field and a node's text the same, and the caret in its place while others type.
 * @param {Graph} graph
 * @param {HTMLInputElement | HTMLTextAreaElement} element
 * @param {string} nodeId
 * @param {string | readonly string[]} field
 */
export function bindText(graph, element, nodeId, field) {
  const path = typeof field === "string" ? field.split(".") : [...field];
  const read = () =>
    String(
      path.reduce(
        own,
        graph.value.nodes.find(({ id }) => id === nodeId),
      ) ?? "",
    );
  // These differ while a character is being composed, and since a field changes line endings.
  let stored = read();
  element.value = stored;
  let shown = element.value;
  let composing = false;

  function show() {
    if (composing || read() === stored) return;
    const { selectionStart, selectionEnd, selectionDirection, scrollTop } = element;
    element.value = stored = read();
    if (selectionStart !== null && selectionEnd !== null && element.matches(":focus")) {
      element.setSelectionRange(
        moveCaret(shown, element.value, selectionStart),
        moveCaret(shown, element.value, selectionEnd),
        selectionDirection ?? undefined,
      );
    }
    element.scrollTop = scrollTop;
    shown = element.value;
  }

  function take() {
    const text = mergeText(shown, element.value, read());
    stored = shown = element.value;
    graph.set(
      {
        ...graph.value,
        nodes: graph.value.nodes.map((node) => (node.id === nodeId ? withText(node, path, text) : node)),
      },
      { typed: true },
    );
  }

  /**
   * The browser's own undo knows nothing of what others typed, and would repeat or remove it.
   * @param {Event} event
   */
  function undo(event) {
    const {
      inputType,
      key = "",
      ctrlKey,
      metaKey,
      altKey,
      shiftKey,
    } = /** @type {InputEvent & KeyboardEvent} */ (event);
    const shortcut = (ctrlKey || metaKey) && !altKey ? key.toLowerCase() : "";
    const redoes = inputType === "historyRedo" || (shortcut === "y" && ctrlKey) || (shortcut === "z" && shiftKey);
    if (!redoes && inputType !== "historyUndo" && shortcut !== "z") return;
    event.preventDefault();
    event.stopPropagation();
    if (redoes) graph.redo();
    else graph.undo();
  }

  const bound = new AbortController();
  const { signal } = bound;
  element.addEventListener("input", take, { signal });
  element.addEventListener("keydown", undo, { signal });
  element.addEventListener("beforeinput", undo, { signal });
  element.addEventListener("compositionstart", () => (composing = true), { signal });
  element.addEventListener(
    "compositionend",
    () => {
      composing = false;
      take();
      show();
    },
    { signal },
  );
  signal.addEventListener("abort", graph.subscribe(show));
  return () => bound.abort();
}
