// What the merge driver writes, loaded by n8n's and ComfyUI's own libraries. Those also make the edits.
import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { test } from "node:test";
import { LGraph, LGraphNode, LiteGraph } from "@comfyorg/litegraph";
import { ROOT, scratch } from "../../../clients/js/test/server.js";

const { Workflow } = createRequire(import.meta.url)("n8n-workflow");
const example = (name) => JSON.parse(readFileSync(join(ROOT, "examples/flows", name), "utf8"));

/** The merged document, or nothing for a conflict. */
function merge(...sides) {
  const folder = scratch();
  const files = sides.map((side, index) => join(folder, String(index)));
  sides.forEach((side, index) => writeFileSync(files[index], JSON.stringify(side, null, 2)));
  const { status, stderr } = spawnSync(join(ROOT, "bin/graphkeep"), ["merge-driver", ...files, "flow.json"], {
    encoding: "utf8",
  });
  if (status === 0) return JSON.parse(readFileSync(files[1], "utf8"));
  assert.match(stderr, /conflict in /);
  return undefined;
}

function inN8n(file) {
  const nodeTypes = { getByNameAndVersion: () => undefined };
  const workflow = new Workflow({ ...structuredClone(file), active: false, nodeTypes });
  assert.equal(Object.keys(workflow.nodes).length, file.nodes.length);
  for (const name of [
    ...Object.keys(workflow.connectionsBySourceNode),
    ...Object.keys(workflow.connectionsByDestinationNode),
  ])
    assert.ok(workflow.getNode(name), name);
  return workflow;
}

function inComfyUi(file) {
  const scopes = [file, ...(file.definitions?.subgraphs ?? [])];
  for (const { type } of scopes.flatMap((scope) => scope.nodes))
    if (!LiteGraph.registered_node_types[type])
      LiteGraph.registerNodeType(
        type,
        class extends LGraphNode {
          serialize_widgets = true;
        },
      );
  const graph = new LGraph();
  graph.configure(structuredClone(file));
  return graph;
}

/** Each link as its two ends' titles, after checking that all its copies agree. */
function resolvedLinks(graph) {
  return [graph, ...graph.subgraphs.values()].flatMap((scope) => {
    for (const node of scope.nodes)
      for (const id of [...node.inputs.map((input) => input.link), ...node.outputs.flatMap((output) => output.links)])
        assert.ok(id === null || id === undefined || scope.links.has(id), `link ${id} of node ${node.id}`);
    return [...scope.links.values()].map((link) => {
      const source = link.origin_id === -10 ? undefined : scope.getNodeById(link.origin_id);
      const target = link.target_id === -20 ? undefined : scope.getNodeById(link.target_id);
      assert.ok(
        (source ? source.outputs[link.origin_slot].links : scope.inputs[link.origin_slot].linkIds).includes(link.id),
      );
      assert.ok(
        (target ? [target.inputs[link.target_slot].link] : scope.outputs[link.target_slot].linkIds).includes(link.id),
      );
      return `${source?.title || source?.type} > ${target?.title}`;
    });
  });
}

test("n8n's own rename gives the same workflow before a merge as after it", () => {
  const renamed = (file) => {
    const workflow = inN8n(file);
    workflow.renameNode("Clean up", "Tidy $1");
    return {
      ...file,
      nodes: file.nodes.map((node) => Object.values(workflow.nodes).find((each) => each.id === node.id)),
      connections: workflow.connectionsBySourceNode,
    };
  };
  const base = example("n8n.json");
  const theirs = structuredClone(base);
  const jsCode = `return [$('Clean up').first(), $node["Clean up"], $items("Clean up", 0), $('Clean up too')];`;
  theirs.nodes.push({
    parameters: { jsCode },
    id: "n",
    name: "Log",
    type: "n8n-nodes-base.code",
    typeVersion: 2,
    position: [0, 0],
  });
  theirs.connections["Clean up"].main[0].push({ node: "Log", type: "main", index: 0 });
  const merged = merge(base, renamed(base), theirs);

  assert.deepEqual(merged, JSON.parse(JSON.stringify(renamed(theirs))));
  assert.deepEqual(inN8n(merged).getParentNodes("Log"), ["Webhook", "Tidy $1"]);
});

for (const form of ["serialize", "asSerialisable"])
  test(`nodes, links and reroutes that two ComfyUI editors gave the same ids all stay (${form})`, () => {
    // The library saves a definition only if its host has registered a node class for it.
    const { definitions } = example("comfyui.json");
    const saved = (graph) => ({ definitions, ...JSON.parse(JSON.stringify(graph[form]())) });
    const base = saved(inComfyUi(example("comfyui.json")));
    const adding = (title, sourceId) => {
      const graph = inComfyUi(base);
      const node = graph.add(LiteGraph.createNode("SaveImage", title));
      node.addInput("any", "*");
      graph.createReroute([sourceId, 0], graph.getNodeById(sourceId).connect(0, node, 0));
      return saved(graph);
    };
    const merged = inComfyUi(merge(base, adding("Ours", 2), adding("Theirs", 3)));
    const links = resolvedLinks(merged);

    assert.equal(links.length, 11);
    assert.deepEqual(links.filter((link) => /Ours|Theirs/.test(link)).sort(), ["KSampler > Theirs", "Prompt > Ours"]);
    assert.deepEqual([...merged.reroutes.values()].map((reroute) => reroute.origin_id).sort(), [1, 2, 3]);
    assert.equal(merged.add(LiteGraph.createNode("SaveImage")).id, 9);
  });

/** Some versions of a real file, or none where the optional data is absent. */
function real(tool, ...steps) {
  const bundle = join(ROOT, `../shared/data/flows/${tool}.bundle`);
  if (!existsSync(bundle)) return [];
  const cwd = scratch();
  execFileSync("git", ["clone", "-q", bundle, "."], { cwd });
  return steps.map((back) =>
    JSON.parse(execFileSync("git", ["show", `HEAD~${back}:flow.json`], { cwd, encoding: "utf8" })),
  );
}

test("real commits that are undone after later ones load with every link resolved", (t) => {
  const workflows = real("n8n", 3, 0, 4);
  const graphs = real("comfyui", 5, 0, 6);
  if (workflows.length === 0) return t.skip("The optional data in ../shared/data/flows is absent");

  assert.ok(Object.keys(inN8n(merge(...workflows)).connectionsBySourceNode).length > 30);
  assert.ok(resolvedLinks(inComfyUi(merge(...graphs))).length > 100);
});
