// The example, in Chromium. It is copied out of the checkout, and gets the client from its `npm pack` file.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { randomUUID } from "node:crypto";
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { after, afterEach, before, describe, test } from "node:test";
import { chromium } from "playwright-core";
import { createClient } from "../src/index.js";
import { slowLine } from "./line.js";
import { eventually, freePort, launch, ROOT, scratch, startServer } from "./server.js";

const run = (cwd, command, ...args) => execFileSync(command, args, { cwd, encoding: "utf8" }).trim();

let server;
let api;
let line;
let browser;
let packed;

before(async () => {
  server = await startServer();
  api = createClient({ url: server.url });
  line = await slowLine(server.port, 200);
  browser = await chromium.launch({ executablePath: run(ROOT, "which", "chromium") });
  const folder = scratch();
  packed = join(folder, run(join(ROOT, "clients/js"), "npm", "pack", "--silent", "--pack-destination", folder));
});

after(async () => {
  await browser?.close();
  line?.close();
  await server?.kill();
});

/** Starts a copy of the example by its one command. */
async function startExample(reactFlow) {
  const folder = scratch();
  cpSync(join(ROOT, "examples/react-flow"), folder, {
    recursive: true,
    filter: (path) => !/node_modules|package-lock/.test(path),
  });
  const manifest = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
  Object.assign(manifest.dependencies, { graphkeep: `file:${packed}` }, reactFlow && { "@xyflow/react": reactFlow });
  writeFileSync(join(folder, "package.json"), JSON.stringify(manifest));
  const port = await freePort();
  const stop = launch("npm", ["start", "--", "--port", String(port), "--strictPort"], {
    cwd: folder,
    env: { ...process.env, GRAPHKEEP_URL: line.url },
  });
  const url = `http://127.0.0.1:${port}`;
  await eventually(() => fetch(`${url}/src/main.jsx`));
  return { folder, url, stop };
}

const step = (id, x) => ({ id, type: "step", position: { x, y: 150 }, data: { prompt: "" } });
const node = (page, id) => page.locator(`.react-flow__node[data-id="${id}"]`);
const prompt = (page, id = "a") => node(page, id).getByLabel("Prompt");
const says = (page, status) =>
  eventually(async () => assert.equal(await page.getByRole("status").textContent(), status));
const storedText = async (id) => (await api.get(id)).nodes[0].data.prompt;

async function created() {
  const id = randomUUID();
  await api.import(id, {
    nodes: [step("a", 60), step("b", 360), step("c", 660), step("d", 960)],
    edges: [],
    viewport: {},
  });
  return id;
}

async function drag(page, from, to) {
  const { x, y, width, height } = await from.boundingBox();
  const start = [x + width / 2, y + height / 2];
  await page.mouse.move(...start);
  await page.mouse.down();
  await page.mouse.move(...to(...start), { steps: 8 });
  await page.mouse.up();
}

for (const reactFlow of [undefined, "12"]) {
  describe(`with React Flow ${reactFlow ?? "as the example has it"}`, () => {
    let example;
    let context;
    const errors = [];

    before(async () => (example = await startExample(reactFlow)));
    after(() => example?.stop());
    afterEach(async () => {
      await context?.close();
      context = undefined;
      assert.deepEqual(errors.splice(0), []);
    });

    /** A tab of one browser window, with which it shares connections and storage. */
    async function tab(id, name = "Guest") {
      context ??= await browser.newContext();
      context.setDefaultTimeout(120_000);
      const page = await context.newPage();
      page.on("pageerror", (error) => errors.push(error.message));
      page.on(
        "console",
        (message) =>
          message.type() === "error" &&
          !message.text().startsWith("Failed to load resource") &&
          errors.push(message.text()),
      );
      await page.goto(`${example.url}/?graph=${id}&name=${name}`);
      await eventually(async () => assert.notEqual(await page.getByRole("status").textContent(), "connecting"));
      return page;
    }

    test("three tabs type in one field and drag nodes, across a restart, and end equal with every character", async () => {
      const id = await created();
      const pages = [await tab(id), await tab(id), await tab(id)];
      const typed = ["abcdefghijklm", "NOPQRSTUVWXYZ", "0123456789"].map((letters) => letters.repeat(2));
      async function work(page, n) {
        await prompt(page).click();
        await page.keyboard.press("Control+End");
        await page.keyboard.type(typed[n], { delay: 60 });
        await drag(page, node(page, "bcd"[n]).locator("header"), (x, y) => [x, y + 60]);
      }
      await Promise.all([
        ...pages.map(work),
        eventually(async () => assert.notEqual(await storedText(id), "")).then(() => server.kill()),
      ]);
      await Promise.all(pages.map((page) => says(page, "offline")));
      await Promise.all([...pages.map(work), server.start()]);
      await Promise.all(pages.map(work));
      await Promise.all(pages.map((page) => says(page, "saved")));

      const { nodes } = await api.get(id);
      const text = nodes[0].data.prompt;
      assert.deepEqual(
        typed.map((own) => [...text].filter((letter) => own.includes(letter)).join("")),
        typed.map((own) => own.repeat(3)),
      );
      assert.ok(nodes.slice(1).every(({ position }) => position.y > 280));
      for (const page of pages) {
        await eventually(async () => assert.equal(await prompt(page).inputValue(), text));
        for (const { id, position } of nodes) {
          await eventually(async () =>
            assert.equal(
              await node(page, id).evaluate(({ style }) => style.transform),
              `translate(${position.x}px, ${position.y}px)`,
            ),
          );
        }
      }
    });

    test("looking makes no version, and adding, connecting, deleting, undoing and publishing reach the other tab", async () => {
      const id = await created();
      const [ada, bo] = [await tab(id, "Ada"), await tab(id)];
      await drag(ada, ada.locator(".react-flow__pane"), (x, y) => [x + 10, y + 30]);
      await node(ada, "b").locator("header").click();
      await node(bo, "b").getByText("Ada").waitFor();
      assert.equal((await api.standing(id)).version, 1);

      const target = await node(ada, "b").locator(".target").boundingBox();
      await drag(ada, node(ada, "a").locator(".source"), () => [
        target.x + target.width / 2,
        target.y + target.height / 2,
      ]);
      await ada.getByText("Add a step").click();
      const counts = (expected) =>
        eventually(async () =>
          assert.deepEqual(
            [await bo.locator(".react-flow__node").count(), await bo.locator(".react-flow__edge").count()],
            expected,
          ),
        );
      await counts([5, 1]);
      await node(ada, "b").locator("header").click();
      await ada.keyboard.press("Backspace", { delay: 100 });
      await counts([4, 0]);
      await ada.getByText("Undo").click();
      await counts([5, 1]);
      await ada.getByText("Publish").click();
      await bo.getByText(/version (\d+), running \1,/).waitFor();
      assert.deepEqual((await api.export(id, { format: "react-flow" })).edges, [
        { id: "xy-edge__a-b", source: "a", target: "b" },
      ]);
    });

    if (reactFlow) return;

    test("the caret stays put while someone types before it, and the undo keys leave their text", async () => {
      const id = await created();
      const [ada, bo] = [await tab(id), await tab(id)];
      await prompt(ada).fill("one three");
      await eventually(async () => assert.equal(await prompt(bo).inputValue(), "one three"));
      await prompt(bo).evaluate((field) => (field.focus(), field.setSelectionRange(4, 4)));
      await ada.keyboard.press("Control+Home");
      await ada.waitForTimeout(600);
      await ada.keyboard.insertText("zero ");
      await eventually(async () => assert.equal(await prompt(bo).inputValue(), "zero one three"));
      await bo.keyboard.type("two ");
      await eventually(async () => assert.equal(await storedText(id), "zero one two three"));
      await eventually(async () => assert.equal(await prompt(ada).inputValue(), "zero one two three"));
      for (const [keys, expected] of [
        ["Control+z", "one two three"],
        ["Control+Shift+z", "zero one two three"],
      ]) {
        await ada.keyboard.press(keys);
        assert.equal(await prompt(ada).inputValue(), expected);
      }
    });

    test("unsent edits survive a reload and a closed tab", async () => {
      const id = await created();
      const page = await tab(id);
      await context.route("**/api/**", (route) =>
        route.request().method() === "PATCH" ? route.abort() : route.continue(),
      );
      await prompt(page).pressSequentially("before");
      await says(page, "offline");
      await page.reload();
      await eventually(async () => assert.equal(await prompt(page).inputValue(), "before"));
      await prompt(page).press("Control+End");
      await page.keyboard.type(" and after");
      await page.close();
      await context.unrouteAll();
      const next = await tab(id);
      await eventually(async () =>
        assert.deepEqual(
          [await storedText(id), await next.evaluate(() => localStorage.length)],
          ["before and after", 0],
        ),
      );
    });

    test("ten tabs, on one graph and on others, all load, save and follow", async () => {
      const shared = await created();
      const tabs = [];
      for (let n = 0; n < 10; n++) {
        const id = n % 2 ? shared : await created();
        tabs.push({ id, page: await tab(id) });
      }
      for (const [n, { page }] of tabs.entries()) await prompt(page).pressSequentially(String(n));
      await api.patch(tabs[8].id, { changes: [{ op: "removeNode", id: "d" }] });
      await node(tabs[8].page, "d").waitFor({ state: "detached" });
      for (const [n, { id, page }] of tabs.entries()) {
        await eventually(async () => {
          assert.equal([...(await storedText(id))].sort().join(""), n % 2 ? "13579" : String(n));
          assert.equal(await prompt(page).inputValue(), await storedText(id));
        });
      }
      await tabs[9].page.getByText("5 here").waitFor();
    });

    test("the packed client works in Node, and its types check", async () => {
      const id = randomUUID();
      const program = `
        import { connect } from "graphkeep";
        const graph = await connect({ url: "${server.url}", id: "${id}" });
        graph.update((draft) => { draft.nodes.push({ id: "a", template: "t" }); });
        await graph.publish();
        await graph.close();`;
      run(example.folder, "node", "--input-type=module", "--eval", program);
      assert.equal((await api.get(id, { version: "active" })).nodes[0].id, "a");
      writeFileSync(join(example.folder, "typed.ts"), `${program}\n// @ts-expect-error\ngraph.update("text");`);
      run(
        example.folder,
        join(ROOT, "node_modules/.bin/tsc"),
        "--noEmit",
        "--strict",
        "--module",
        "nodenext",
        "--target",
        "es2022",
        "typed.ts",
      );
    });
  });
}
