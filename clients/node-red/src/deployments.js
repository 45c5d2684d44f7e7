// Keeps the running flows and the graph's active version the same.
const { revOf } = require("./local-copy.js");

/** @typedef {import("./server.js").Flows} Flows */

class Deployments {
  #server;
  #copy;
  #restart;
  #log;
  /** Loads, saves and checks take turns, so that a check never takes our own save for someone else's. */
  #turn = Promise.resolve();
  /** @type {string | undefined} the hash of what Node-RED runs */
  #running;
  /** Whether the last Deploy was merged with edits that are not running yet. */
  #behind = false;
  #checkIsDue = false;
  #reloadIsDue = false;
  #trouble = "";

  /**
   * @param {import("./server.js").Server} server
   * @param {import("./local-copy.js").LocalCopy} copy
   * @param {() => Promise<unknown>} restart makes Node-RED call `load` and run the result, after any Deploy under way
   * @param {{info(text: string): void, warn(text: string): void}} log
   */
  constructor(server, copy, restart, log) {
    this.#server = server;
    this.#copy = copy;
    this.#restart = restart;
    this.#log = log;
  }

  /**
   * @template T
   * @param {() => Promise<T>} work
   */
  #inTurn(work) {
    const result = this.#turn.then(work);
    this.#turn = result.then(
      () => {},
      () => {},
    );
    return result;
  }

  /** @param {any} error */
  #report(error) {
    if (error.message !== this.#trouble)
      this.#log.warn(`Graphkeep: using the last copy of the flows. ${error.message}`);
    this.#trouble = error.message;
  }

  /** The active version's flows, or the last copy where there is none to be had. */
  load() {
    return this.#inTurn(async () => {
      const last = await this.#copy.read();
      const flows = await this.#fetch(last).catch((error) => (this.#report(error), last));
      if (this.#running === undefined)
        this.#server.watch(
          () => this.#copy.origin?.newestActive ?? 0,
          (activated) => this.#notice(activated),
        );
      this.#running = revOf(flows);
      return flows;
    });
  }

  /** @param {Flows} last */
  async #fetch(last) {
    const active = await this.#server.active();
    if (!active) {
      await this.#startHistory(last);
      return last;
    }
    const aside = revOf(active.flows) !== revOf(last) && (await this.#copy.setAside(last));
    if (aside) this.#log.warn(`Graphkeep: the flow file differs from the graph, and is kept as ${aside}`);
    await this.#keep(active.flows, active);
    this.#behind = false;
    this.#log.info(`Graphkeep: running version ${active.version} of ${this.#server.address}`);
    return active.flows;
  }

  /**
   * The flows from before the plug-in become the first version.
   * @param {Flows} flows
   */
  async #startHistory(flows) {
    if (this.#copy.origin || flows.length === 0 || (await this.#server.standing())) return;
    await this.#keep(flows, await this.#server.save(flows, "0", "The flows that Node-RED had"));
  }

  /**
   * Graphkeep has these flows, so a full disk here must not fail a Deploy.
   * @param {Flows} flows
   * @param {import("./server.js").Version} from
   */
  #keep(flows, from) {
    return this.#copy
      .write(flows, from)
      .catch((error) => this.#log.warn(`Graphkeep: the local copy was not written: ${error.message}`));
  }

  /**
   * @param {Flows} flows
   * @param {import("./server.js").User} [user]
   */
  save(flows, user) {
    return this.#inTurn(async () => {
      const saved = await this.#server.save(flows, await this.#base(), "Deploy", user);
      this.#running = revOf(flows);
      this.#behind = saved.merged;
      await this.#keep(flows, saved.merged ? (this.#copy.origin ?? saved) : saved);
    }).finally(() => this.#notice(0));
  }

  /** The version that a Deploy is saved over or merged from. */
  async #base() {
    const standing = await this.#server.standing();
    const origin = this.#copy.origin;
    if (!standing) return "0";
    if (standing.version > Math.max(standing.activeVersion ?? 0, origin?.newestActive ?? 0))
      throw new Error(
        `Version ${standing.version} in Graphkeep is a draft, which a Deploy would publish or replace. Activate it, or restore the version that is running`,
      );
    if (origin && !this.#behind && standing.activeVersion === standing.version) return origin.tag;
    // After a rollback, a merge would bring back what was rolled back.
    if (origin && !this.#behind && standing.activeVersion === origin.version) return String(standing.version);
    throw new Error(
      "Graphkeep has other flows, which Node-RED is about to load. Merge those in the editor, and deploy again",
    );
  }

  /** @param {number} activated */
  #notice(activated) {
    const origin = this.#copy.origin;
    if (origin) origin.newestActive = Math.max(origin.newestActive, activated);
    if (this.#checkIsDue) return;
    this.#checkIsDue = true;
    this.#inTurn(() => this.#check()).catch((error) => this.#report(error));
  }

  async #check() {
    this.#checkIsDue = false;
    const active = await this.#server.active(this.#behind ? undefined : this.#copy.origin?.tag);
    this.#trouble = "";
    if (!active) {
      if (!this.#copy.origin) await this.#startHistory(await this.#copy.read());
    } else if (revOf(active.flows) === this.#running) {
      await this.#keep(active.flows, active);
      this.#behind = false;
    } else this.reload();
  }

  reload() {
    if (this.#reloadIsDue) return;
    this.#reloadIsDue = true;
    const before = this.#running;
    this.#restart()
      .catch((error) => this.#report(error))
      .finally(() => {
        this.#reloadIsDue = false;
        // Another version may have become active meanwhile.
        if (this.#running !== before) this.#notice(0);
      });
  }
}

module.exports = { Deployments };
