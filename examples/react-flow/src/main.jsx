import { Background, Controls, Handle, Panel, Position, ReactFlow } from "@xyflow/react";
import { useGraphkeepFlow, useGraphkeepText } from "graphkeep/react-flow";
import { createContext, StrictMode, useContext } from "react";
import { createRoot } from "react-dom/client";
import "@xyflow/react/dist/style.css";
import "./style.css";

/** @typedef {ReturnType<typeof useGraphkeepFlow>} Flow */

const query = new URLSearchParams(location.search);
const FlowContext = createContext(/** @type {Flow | undefined} */ (undefined));
const nodeTypes = { step: Step };

/** @param {import("@xyflow/react").NodeProps} props */
function Step({ id }) {
  const flow = useContext(FlowContext);
  const watchers = flow?.others.filter(({ state }) => state.selected?.includes(id)) ?? [];
  const prompt = useGraphkeepText(flow?.graph, id, "data.prompt");
  return (
    <div className={watchers.length > 0 ? "step watched" : "step"}>
      <Handle type="target" position={Position.Left} />
      <header>{["Step", ...watchers.map(({ author }) => author.name)].join(" · ")}</header>
      <textarea ref={prompt} className="nodrag nowheel" aria-label="Prompt" rows={3} cols={24} />
      <Handle type="source" position={Position.Right} />
    </div>
  );
}

/** @param {{flow: Flow}} props */
function Tools({ flow }) {
  const { graph } = flow;
  const add = () =>
    flow.setNodes((nodes) => [
      ...nodes,
      {
        id: crypto.randomUUID(),
        type: "step",
        position: { x: 60 + (nodes.length % 4) * 280, y: 100 + Math.floor(nodes.length / 4) * 160 },
        data: { prompt: "" },
      },
    ]);
  return (
    <Panel className="tools">
      <button disabled={!graph} onClick={add}>
        Add a step
      </button>
      <button disabled={!graph?.canUndo} onClick={() => graph?.undo()}>
        Undo
      </button>
      <button disabled={!graph?.canRedo} onClick={() => graph?.redo()}>
        Redo
      </button>
      <button disabled={!graph} onClick={() => graph?.publish().catch((error) => alert(error.message))}>
        Publish
      </button>
      <span role="status">{flow.status}</span>
      {graph && (
        <span>
          version {graph.value.version}, running {graph.activeVersion ?? "none"}, {flow.others.length + 1} here
        </span>
      )}
      {flow.status === "error" && <span role="alert">{flow.error?.message}</span>}
      {Boolean(graph?.rejected.length) && <button onClick={() => graph?.dismiss()}>Dismiss</button>}
    </Panel>
  );
}

function Editor() {
  const flow = useGraphkeepFlow({
    url: "/",
    id: query.get("graph") ?? "canvas",
    author: { name: query.get("name") ?? "Guest" },
  });
  return (
    <FlowContext value={flow}>
      <ReactFlow {...flow} nodeTypes={nodeTypes}>
        <Tools flow={flow} />
        <Background />
        <Controls />
      </ReactFlow>
    </FlowContext>
  );
}

createRoot(/** @type {HTMLElement} */ (document.getElementById("editor"))).render(
  <StrictMode>
    <Editor />
  </StrictMode>,
);
