import assert from "node:assert/strict";
import { test } from "node:test";
import { applyChanges } from "../src/changes.js";
import { inOrder, numbered } from "../src/flow-order.js";
import { ExactNumber, freeze, parse, stringify } from "../src/json.js";
import { choicesIn } from "../src/merge.js";
import { rebase } from "../src/rebase.js";
import { diff, weave } from "../src/sequence.js";
import { editsBetween, removeOrphans, toDocument, toState } from "../src/state.js";
import { mergeText, moveCaret, undoText } from "../src/text.js";
import { UndoHistory } from "../src/undo.js";
import { seeded } from "./random.js";

const BASE = {
  name: "g",
  nodes: [
    { id: "a", template: "t", position: { x: 0 } },
    { id: "b", template: "t" },
    { id: "g", template: "subgraph" },
    { id: "h", template: "subgraph" },
  ],
  edges: [{ source: "a", target: "b" }],
};

/** My edit, carried over to theirs. */
function rebased(mine, theirs, base = BASE) {
  const before = toState(base);
  const edited = (edit) => {
    const draft = structuredClone(base);
    edit(draft);
    return removeOrphans(toState(draft, before), before);
  };
  const edits = editsBetween(before, edited(mine));
  const { state, lost } = rebase(
    edits,
    edited(theirs),
    new Set(edits.flatMap((edit) => choicesIn(edit.key, edit.before, edit.after))),
  );
  return { ...toDocument(state, 0), lost: lost.map(({ key }) => key) };
}

test("an undo leaves the words that someone has rewritten since", () => {
  const undone = (typed, now) => {
    const history = new UndoHistory();
    const state = (text) => toState({ nodes: [{ id: "a", template: "t", text }], edges: [] });
    typed.slice(1).forEach((text, i) => history.record(editsBetween(state(typed[i]), state(text)), [], true));
    return toDocument(history.reverse("done", state(now))?.state ?? state(now), 0).nodes[0].text;
  };
  const hello = ["Say ", "Say h", "Say he", "Say hel", "Say hell", "Say hello"];
  assert.equal(undone(hello, "Say nothing else"), "Say nothing else");
  assert.equal(undone(["Be brief.", "Answer at length."], "Ask for the order."), "Ask for the order.");
  assert.equal(undone(hello, "Write hello twice"), "Write  twice");
  const random = seeded(2);
  for (let round = 0; round < 2000; round++) {
    const [base, theirs] = [0, 1].map(() => Array.from({ length: random(12) }, () => "ab \n"[random(4)]).join(""));
    assert.equal(undoText(base, base, theirs), theirs);
  }
});

test("a diff turns one sequence into the other", () => {
  const random = seeded(1);
  for (let round = 0; round < 3000; round++) {
    const [a, b] = [0, 1].map(() => Array.from({ length: random(12) }, () => random(3)));
    assert.deepEqual(weave(a, [{ items: b, hunks: diff(a, b) }]), b);
  }
});

test("text keeps what both typed, even the same letter at the same place", () => {
  assert.equal(mergeText("ab", "aXb", "aXb"), "aXXb");
  assert.equal(mergeText("one two three", "One two three!", "one 2 three"), "One 2 three!");
  assert.equal(mergeText("😀", "😁", "😀😂"), "😁😂");
  const pasted = "pasted ".repeat(400);
  assert.equal(mergeText("a b c d", `${pasted}a b c d e`, "a b X c d"), `${pasted}a b X c d e`);
});

test("a caret stays with the text before it", () => {
  assert.deepEqual(
    [
      moveCaret("abc", "XXabc", 2),
      moveCaret("abc", "abXXc", 2),
      moveCaret("abc", "c", 1),
      moveCaret("😀b", "😁😀b", 2),
    ],
    [4, 2, 0, 4],
  );
});

test("values merge by kind", () => {
  for (const [base, mine, theirs, merged] of [
    ["gpt-4", "gpt-5", "gpt-3", "gpt-5"],
    ["", "<1>", "<2>", "<1><2>"],
    [undefined, "a", "a", "aa"],
    [undefined, "agent", "agent", "agent"],
    [1, 2, 3, 2],
    [
      [0, 0, 0],
      [1, 0, 0],
      [0, 0, 2],
      [1, 0, 2],
    ],
    [
      ["a", "b"],
      ["a", "b!"],
      ["n", "a", "b"],
      ["n", "a", "b!"],
    ],
    [["a"], ["a", "m"], ["a", "t"], ["a", "t", "m"]],
    [
      [{ id: 1, v: 0 }, { id: 2 }],
      [{ id: 2 }, { id: 1, v: 0 }],
      [{ id: 1, v: 9 }, { id: 2 }],
      [{ id: 2 }, { id: 1, v: 9 }],
    ],
    [[{ name: "a", v: 0 }], [{ name: "ab", v: 0 }], [{ name: "a", v: 9 }], [{ name: "ab", v: 9 }]],
    [{ constructor: 1 }, { constructor: 1, a: 1 }, { toString: 2 }, { toString: 2, a: 1 }],
  ]) {
    const graph = (value) => ({ name: "g", nodes: [], edges: [], attributes: { value } });
    const result = rebased(
      (draft) => (draft.attributes.value = mine),
      (draft) => (draft.attributes.value = theirs),
      graph(base),
    );
    assert.deepEqual([result.attributes.value, result.lost], [merged, []]);
  }
});

test("an edit that others have made impossible is named, and the graph stays valid", () => {
  const remove = (id) => (draft) => (draft.nodes = draft.nodes.filter((node) => node.id !== id));
  const set = (index, fields) => (draft) => Object.assign(draft.nodes[index], fields);
  const connect = (draft) => draft.edges.push({ source: "g", target: "a" });
  const shape = ({ nodes, edges, lost }) => [
    nodes.map((node) => node.id + (node.parentId ?? "")).join(),
    edges.length,
    lost.join(),
  ];
  assert.deepEqual(shape(rebased(set(0, { text: "x" }), remove("a"))), ["b,g,h", 0, "/nodes/a"]);
  assert.deepEqual(shape(rebased(set(0, { position: { x: 1 } }), remove("a"))), ["b,g,h", 0, ""]);
  assert.deepEqual(shape(rebased(remove("a"), set(0, { text: "x" }))), ["a,b,g,h", 1, "/nodes/a"]);
  assert.deepEqual(shape(rebased(remove("a"), connect)), ["a,b,g,h", 2, "/nodes/a"]);
  assert.deepEqual(shape(rebased(connect, remove("a"))), ["b,g,h", 0, "/edges/g-__a-"]);
  assert.deepEqual(shape(rebased(set(2, { parentId: "h" }), set(3, { parentId: "g" }))), ["a,b,g,hg", 1, "/nodes/g"]);
  assert.deepEqual(shape(rebased(set(0, { parentId: "g" }), remove("g"))), ["a,b,h", 1, "/nodes/a"]);
  assert.deepEqual(
    rebased(set(0, { position: { x: 900 } }), set(0, { parentId: "g", position: { x: 20 } })).nodes[0].position,
    { x: 20 },
  );
});

test("JSON keeps long numbers and odd keys", () => {
  const text =
    '{"id":1234567890123456789,"text":"1234567890123456789","tiny":1e-999,"plain":0.30000000000000004,"__proto__":{"a":1}}';
  const value = freeze(parse(text));
  assert.ok(value.id instanceof ExactNumber);
  assert.equal(value.plain, 0.1 + 0.2);
  assert.equal(stringify(value), text);
  const patch = [{ op: "add", path: "/__proto__", value: { polluted: true } }];
  assert.deepEqual(Object.keys(applyChanges(toState(BASE), [{ op: "patchNode", id: "b", patch }]).get("/nodes/b")), [
    "id",
    "template",
    "__proto__",
  ]);
  assert.throws(() => freeze({ x: NaN }), /NaN/);
});

test("any order can be numbered, and one insertion changes no other number", () => {
  const random = seeded(2);
  let items = [];
  for (let round = 0; round < 300; round++) {
    const next = items.toSpliced(round % 3 ? random(items.length + 1) : 1, 0, { id: `n${round}` });
    items = numbered(next);
    assert.deepEqual(inOrder(items), items);
    if (round < 20) assert.equal(items.filter((item) => !next.includes(item)).length, 1);
  }
});
