import type { Connection, Edge, Node, OnEdgesChange, OnNodesChange } from "@xyflow/react";
import type { RefObject } from "react";
import type { ConnectOptions, Graph, Status, Visitor } from "./index.js";

/** It is a class only so that TypeScript knows what a spread leaves out: its accessors and methods. */
declare class Flow<N extends Node, E extends Edge> {
  nodes: N[];
  edges: E[];
  onNodesChange: OnNodesChange<N>;
  onEdgesChange: OnEdgesChange<E>;
  onConnect: (connection: Connection & Partial<E>) => void;
  onReconnect: (edge: E, connection: Connection) => void;
  /** Undefined until it is open. */
  get graph(): Graph | undefined;
  get status(): Status | "connecting";
  get error(): Error | undefined;
  /** Each one's `state.selected` lists the ids that they have selected. */
  get others(): readonly Visitor[];
  setNodes(next: N[] | ((nodes: N[]) => N[])): void;
  setEdges(next: E[] | ((edges: E[]) => E[])): void;
}

export type { Flow };

/** Opens a graph while the component is mounted. Spread the result onto `<ReactFlow>`. */
export function useGraphkeepFlow<N extends Node = Node, E extends Edge = Edge>(
  options: Omit<ConnectOptions, "signal">,
): Flow<N, E>;

/** A ref that binds an uncontrolled field to a node's text, such as `data.label`. */
export function useGraphkeepText<
  T extends HTMLInputElement | HTMLTextAreaElement = HTMLInputElement & HTMLTextAreaElement,
>(graph: Graph | undefined, nodeId: string, field: string | readonly string[]): RefObject<T | null>;
