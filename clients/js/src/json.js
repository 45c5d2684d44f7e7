// JSON as Graphkeep means it: numbers keep their digits, and key order is kept but is no difference.

/** A number that a double would alter, such as a 19-digit id. */
export class ExactNumber {
  /** @param {string} text */
  constructor(text) {
    if (!/^-?(0|[1-9]\d*)(\.\d+)?([eE][+-]?\d+)?$/.test(text)) throw new TypeError(`${text} is not a JSON number`);
    this.text = text;
    Object.freeze(this);
  }

  toString() {
    return this.text;
  }

  valueOf() {
    return Number(this.text);
  }

  toJSON() {
    return /** @type {any} */ (JSON).rawJSON?.(this.text) ?? this.text;
  }
}

/**
 * One spelling for each value: the significant digits and a power of ten.
 * @param {string} text
 */
function canonical(text) {
  const [, sign, whole = "", fraction = "", exponent = "0"] = /^(-?)(\d+)(?:\.(\d+))?(?:e(.+))?$/i.exec(text) ?? [];
  const digits = (whole + fraction).replace(/^0+/, "");
  let end = digits.length;
  while (digits[end - 1] === "0") end--;
  return end === 0
    ? "0"
    : `${sign}${digits.slice(0, end)}e${BigInt(exponent) + BigInt(digits.length - end - fraction.length)}`;
}

/** @param {string} text */
export function parse(text) {
  if (!/[\d.]{16}|\d[eE][+-]?\d{3}/.test(text)) return JSON.parse(text);
  const mark = randomName();
  const marked = text.replace(/"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g, (token) =>
    token[0] === '"' || canonical(token) === canonical(String(Number(token))) ? token : `{"${mark}":"${token}"}`,
  );
  return marked === text
    ? JSON.parse(text)
    : JSON.parse(marked, (_, value) => (value?.[mark] ? new ExactNumber(value[mark]) : value));
}

/** @param {unknown} value */
export function stringify(value) {
  const mark = randomName();
  return JSON.stringify(value, function (key, shown) {
    return this[key] instanceof ExactNumber || typeof shown === "bigint" ? mark + String(this[key]) : shown;
  }).replace(new RegExp(`"${mark}([^"]*)"`, "g"), "$1");
}

/** Unlike `crypto.randomUUID`, this also works on pages that are served without TLS. */
export function randomName() {
  return Array.from(crypto.getRandomValues(new Uint8Array(16)), (byte) => byte.toString(16).padStart(2, "0")).join("");
}

/**
 * @param {unknown} value
 * @returns {value is Record<string, any>}
 */
export function isObject(value) {
  return typeof value === "object" && value !== null && !Array.isArray(value) && !(value instanceof ExactNumber);
}

/**
 * A field, even one named like a part of every object, such as `constructor`.
 * @param {any} container
 * @param {string | number} key
 */
export function own(container, key) {
  return typeof container === "object" && container !== null && Object.hasOwn(container, key)
    ? container[key]
    : undefined;
}

/** @param {...object} objects */
export function keysOf(...objects) {
  return [...new Set(objects.flatMap((object) => Object.keys(object)))];
}

/**
 * @param {Record<string, any>} object
 * @param {readonly string[]} keys
 * @returns {any}
 */
export function without(object, keys) {
  return Object.fromEntries(Object.entries(object).filter(([key]) => !keys.includes(key)));
}

/**
 * A copy of an object with some fields set in their places, or removed where they are undefined.
 * @param {Record<string, any>} object
 * @param {Record<string, any>} fields
 * @returns {any}
 */
export function withFields(object, fields) {
  return Object.fromEntries(Object.entries({ ...object, ...fields }).filter(([, value]) => value !== undefined));
}

/**
 * @param {any} a
 * @param {any} b
 * @returns {boolean}
 */
export function same(a, b) {
  if (a === b) return true;
  if (a instanceof ExactNumber && b instanceof ExactNumber) return canonical(a.text) === canonical(b.text);
  if (Array.isArray(a) && Array.isArray(b)) return a.length === b.length && a.every((item, i) => same(item, b[i]));
  if (!isObject(a) || !isObject(b)) return false;
  const keys = Object.keys(a);
  return keys.length === Object.keys(b).length && keys.every((key) => same(a[key], own(b, key)));
}

/**
 * @template T
 * @param {T} value
 * @returns {T}
 */
export function clone(value) {
  if (Array.isArray(value)) return /** @type {T} */ (value.map(clone));
  if (!isObject(value)) return value;
  /** @type {any} */
  const copy = { ...value };
  for (const key of Object.keys(copy)) copy[key] = clone(copy[key]);
  return copy;
}

/**
 * Whether two values hold the very same, in the same order.
 * @param {any} value
 * @param {any} old
 * @returns {boolean}
 */
function isCopyOf(value, old) {
  if (value === old) return true;
  if (!value || !old || typeof value !== "object" || Object.getPrototypeOf(value) !== Object.getPrototypeOf(old))
    return false;
  const [keys, oldKeys] = [Object.keys(value), Object.keys(old)];
  return keys.length === oldKeys.length && keys.every((key, i) => key === oldKeys[i] && isCopyOf(value[key], old[key]));
}

/**
 * A frozen copy of a value as JSON would have it. Whatever equals its part of `old` is that very part.
 * @param {any} value
 * @param {any} [old] a value that was frozen here
 * @returns {any}
 */
export function freeze(value, old) {
  if (value === old || (typeof value === "object" && isCopyOf(value, old))) return old;
  if (typeof value === "bigint") return freeze(parse(String(value)), old);
  if (value instanceof ExactNumber) return same(value, old) ? old : value;
  if (typeof value === "function" || typeof value === "symbol") return undefined;
  if (typeof value === "number" && !Number.isFinite(value)) throw new TypeError(`${value} cannot be saved in a graph`);
  if (typeof value !== "object" || value === null) return value;
  if (typeof value.toJSON === "function") return freeze(value.toJSON(), old);
  if (value instanceof Map || value instanceof Set || ("$$typeof" in value && typeof value.$$typeof === "symbol")) {
    throw new TypeError("A graph holds only JSON, and so no Map, Set or React element");
  }
  const copy = Array.isArray(value)
    ? Array.from(value, (item, i) => freeze(item, own(old, i)) ?? null)
    : withFields(
        {},
        Object.fromEntries(Object.entries(value).map(([key, field]) => [key, freeze(field, own(old, key))])),
      );
  const keys = Object.keys(copy);
  const oldKeys = (Array.isArray(copy) ? Array.isArray(old) : isObject(old)) ? Object.keys(old) : undefined;
  return oldKeys?.length === keys.length && keys.every((key, i) => key === oldKeys[i] && copy[key] === old[key])
    ? old
    : Object.freeze(copy);
}

/**
 * The JSON pointer of a field.
 * @param {string} parent
 * @param {string | number} key
 */
export function pointer(parent, key) {
  const text = String(key);
  return `${parent}/${/[~/]/.test(text) ? text.replaceAll("~", "~0").replaceAll("/", "~1") : text}`;
}

/** @param {string} path */
export function steps(path) {
  return path
    .split("/")
    .slice(1)
    .map((step) => step.replaceAll("~1", "/").replaceAll("~0", "~"));
}
