// The plug-in in a real Node-RED, against a real Graphkeep.
import assert from "node:assert/strict";
import { readFileSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { after, before, test } from "node:test";
import { createClient } from "../../js/src/index.js";
import { ROOT, eventually, freePort, launch, scratch, startServer } from "../../js/test/server.js";

const EXAMPLE = JSON.parse(readFileSync(join(ROOT, "examples/flows/node-red.json"), "utf8"));
let server;
let api;

before(async () => {
  server = await startServer();
  api = createClient({ url: server.url });
});
after(() => server.kill());

/** Node-RED on a folder of its own, where the token of a user is their name. */
async function nodeRed(t, graph, flows, more = "") {
  const folder = scratch();
  const url = `http://127.0.0.1:${await freePort()}`;
  writeFileSync(join(folder, "flows.json"), JSON.stringify(flows));
  writeFileSync(
    join(folder, "settings.js"),
    `module.exports = {
      uiHost: "127.0.0.1", uiPort: ${new URL(url).port}, flowFile: "flows.json", credentialSecret: false,
      telemetry: { enabled: false }, externalModules: { palette: { allowInstall: false } }, ${more}
      adminAuth: { tokens: async (username) => ({ username, permissions: "*" }) },
      storageModule: require(${JSON.stringify(join(ROOT, "clients/node-red"))})(${JSON.stringify({ url: server.url, graph })}),
    };`,
  );
  const admin = (path, body, user = "ada") =>
    fetch(url + path, {
      method: body ? "POST" : "GET",
      body: JSON.stringify(body),
      headers: { Authorization: `Bearer ${user}`, "Content-Type": "application/json", "Node-RED-API-Version": "v2" },
    });
  const red = {
    folder,
    admin,
    flows: async () => (await admin("/flows")).json(),
    says: (text) => eventually(async () => assert.equal(await (await fetch(`${url}/hello`)).text(), text)),
    async deploy(edit, user) {
      const { rev, flows } = await red.flows();
      const response = await admin("/flows", { rev, flows: edit(flows) }, user);
      return { status: response.status, ...(await response.json()) };
    },
    async start() {
      red.kill = launch(
        process.execPath,
        [join(ROOT, "node_modules/node-red/red.js"), "--userDir", folder, "--settings", join(folder, "settings.js")],
        { cwd: folder },
      );
      await eventually(async () => assert.ok((await red.flows()).rev));
    },
  };
  await red.start();
  t.after(() => red.kill());
  return red;
}

const saying = (from, to) => (flows) =>
  flows.map((node) => (node.id === "greet" ? { ...node, func: node.func.replace(`"${from}"`, `"${to}"`) } : node));

async function saveElsewhere(graph, edit, options) {
  const { version } = await api.standing(graph);
  return api.import(graph, edit(await api.export(graph, { format: "node-red" })), { version, ...options });
}

test("each Deploy is a version by its user, and a restart has the same rev", async (t) => {
  const red = await nodeRed(t, "deploys", EXAMPLE);
  await red.says("HELLO WORLD");
  await red.deploy(saying("world", "there"), "zoë");
  const reordered = await red.deploy((flows) =>
    flows.map((node) => Object.fromEntries(Object.entries(node).reverse())).reverse(),
  );
  await red.kill();
  writeFileSync(join(red.folder, "flows.json"), JSON.stringify(EXAMPLE));
  await red.start();

  await red.says("HELLO THERE");
  assert.equal((await red.flows()).rev, reordered.rev);
  assert.deepEqual(
    (await api.versions("deploys")).items.map((item) => item.author.name),
    ["ada", "zoë", "Node-RED"],
  );
  assert.equal(readdirSync(red.folder).filter((name) => name.startsWith("flows-before-graphkeep")).length, 1);

  await t.test(
    "a save and a rollback reach the running flows, and the next Deploy builds on the rollback",
    async () => {
      await saveElsewhere("deploys", saying("hello", "oops"));
      await red.says("OOPS THERE");
      await api.activate("deploys", 3);
      await red.says("HELLO THERE");
      await red.deploy(saying("there", "again"));

      await red.says("HELLO AGAIN");
      assert.deepEqual(
        await api.export("deploys", { format: "node-red", version: "active" }),
        (await red.flows()).flows,
      );
    },
  );

  await t.test("credentials stay out of Graphkeep, and outlast a Deploy that a draft refuses", async () => {
    const proxy = {
      id: "proxy",
      type: "http proxy",
      name: "P",
      url: "",
      noproxy: [],
      credentials: { username: "u", password: "s3cret" },
    };
    await red.deploy((flows) => [...flows, proxy]);
    const draft = await saveElsewhere("deploys", saying("hello", "draft"), { activate: false });
    const refused = await red.deploy((flows) => flows.filter((node) => node.id !== "proxy"));

    assert.match(refused.message, /is a draft/);
    assert.equal((await api.standing("deploys")).version, draft.version);
    assert.doesNotMatch(JSON.stringify(await api.get("deploys")), /s3cret/);
    assert.match(readFileSync(join(red.folder, "flows_cred.json"), "utf8"), /s3cret/);
    await eventually(async () =>
      assert.equal((await (await red.admin("/credentials/http-proxy/proxy")).json()).has_password, true),
    );
  });
});

test("a stale Deploy is merged and then run, or refused", async (t) => {
  // In safe mode Node-RED is not reloaded, which holds the moment open in which a Deploy is stale.
  const red = await nodeRed(t, "stale", EXAMPLE, "safeMode: true,");
  await saveElsewhere("stale", saying("hello", "hi"));
  await red.deploy(saying("world", "all"));
  await red.says("HI ALL");

  await red.kill();
  await red.start();
  const theirs = await saveElsewhere("stale", saying("hi", "theirs"));
  const refused = await red.deploy(saying("hi", "ours"));

  assert.equal(refused.status, 400);
  assert.match(refused.message, /node greet\/config\/func/);
  assert.equal((await api.standing("stale")).version, theirs.version);
});

test("every example that Node-RED ships comes back with the same rev", async () => {
  const folder = join(ROOT, "node_modules/@node-red/nodes/examples");
  const names = readdirSync(folder, { recursive: true }).filter((name) => name.endsWith(".json"));
  let version = 0;
  assert.ok(names.length > 100);
  for (const name of names) {
    const flows = JSON.parse(readFileSync(join(folder, name), "utf8"));
    ({ version } = await api.import("examples", flows, { version }));
    assert.equal(JSON.stringify(await api.export("examples", { format: "node-red" })), JSON.stringify(flows), name);
  }
});

test("without Graphkeep, Node-RED starts from its last copy, refuses a Deploy, and catches up later", async (t) => {
  const red = await nodeRed(t, "outage", EXAMPLE);
  await red.deploy(saying("world", "copy"));
  await red.kill();
  await saveElsewhere("outage", saying("hello", "newer"));
  await server.kill();
  await red.start();

  await red.says("HELLO COPY");
  assert.match((await red.deploy(saying("copy", "lost"))).message, /cannot be reached/);
  await server.start();
  await red.says("NEWER COPY");
});
