import assert from "node:assert/strict";
import { randomUUID } from "node:crypto";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { after, afterEach, before, describe, test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { FlowStore } from "../src/flow-store.js";
import { connect, createClient } from "../src/index.js";
import { seeded } from "./random.js";
import { eventually, scratch, startServer } from "./server.js";

let server;
let api;
const opened = [];

before(async () => {
  const templates = join(scratch(), "templates.yaml");
  writeFileSync(
    templates,
    "[{name: t}, {name: u}, {name: default}, {name: strict, configSchema: {properties: {n: {maximum: 9}}}}]",
  );
  server = await startServer({ GRAPH_TEMPLATES_PATH: templates, GRAPH_RETAIN_VERSIONS: "2" });
  api = createClient({ url: server.url });
});
afterEach(() => Promise.allSettled(opened.splice(0).map((graph) => graph.close())));
after(() => server.kill());

async function open(id, options) {
  const graph = await connect({ url: server.url, id, batchMs: 5, ...options });
  opened.push(graph);
  return graph;
}

async function created(
  nodes = [
    { id: "a", template: "t", text: "" },
    { id: "b", template: "t" },
  ],
) {
  const id = randomUUID();
  await api.put(id, { nodes, edges: [] });
  return id;
}

const type = (graph, text) => graph.update((draft) => (draft.nodes[0].text += text));
const text = (graph) => graph.value.nodes[0].text;
const status = (graph, expected) => eventually(() => assert.equal(graph.status, expected));

/** A line that can be cut, in which case `answer` stands in for the server. */
function line() {
  let streams = new AbortController();
  const link = {
    answer: undefined,
    cut(answer = () => Promise.reject(new TypeError("fetch failed"))) {
      link.answer = answer;
      streams.abort();
      streams = new AbortController();
    },
    mend: () => (link.answer = undefined),
    fetch: (url, init) =>
      link.answer?.(url, init) ??
      fetch(url, { ...init, signal: AbortSignal.any([init.signal, streams.signal].filter(Boolean)) }),
  };
  return link;
}

function memoryStorage() {
  const items = new Map();
  return {
    get length() {
      return items.size;
    },
    key: (index) => [...items.keys()][index] ?? null,
    getItem: (key) => items.get(key) ?? null,
    setItem: (key, value) => items.set(key, value),
    removeItem: (key) => items.delete(key),
  };
}

describe("editing", () => {
  test("a new graph is made once, saves drafts in small batches, and is published", async () => {
    const id = randomUUID();
    const bodies = [];
    const spy = (url, init) => (init.method === "PATCH" && bodies.push(init.body), fetch(url, init));
    const [graph, other] = await Promise.all([open(id, { fetch: spy, author: { name: "Zoë" } }), open(id)]);
    graph.update((draft) => draft.nodes.push({ id: "a", template: "t", text: "", large: "x".repeat(50_000) }));
    assert.equal(graph.status, "saving");
    await graph.saved();
    [..."hello"].forEach((letter) => type(graph, letter));
    assert.equal(text(graph), "hello");
    assert.equal(await graph.saved(), 3);
    assert.ok(bodies.at(-1).length < 200);
    assert.equal((await api.standing(id)).activeVersion, null);
    assert.equal((await api.versions(id)).items[0].author.name, "Zoë");
    await graph.publish();
    await eventually(() => assert.deepEqual([other.activeVersion, other.value], [3, graph.value]));
  });

  test("with activate, each autosave runs", async () => {
    const graph = await open(await created(), { activate: true });
    type(graph, "x");
    assert.equal(await graph.saved(), (await api.standing(graph.id)).activeVersion);
  });

  test("values that were not edited keep their digits and their order", async () => {
    const id = randomUUID();
    const odd = '"odd":{"z":1234567890123456789,"2":1.0,"1":-0.0,"list":[1e5,9007199254740993,-0.0]}';
    await api.put(
      id,
      `{"attributes":{${odd}},"nodes":[{"id":"a","template":"t",${odd}}],"edges":[{"source":"a","target":"a",${odd}}],"variables":[{"key":"v","value":{${odd}}}]}`,
    );
    const graph = await open(id);
    graph.update(({ attributes, nodes, edges, variables }) =>
      [attributes, nodes[0], edges[0], variables[0].value].forEach(({ odd }) => odd.list.push(7)),
    );
    await graph.saved();
    assert.equal(String(graph.value.nodes[0].odd.z), "1234567890123456789");
    assert.equal((await (await api.send(`graphs/${id}`)).text()).split(odd.replace("]", ",7]")).length, 5);
    graph.update((draft) => (draft.nodes = []));
    await graph.saved();
    graph.undo();
    await graph.saved();
    assert.match(await (await api.send(`graphs/${id}`, { query: { node: "a" } })).text(), /"z":1234567890123456789/);
  });

  test("an update that cannot be a graph throws and changes nothing", async () => {
    const graph = await open(await created());
    assert.throws(() => graph.update((draft) => draft.nodes.push({ id: "a", template: "t" })), /Two nodes/);
    assert.throws(() => graph.update((draft) => draft.nodes.push({ id: "c" })), /template/);
    assert.throws(() => graph.update((draft) => (draft.viewport = {})), /attributes/);
    assert.throws(() => (graph.value.nodes[0].text = "x"), TypeError);
    assert.equal(graph.status, "saved");
  });

  test("undo takes back only one's own edits", async () => {
    const id = await created();
    const [ada, bo] = [await open(id), await open(id)];
    type(ada, "ada ");
    ada.update((draft) => (draft.nodes[1].n = 1));
    await ada.saved();
    await eventually(() => assert.equal(bo.value.nodes[1].n, 1));
    bo.update((draft) => Object.assign(draft.nodes[1], { n: 2 }));
    type(bo, "bo");
    await eventually(() => assert.equal(text(ada), "ada bo"));
    assert.deepEqual(
      [ada.undo(), text(ada)],
      [false, "ada bo"],
      "a step that someone has overruled does not pass the undo on",
    );
    assert.equal(ada.undo(), true);
    assert.deepEqual([text(ada), ada.value.nodes[1].n, ada.undo()], ["bo", 2, false]);
    ada.redo();
    await ada.saved();
    await eventually(() => assert.equal(text(bo), "ada bo"));
  });

  test("an edit that the server refuses is held until it is corrected, and the others go on", async () => {
    const graph = await open(
      await created([
        { id: "a", template: "t", text: "" },
        { id: "b", template: "strict", config: {} },
      ]),
    );
    graph.update((draft) => (draft.nodes[1].config.n = 10));
    type(graph, "x");
    await assert.rejects(graph.saved(), /config\/n/);
    await eventually(async () => assert.equal((await api.get(graph.id)).nodes[0].text, "x"));
    assert.deepEqual(
      [graph.status, graph.rejected.map(({ id, held }) => [id, held]), graph.value.nodes[1].config.n],
      ["error", [["b", true]], 10],
    );
    graph.update((draft) => (draft.nodes[1].config.n = 9));
    await graph.saved();
    graph.update((draft) => (draft.nodes[1].config.n = 11));
    await status(graph, "error");
    graph.dismiss();
    assert.deepEqual([graph.status, graph.value.nodes[1].config.n], ["saved", 9]);
    assert.deepEqual([graph.undo(), text(graph), graph.canUndo], [true, "", false], "what was dropped is no step");
  });

  test("presence shows who is here and what they have selected", async () => {
    const id = await created();
    const [ada, bo] = [
      await open(id, { author: { name: "Ada" } }),
      await open(id),
      await open(id, { presence: false }),
    ];
    ada.setPresence({ selected: ["a"] });
    await eventually(() =>
      assert.deepEqual(
        bo.others.map(({ author, state }) => [author.name, state]),
        [["Ada", { selected: ["a"] }]],
      ),
    );
    await ada.close();
    await eventually(() => assert.deepEqual(bo.others, []));
    assert.equal(bo.value.version, 1);
  });
});

describe("trouble", () => {
  for (const [name, answer] of [
    ["no network", undefined],
    ["a server that is starting", async () => new Response("<h1>Not Found</h1>", { status: 404 })],
    ["a proxy's error", async () => Response.json({ error: "Bad Gateway" }, { status: 502 })],
  ]) {
    test(`edits wait out ${name}, and a pruned cursor`, async () => {
      const link = line();
      const id = await created();
      const [graph, other] = [await open(id, link), await open(id)];
      link.cut(answer);
      type(graph, "mine");
      await status(graph, "offline");
      for (const digit of "1234") {
        type(other, digit);
        await other.saved();
      }
      await other.publish();
      assert.ok((await api.admin.prune()).pruned[id] > 0);
      link.mend();
      await graph.saved();
      await status(graph, "saved");
      await eventually(() => assert.deepEqual([text(graph), text(other)], ["mine1234", "mine1234"]));
    });
  }

  test("an expired token is replaced, and a fixed one is an error that loses nothing", async () => {
    let [valid, held] = ["one", "one"];
    const guard = async (url, init) =>
      init.headers.Authorization === `Bearer ${valid}`
        ? fetch(url, init)
        : Response.json({ error: "UNAUTHENTICATED", message: "Expired" }, { status: 401 });
    const id = await created();
    const renewing = await open(id, { fetch: guard, token: async ({ refused }) => (held = refused ? valid : held) });
    const fixed = await open(id, { fetch: guard, token: "one" });
    valid = "two";
    type(renewing, "a");
    await renewing.saved();
    type(fixed, "b");
    await assert.rejects(fixed.saved(), { status: 401 });
    assert.equal(fixed.status, "error");
    valid = "one";
    await eventually(async () => assert.match((await api.get(id)).nodes[0].text, /^(ab|ba)$/));
  });

  test("an edit of a node that someone removed is handed to the app", async () => {
    const link = line();
    const handed = [];
    const id = await created();
    const [graph, silent] = [
      await open(id, { ...link, onRejected: (edit) => handed.push(edit) }),
      await open(id, link),
    ];
    link.cut();
    [graph, silent].forEach((each) => type(each, "typed"));
    await api.patch(id, { changes: [{ op: "removeNode", id: "a" }] });
    link.mend();
    await assert.rejects(graph.saved(), /"a" was not applied/);
    await status(silent, "error");
    assert.deepEqual(
      [...handed, ...silent.rejected].map(({ id, after }) => [id, after.text]),
      [
        ["a", "typed"],
        ["a", "typed"],
      ],
    );
  });

  test("an edit that was left out survives a reload, and can be tried again", async () => {
    const [link, storage, id] = [line(), memoryStorage(), await created()];
    const first = await open(id, { ...link, storage });
    link.cut();
    type(first, "precious");
    await api.patch(id, { changes: [{ op: "removeNode", id: "a" }] });
    link.mend();
    await status(first, "error");
    await first.close();
    await api.restore(id, { toVersion: 1, version: 2 });
    const next = await open(id, { storage });
    assert.deepEqual([next.status, next.rejected[0].after.text], ["error", "precious"]);
    next.retry();
    await next.saved();
    assert.deepEqual([next.status, (await api.get(id)).nodes[0].text, storage.length], ["saved", "precious", 0]);
  });

  test("a deleted graph is an error until it is restored, and is never made again", async () => {
    const graph = await open(await created());
    await api.delete(graph.id, { version: 1 });
    type(graph, "x");
    await assert.rejects(graph.saved(), { code: "NOT_FOUND" });
    await assert.rejects(open(graph.id), /deleted/);
    await api.restore(graph.id, { toVersion: 1 });
    await status(graph, "saved");
    assert.equal((await api.get(graph.id)).nodes[0].text, "x");
  });

  for (const lands of [true, false]) {
    test(`unsent edits are saved once by the next client, after a batch that ${lands ? "landed unanswered" : "was lost"}`, async () => {
      const link = line();
      const storage = memoryStorage();
      const id = await created();
      const first = await open(id, { ...link, storage });
      let attempts = 0;
      link.cut(async (url, init) => {
        if (lands && init.method === "PATCH") await fetch(url, init);
        attempts += Number(init.method === "PATCH");
        throw new TypeError("fetch failed");
      });
      type(first, "one");
      await eventually(() => assert.ok(attempts > 0));
      type(first, " two");
      await first.close();
      const next = [await open(id, { storage }), await open(id, { storage })];
      assert.equal(text(next[0]), "one two");
      await eventually(() => assert.deepEqual([...next.map(text), storage.length], ["one two", "one two", 0]));
      assert.equal((await api.get(id)).nodes[0].text, "one two");
    });
  }

  test("closing with nowhere to keep unsent edits hands them to the app", async () => {
    const link = line();
    const graph = await open(await created(), link);
    link.cut();
    type(graph, "x");
    await assert.rejects(graph.close(), /closed before/);
    assert.deepEqual(
      graph.rejected.map(({ after }) => after.text),
      ["x"],
    );
  });
});

describe("with lost answers and reordering", { concurrency: true }, () => {
  /** Delays each request and answer, loses some of both, delivers some twice, and breaks streams. */
  function unreliable(random) {
    return async (url, init) => {
      const fate = random(10);
      await sleep(random(40));
      if (fate === 0) throw new TypeError("the request was lost");
      if (fate === 1 && init.method === "PATCH") {
        void sleep(random(200))
          .then(() => fetch(url, { ...init, signal: undefined }))
          .then((late) => late.text());
        throw new TypeError("the request is late");
      }
      const response = await fetch(url, init);
      await sleep(random(40));
      if (fate === 2) throw new TypeError("the answer was lost");
      if (!url.includes("/events")) return response;
      const slowly = new TransformStream({
        async transform(chunk, out) {
          await sleep(random(40));
          if (random(15) === 0) out.error(new TypeError("the stream broke"));
          else out.enqueue(chunk);
        },
      });
      return new Response(response.body.pipeThrough(slowly), response);
    };
  }

  test("three clients end equal, with every character and list item once", async () => {
    for (const seeds of [
      [1, 2, 3, 4],
      [5, 6, 7, 8],
    ])
      await Promise.all(seeds.map(run));
  });

  async function run(seed) {
    const id = await created([{ id: "a", template: "t", text: "", list: [] }]);
    const graphs = await Promise.all([0, 1, 2].map((n) => open(id, { fetch: unreliable(seeded(seed * 10 + n)) })));
    const random = seeded(seed);
    const [letters, items, nodes] = [new Set(), [], ["a"]];
    for (let step = 0; step < 150; step++) {
      const [kind, place, letter] = [random(10), random(1000), String.fromCodePoint(0x1f300 + step)];
      graphs[random(3)].update((draft) => {
        const [node] = draft.nodes;
        const typed = [...node.text];
        if (kind < 6) {
          typed.splice(place % (typed.length + 1), 0, letter);
          letters.add(letter);
        } else if (kind === 6) {
          letters.delete(typed.splice(place % typed.length, 1)[0]);
        } else if (kind === 7) {
          node.list.splice(place % (node.list.length + 1), 0, letter);
          items.push(letter);
        } else if (kind === 8) {
          draft.nodes.push({ id: `n${step}`, template: "t" });
          draft.edges.push({ source: "a", target: `n${step}` });
          nodes.push(`n${step}`);
        }
        Object.assign(node, {
          text: typed.join(""),
          position: { x: kind === 9 ? step : (node.position?.x ?? 0), y: 0 },
        });
      });
      await sleep(random(30));
    }
    await Promise.all(graphs.map((graph) => graph.saved()));
    const stored = await api.get(id);
    await eventually(() =>
      graphs.forEach(({ value }) => assert.deepEqual([value.nodes, value.edges], [stored.nodes, stored.edges])),
    );
    assert.deepEqual([...stored.nodes[0].text].sort(), [...letters].sort(), `seed ${seed}`);
    assert.deepEqual(stored.nodes[0].list.sort(), items.sort(), `seed ${seed}`);
    assert.deepEqual([stored.nodes.map((node) => node.id), stored.edges.length], [nodes.sort(), nodes.length - 1]);
  }
});

describe("React Flow", () => {
  const at = (x) => ({ position: { x, y: 0 }, data: {} });
  const FLOW = {
    nodes: [
      { id: "m", ...at(1) },
      { id: "z", type: "group", ...at(2) },
      { id: "p", type: "t", ...at(3) },
      { id: "a", type: "t", parentId: "p", ...at(4) },
    ],
    edges: [
      { id: "e2", source: "m", target: "a", label: "twin" },
      { id: "e1", source: "m", sourceHandle: null, target: "a" },
    ],
    viewport: { x: 0, y: 0, zoom: 1 },
  };

  /** The store shows what an export holds, and importing that changes no node or edge. */
  async function assertAgrees(graph, store) {
    await graph.saved();
    const file = await api.export(graph.id, { format: "react-flow" });
    assert.deepEqual([store.get("nodes"), store.get("edges")], [file.nodes, file.edges]);
    const { changes } = await api.import(graph.id, file, {
      format: "react-flow",
      version: graph.value.version,
      dryRun: true,
    });
    assert.deepEqual(
      changes.filter(({ op }) => op !== "setProperties"),
      [],
    );
  }

  test("the store, import and export agree on types, groups, order and parallel edges", async () => {
    const imported = randomUUID();
    await api.import(imported, FLOW);
    const graph = await open(randomUUID());
    const store = new FlowStore(graph, () => {});
    store.set("nodes", FLOW.nodes);
    store.set("edges", FLOW.edges);
    await assertAgrees(graph, store);
    const { nodes, edges } = await api.get(imported);
    assert.deepEqual([graph.value.nodes, graph.value.edges], [nodes, edges]);

    for (const edit of [
      () => store.change("nodes", [{ type: "add", index: 1, item: { id: "b", type: "t", ...at(5) } }]),
      () => store.change("nodes", [{ type: "update", id: "a", item: { type: "u", parentId: "z" } }]),
      () => store.connect({ source: "b", sourceHandle: null, target: "m", targetHandle: "in" }),
      () => store.change("edges", [{ type: "remove", id: "e1" }]),
      () => store.reconnect({ id: "e2" }, { source: "b", target: "a" }),
      () => store.set("nodes", (all) => [...all.slice(1), all[0]]),
      () =>
        store.change("nodes", [
          { type: "dimensions", id: "b", setAttributes: "width", dimensions: { width: 7, height: 8 } },
          { type: "replace", id: "b", item: { id: "b", type: "t", width: 7, ...at(5) } },
        ]),
      () => store.change("nodes", [{ type: "remove", id: "b" }]),
    ]) {
      const { version } = graph.value;
      edit();
      await assertAgrees(graph, store);
      assert.equal(graph.value.version, version + 1, String(edit));
    }
  });

  test("edges that two people add between the same handles are parallel, and a label follows a reconnected edge", async () => {
    const [link, id] = [line(), randomUUID()];
    await api.import(id, FLOW);
    const graphs = [await open(id), await open(id, link)];
    const [online, offline] = graphs.map((graph) => new FlowStore(graph, () => {}));
    link.cut();
    online.connect({ id: "xa", source: "a", target: "m" });
    online.reconnect({ id: "e2" }, { target: "p" });
    offline.connect({ id: "xb", source: "a", target: "m" });
    offline.change("edges", [{ type: "update", id: "e2", item: { label: "new" } }]);
    await graphs[0].saved();
    link.mend();
    await assertAgrees(graphs[1], offline);
    assert.deepEqual(
      offline
        .get("edges")
        .map((edge) => [edge.id, edge.target, edge.label].join())
        .sort(),
      ["e1,a,", "e2,p,new", "xa,m,", "xb,m,"],
    );
  });

  test("a drag is one step however long it rests, and a change that is no JSON is an error and no exception", async () => {
    const graph = await open(await created());
    const store = new FlowStore(graph, () => {});
    for (const [x, dragging] of [
      [1, true],
      [2, true],
      [3, false],
    ]) {
      store.change("nodes", [{ type: "position", id: "a", position: { x, y: 0 }, dragging }]);
      await graph.saved();
    }
    graph.undo();
    assert.equal(graph.value.nodes[0].position, undefined);
    store.change("nodes", [{ type: "data", id: "a", data: { n: NaN } }]);
    assert.match(store.error.message, /node "a".*NaN/);
    store.change("nodes", [{ type: "data", id: "a", data: { n: 1 } }]);
    assert.equal(store.error, undefined);
  });

  test("selecting and measuring make no version, and a move adds nothing else to a native node", async () => {
    const graph = await open(await created());
    const store = new FlowStore(graph, () => {});
    const untouched = store.get("nodes")[1];
    store.change("nodes", [
      { type: "select", id: "a", selected: true },
      { type: "dimensions", id: "a", dimensions: { width: 1, height: 2 } },
    ]);
    assert.deepEqual(
      [graph.status, store.get("nodes")[0].selected, store.get("nodes")[0].measured],
      ["saved", true, { width: 1, height: 2 }],
    );
    await eventually(async () => assert.deepEqual((await api.visitors(graph.id)).items[0].state, { selected: ["a"] }));
    store.change("nodes", [
      { type: "position", id: "a", position: { x: 1, y: 2 }, dragging: true },
      { type: "update", id: "a", item: { type: "u" } },
    ]);
    await graph.saved();
    assert.deepEqual((await api.get(graph.id)).nodes[0], {
      id: "a",
      template: "u",
      text: "",
      position: { x: 1, y: 2 },
    });
    assert.deepEqual(store.get("nodes")[1], untouched);
  });
});

test("each typed call reaches its route", async () => {
  const id = await created();
  const fork = (await api.fork(id, { id: `${id}-fork` })).version;
  await api.patch(`${id}-fork`, { version: fork, changes: [{ op: "putEdge", edge: { source: "a", target: "b" } }] });
  assert.equal((await api.merge(id, { from: `${id}-fork` }, { dryRun: true })).changes.length, 1);
  await api.merge(id, { from: `${id}-fork` }, { message: "Grüße" });
  assert.equal((await api.route(id, { node: "a" })).next[0].node, "b");
  assert.equal((await api.diff(id)).summary.edges.added.length, 1);
  assert.equal((await api.activate(id, 1)).activeVersion, 1);
  await assert.rejects(
    api.put(id, { version: 1, nodes: [], edges: [] }),
    (error) => error.code === "VERSION_CONFLICT" && error.body.current.version === 2,
  );
  for (const page of [await api.list({ limit: 1 }), await api.activeGraphs({ limit: 1 })])
    assert.equal(page.items.length, 1);
  assert.equal((await api.templates()).length, 4);

  const { conversations, admin } = api;
  const root = (await conversations.create({ tags: ["x"] })).id;
  const messages = [{ role: "user", content: "Hello there" }];
  const node = (await conversations.append(root, { messages })).id;
  const [child] = (await conversations.appendAll(root, [{ parent: node, messages }])).ids;
  await conversations.update(root, { systemPrompt: "Be brief" });
  await conversations.setMetadata(root, { id: node, metadata: { a: 1 } });
  await conversations.setBookmark(root, { title: "here", nodeId: node });
  assert.equal((await conversations.bookmarks(root)).items[0].title, "here");
  await conversations.removeBookmark(root, { title: "here" });
  assert.equal((await conversations.node(root, { id: node })).metadata.a, 1);
  assert.equal((await conversations.children(root, { id: node })).nodes[0].id, child);
  assert.deepEqual((await conversations.siblings(root, { id: node })).nodes, []);
  assert.deepEqual((await conversations.path(root, { to: child })).ids, [node, child]);
  await conversations.edit(root, { id: child, text: "Bye now" });
  await conversations.split(root, { id: node, position: 5 });
  await conversations.deleteNode(root, { id: node });
  assert.equal((await conversations.structure(root)).nodes[0].id, root);
  assert.deepEqual((await conversations.list({ tag: "x" })).items, [await conversations.get(root)]);
  await conversations.delete(root);

  await admin.setActiveDataset(id);
  assert.deepEqual(
    [(await admin.activeDataset()).id, (await admin.status()).activeDataset, (await admin.flush()).activeDataset],
    [id, id, id],
  );
  assert.deepEqual([(await admin.verify({ graph: id })).sound, (await admin.recoveries()).items], [true, []]);
  await assert.rejects(admin.versions(), /mirror/);
  await assert.rejects(admin.replay(), /Kafka/i);
  await assert.rejects(admin.restore({ tier: "none", graph: id }), /no tier/);
});

test("an open graph loses a text that is redacted, and goes on saving", async () => {
  const id = await created([{ id: "a", template: "t", text: "key sk-leaked" }]);
  const graph = await open(id);
  await api.tag(id, "première", { version: "head" });
  assert.equal((await api.redact(id, "sk-leaked")).count, 1);
  await eventually(() => assert.equal(text(graph), "key [REDACTED]"));
  type(graph, "!");
  await graph.saved();

  assert.deepEqual(
    (await api.search("[redacted]!")).items.map((item) => item.graph),
    [id],
  );
  assert.equal((await api.blame(id, "a")).fields.at(-1).version, 2);
  assert.equal((await api.revert(id, { version: 2 })).nodes[0].text, "key [REDACTED]");
  assert.deepEqual((await api.tags(id)).items, [{ name: "première", version: 1, note: "" }]);
  await api.untag(id, "première");
});
