// The shapes that the API answers, and the globals that the WebJars define.

declare const cytoscape: typeof import("cytoscape");
declare const dagre: typeof import("dagre");
declare function SwaggerUIBundle(options: object): void;

type GraphNode = import("graphkeep").GraphNode;
type GraphEdge = import("graphkeep").GraphEdge;
type Graph = import("graphkeep").GraphDocument;
type Listed = import("graphkeep").Listed;
type Ids = import("graphkeep").Ids;
type Summary = import("graphkeep").Summary;
type VersionInfo = import("graphkeep").VersionInfo;
type Conflict = import("graphkeep").Conflict;
type Template = Omit<Awaited<ReturnType<import("graphkeep").Client["templates"]>>[number], "configSchema"> & {
  configSchema?: { properties?: Record<string, any> };
};
type TreeLink = import("graphkeep").TreeLink;

interface Point {
  x: number;
  y: number;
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
