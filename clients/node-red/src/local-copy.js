// Node-RED's own flow file, which holds the flows that it last ran, and a note of which version those are.
const { createHash } = require("node:crypto");
const { readFile, rename, writeFile } = require("node:fs/promises");
const { join } = require("node:path");

/** @typedef {import("./server.js").Flows} Flows */
/**
 * @typedef {object} Origin
 * @property {string} address the graph
 * @property {number} version the version that the flows were made from
 * @property {string} tag its ETag
 * @property {number} newestActive the highest version that is known to have been active
 * @property {string} rev the flows' hash
 */

/**
 * What Node-RED calls `rev`.
 * @param {Flows} flows
 */
const revOf = (flows) => createHash("sha256").update(JSON.stringify(flows)).digest("hex");

class LocalCopy {
  /** @type {Origin | undefined} */
  origin;
  #files;
  #settings;
  #address;
  #note;

  /**
   * @param {{getFlows(): Promise<Flows>, saveFlows(flows: Flows): Promise<void>}} files
   * @param {{userDir: string, readOnly?: boolean}} settings
   * @param {string} address
   */
  constructor(files, settings, address) {
    this.#files = files;
    this.#settings = settings;
    this.#address = address;
    this.#note = join(settings.userDir, ".graphkeep.json");
  }

  async read() {
    const noted =
      this.origin ??
      (await readFile(this.#note, "utf8")
        .then(JSON.parse)
        .catch(() => undefined));
    this.origin = noted?.address === this.#address ? noted : undefined;
    return this.#files.getFlows();
  }

  /**
   * @param {Flows} flows
   * @param {import("./server.js").Version} from
   */
  async write(flows, { version, tag }) {
    const newestActive = Math.max(version, this.origin?.newestActive ?? 0);
    this.origin = { address: this.#address, version, tag, newestActive, rev: revOf(flows) };
    if (this.#settings.readOnly) return;
    await this.#files.saveFlows(flows);
    await writeFile(`${this.#note}.new`, JSON.stringify(this.origin));
    await rename(`${this.#note}.new`, this.#note);
  }

  /**
   * Keeps flows that Graphkeep never had in a file of their own, and returns its path.
   * @param {Flows} flows
   */
  async setAside(flows) {
    if (flows.length === 0 || revOf(flows) === this.origin?.rev || this.#settings.readOnly) return undefined;
    const path = join(this.#settings.userDir, `flows-before-graphkeep-${revOf(flows).slice(0, 8)}.json`);
    await writeFile(path, JSON.stringify(flows, null, 4), { flush: true });
    return path;
  }
}

module.exports = { LocalCopy, revOf };
