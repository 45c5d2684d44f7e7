import { useEffect, useLayoutEffect, useMemo, useRef, useSyncExternalStore } from "react";
import { bindText } from "./bind-text.js";
import { connect } from "./connect.js";
import { FlowStore } from "./flow-store.js";

/** @import {ConnectOptions, Graph} from "../types/index.js" */
/** @import * as Hooks from "../types/react-flow.js" */

/** One graph's connection, as React's external store. It is open while something subscribes. */
class Session {
  /** @type {Graph | undefined} */
  #graph;

  /** @type {FlowStore | undefined} */
  #store;

  /** @type {Error | undefined} */
  #failure;

  /** @type {any[]} */
  #none = [];

  /** @type {Record<string, (...args: any[]) => void>} */
  #handlers = {
    onNodesChange: (changes) => this.#store?.change("nodes", changes),
    onEdgesChange: (changes) => this.#store?.change("edges", changes),
    onConnect: (connection) => this.#store?.connect(connection),
    onReconnect: (edge, connection) => this.#store?.reconnect(edge, connection),
  };

  /** @type {Record<string, (next: any) => void>} */
  #setters = {
    setNodes: (next) => this.#open().set("nodes", next),
    setEdges: (next) => this.#open().set("edges", next),
  };

  #snapshot = this.#read();

  /** @param {ConnectOptions} options the latest, which the hook keeps current */
  constructor(options) {
    this.options = options;
  }

  #open() {
    if (!this.#store) throw new Error("The graph is not open yet; wait until flow.graph is set");
    return this.#store;
  }

  /** Only React Flow's props are enumerable, so that the whole can be spread onto it. */
  #read() {
    const graph = this.#graph;
    const failure = this.#failure ?? this.#store?.error;
    const props = {
      nodes: this.#store?.get("nodes") ?? this.#none,
      edges: this.#store?.get("edges") ?? this.#none,
      ...this.#handlers,
    };
    const rest = {
      ...this.#setters,
      graph,
      status: failure ? "error" : (graph?.status ?? "connecting"),
      error: failure ?? graph?.error,
      others: graph?.others ?? this.#none,
    };
    return Object.defineProperties(
      props,
      Object.fromEntries(Object.entries(rest).map(([name, value]) => [name, { value }])),
    );
  }

  snapshot = () => this.#snapshot;

  /** @param {() => void} render */
  subscribe = (render) => {
    const mounted = new AbortController();
    const { signal } = mounted;
    const changed = () => {
      this.#snapshot = this.#read();
      render();
    };
    const { token, onRejected } = this.options;
    connect({
      timeoutMs: Infinity,
      ...this.options,
      token:
        token && ((hint) => (typeof this.options.token === "function" ? this.options.token(hint) : this.options.token)),
      onRejected: onRejected && ((edit) => this.options.onRejected?.(edit)),
      signal,
    }).then(
      (graph) => {
        if (signal.aborted) return void graph.close().catch(console.error);
        signal.addEventListener("abort", graph.subscribe(changed));
        signal.addEventListener("abort", () => {
          [this.#graph, this.#store] = [undefined, undefined];
          this.#snapshot = this.#read();
          void graph.close().catch(console.error);
        });
        [this.#graph, this.#store, this.#failure] = [graph, new FlowStore(graph, changed), undefined];
        changed();
      },
      (error) => {
        if (signal.aborted) return;
        this.#failure = error;
        changed();
      },
    );
    return () => mounted.abort();
  };
}

/** @type {typeof Hooks.useGraphkeepFlow} */
export function useGraphkeepFlow(options) {
  const session = useMemo(
    () => new Session(options),
    [String(options.url), options.id, options.account, Boolean(options.token)],
  );
  useLayoutEffect(() => void (session.options = options));
  return /** @type {any} */ (useSyncExternalStore(session.subscribe, session.snapshot, session.snapshot));
}

/** @type {typeof Hooks.useGraphkeepText} */
export function useGraphkeepText(graph, nodeId, field) {
  const ref = useRef(/** @type {any} */ (null));
  useEffect(
    () => (graph && ref.current ? bindText(graph, ref.current, nodeId, field) : undefined),
    [graph, nodeId, String(field)],
  );
  return ref;
}
