// The storage module that Node-RED loads. Flows go to Graphkeep, and all else to Node-RED's own files.
const { createRequire } = require("node:module");
const { join } = require("node:path");
const { Deployments } = require("./deployments.js");
const { LocalCopy } = require("./local-copy.js");
const { Server } = require("./server.js");

const LOCAL = [
  "getCredentials",
  "getSettings",
  "saveSettings",
  "getSessions",
  "saveSessions",
  "getLibraryEntry",
  "saveLibraryEntry",
];

/** @param {import("./server.js").Options} options */
module.exports = function graphkeepStorage(options) {
  const server = new Server(options);
  /** @type {any} Node-RED's own storage module */
  let files;
  /** @type {Deployments} */
  let deployments;
  /** @type {object | undefined} the credentials from before the Deploy that is under way */
  let replaced;

  return {
    ...Object.fromEntries(LOCAL.map((name) => [name, (/** @type {unknown[]} */ ...args) => files[name](...args)])),

    /**
     * @param {any} settings
     * @param {any} runtime
     */
    async init(settings, runtime) {
      if (settings.editorTheme?.projects?.enabled)
        throw new Error("graphkeep-node-red cannot be used with projects; turn editorTheme.projects off");
      // The running Node-RED may be installed anywhere, and a second copy of it would not be the running one.
      const ofNodeRed = createRequire(join(settings.coreNodesDir, "package.json"));
      files = ofNodeRed("@node-red/runtime/lib/storage/localfilesystem");
      await files.init(settings, runtime);
      const { flows } = ofNodeRed("@node-red/runtime");
      // A reload would end safe mode and start the flows, which is for a person to decide.
      const reload = async () => settings.safeMode || flows.setFlows({ deploymentType: "reload" });
      deployments = new Deployments(server, new LocalCopy(files, settings, server.address), reload, runtime.log);
    },

    getFlows: () => deployments.load(),

    /** @param {object} credentials */
    async saveCredentials(credentials) {
      const before = await files.getCredentials();
      await files.saveCredentials(credentials);
      // In a Deploy, saveFlows follows before the event loop turns.
      replaced = before;
      setImmediate(() => (replaced = undefined));
    },

    /**
     * @param {import("./server.js").Flows} flows
     * @param {import("./server.js").User} [user]
     */
    async saveFlows(flows, user) {
      const before = replaced;
      try {
        await deployments.save(flows, user);
      } catch (error) {
        // Node-RED has already dropped the credentials of the nodes that this Deploy would have removed.
        if (before) {
          await files.saveCredentials(before);
          deployments.reload();
        }
        throw error;
      }
    },

    /** Stops following Graphkeep, so that a program that embeds Node-RED can end. */
    close: () => server.close(),
  };
};
