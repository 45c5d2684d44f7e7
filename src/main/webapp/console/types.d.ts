// The shapes that the API answers, and the globals that the WebJars define.

declare const cytoscape: typeof import("cytoscape");
declare const dagre: typeof import("dagre");
declare function SwaggerUIBundle(options: object): void;

interface JSON {
  rawJSON?(text: string): object;
  isRawJSON?(value: unknown): boolean;
}

interface Point {
  x: number;
  y: number;
}
interface GraphNode {
  id: string;
  template: string;
  parentId?: string | null;
  position?: Point;
  [field: string]: any;
}
interface GraphEdge {
  id: string;
  source: string;
  target: string;
  [field: string]: any;
}
interface Graph {
  name: string;
  version: number;
  updatedAt: string;
  nodes: GraphNode[];
  edges: GraphEdge[];
  variables: { key: string; value: unknown }[];
  [field: string]: any;
}
interface Listed {
  id: string;
  name: string;
  version: number;
  activeVersion: number | null;
  updatedAt: string;
  nodeCount: number;
  edgeCount: number;
  clusterId: string;
  forkedFrom?: { graph: string; version: number };
  problem?: string;
}
interface Ids {
  added: string[];
  removed: string[];
  changed: string[];
  counts: Record<string, number>;
  marks?: Record<string, string[]>;
}
interface Summary {
  nodes: Ids;
  edges: Ids;
  variables: Ids;
  properties: string[];
}
interface VersionInfo {
  version: number;
  updatedAt: string;
  author: { name: string };
  message: string;
  summary: Summary;
}
interface Conflict {
  subject: string;
  id: string;
  path: string;
  reason: string;
  base: unknown;
  ours: unknown;
  theirs: unknown;
  absent: string[];
}
interface TreeLink {
  id: string;
  parentId: string | null;
  childIds: string[];
  role: string;
}
interface Interval {
  time: string;
  saves: number;
  meanMs: number;
  maxMs: number;
}

/** What a page is given. The signal aborts when the person leaves it. */
interface Visit {
  id: string;
  query: URLSearchParams;
  signal: AbortSignal;
}
