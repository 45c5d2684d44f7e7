// Editing

/** Opens a graph for editing, and makes it if it has never existed. */
export function connect(options: ConnectOptions): Promise<Graph>;

export interface ServerOptions {
  /** The server's address, with any context root. In a browser it may be relative. */
  url: string | URL;
  /** A function is asked before each request, and again with `refused` after a 401. */
  token?:
    string | null | ((hint: { refused: boolean }) => string | null | undefined | Promise<string | null | undefined>);
  /** The account, where there are no tokens. */
  account?: string;
  /** Who is editing, where there are no tokens. */
  author?: Partial<Author>;
  fetch?: typeof fetch;
}

export interface ConnectOptions extends ServerOptions {
  id: string;
  /** Whether each autosave becomes the active version. By default they are drafts. */
  activate?: boolean;
  /** How long edits are gathered before they are sent. 100 by default. */
  batchMs?: number;
  /** Where unsent edits are kept. By default `localStorage` in a browser, and nowhere in Node. */
  storage?: OutboxStorage | null;
  /** False neither shows this client to others, nor asks who they are. */
  presence?: boolean;
  /** Takes each edit that others' edits have made impossible. Without it they gather in `rejected`. */
  onRejected?: (edit: Rejection) => void;
  /** How long to keep trying while the server is away at the start. 30,000 by default. */
  timeoutMs?: number;
  /** Gives up connecting. */
  signal?: AbortSignal;
}

export type OutboxStorage = Pick<Storage, "getItem" | "setItem" | "removeItem" | "key" | "length">;

export type Status = "saved" | "saving" | "offline" | "error";

export interface UpdateOptions {
  /** False keeps the edit out of the undo history, and `join` adds it to the last step. */
  undo?: boolean | "join";
  /** Says that its text was typed, so that even a single word merges by character. */
  typed?: boolean;
}

export interface Graph {
  readonly id: string;
  /** The document, with local edits. It is frozen, and its unchanged parts stay the same objects. */
  readonly value: GraphDocument;
  readonly status: Status;
  /** Why the status is `offline` or `error`. */
  readonly error: GraphkeepError | undefined;
  /** The edits that could not be saved. */
  readonly rejected: readonly Rejection[];
  /** The version that engines run. */
  readonly activeVersion: number | null;
  readonly others: readonly Visitor[];
  readonly canUndo: boolean;
  readonly canRedo: boolean;
  /** Edits a copy of the document. If the function throws, nothing changes. */
  update(edit: (draft: Draft) => unknown, options?: UpdateOptions): void;
  /** The same, given a new document that was made from the present `value`. */
  set(document: Draft, options?: UpdateOptions): void;
  /** Calls the listener whenever any property above changes. Returns a function that ends this. */
  subscribe(listener: (value: GraphDocument) => void): () => void;
  /** Resolves with the version once nothing is unsaved. It waits out an outage, and rejects if an edit is refused. */
  saved(): Promise<number>;
  /** Takes back this client's last step, and says whether that changed anything. */
  undo(): boolean;
  redo(): boolean;
  /** Saves, and makes that version the active one. */
  publish(options?: { message?: string }): Promise<number>;
  /** Sets fields of what others see of this client. */
  setPresence(fields: Record<string, unknown>): void;
  /** Tries the edits in `rejected` again. */
  retry(): void;
  /** Gives up the edits in `rejected`. */
  dismiss(): void;
  /** Waits up to three seconds for unsent edits, and ends the connection. It rejects if they are kept nowhere. */
  close(): Promise<void>;
}

export interface Rejection {
  /** `node`, `edge`, `variable` or `graph`. */
  subject: string;
  id: string;
  /** The whole node, edge or value before and after the edit; undefined where there is none. */
  before: any;
  after: any;
  reason: string;
  /** Whether the edit is still in `value`, waiting to be corrected. */
  held: boolean;
}

/** Binds a field to a node's text, such as `config.prompt`. Returns a function that ends this. */
export function bindText(
  graph: Graph,
  element: HTMLInputElement | HTMLTextAreaElement,
  nodeId: string,
  field: string | readonly string[],
): () => void;

/** A number that a double would alter, such as a 19-digit id. */
export class ExactNumber {
  constructor(text: string);
  readonly text: string;
  toString(): string;
  valueOf(): number;
  toJSON(): unknown;
}

export class GraphkeepError extends Error {
  constructor(status: number, body: ErrorBody, cause?: unknown);
  /** 0 if no answer came. */
  readonly status: number;
  /** Such as `VERSION_CONFLICT`. */
  readonly code: string | undefined;
  readonly body: ErrorBody;
  /** Whether the server is away or busy, so that trying again may help. */
  readonly isTemporary: boolean;
}

// The API's shapes

export interface GraphDocument {
  name: string;
  version: number;
  updatedAt?: string;
  clusterId?: string;
  attributes?: Record<string, any>;
  nodes: GraphNode[];
  edges: GraphEdge[];
  variables: { key: string; value: any }[];
}
export interface GraphNode {
  id: string;
  template: string;
  parentId?: string | null;
  position?: { x: number; y: number };
  config?: any;
  [field: string]: any;
}
/** A document that is being written, in which edges need no ids. */
export interface Draft extends Omit<GraphDocument, "edges"> {
  edges: NewEdge[];
}
export interface GraphEdge extends NewEdge {
  id: string;
}
export interface NewEdge {
  id?: string;
  source: string;
  sourceHandle?: string | null;
  target: string;
  targetHandle?: string | null;
  [field: string]: any;
}
export interface Author {
  name: string;
  email: string;
}
export interface Visitor {
  session: string;
  author: Author;
  state: Record<string, any>;
}
export interface Operation {
  op: "add" | "remove" | "replace" | "move" | "copy" | "test" | "absent";
  path: string;
  from?: string;
  value?: any;
}
export type Change =
  | { op: "putNode"; node: GraphNode }
  | { op: "patchNode"; id: string; patch: Operation[] }
  | { op: "removeNode"; id: string }
  | { op: "putEdge"; edge: NewEdge }
  | { op: "removeEdge"; id: string }
  | { op: "setVariable"; key: string; value: any }
  | { op: "removeVariable"; key: string }
  | { op: "setProperties"; name?: string; clusterId?: string; attributes?: Record<string, any> | null }
  | { op: "patchGraph"; patch: Operation[] };
export interface Stamp {
  version: number;
  updatedAt: string;
}
export interface Listed extends Stamp {
  id: string;
  name: string;
  activeVersion: number | null;
  nodeCount: number;
  edgeCount: number;
  clusterId: string;
  forkedFrom?: { graph: string; version: number };
  problem?: string;
  redactions?: number;
}
export interface Ids {
  added: string[];
  removed: string[];
  changed: string[];
  counts: Record<string, number>;
  marks?: Record<string, string[]>;
}
export interface Summary {
  nodes: Ids;
  edges: Ids;
  variables: Ids;
  subgraphs: Ids;
  properties: string[];
}
export interface Diff {
  changes: Change[];
  summary: Summary;
}
export interface VersionInfo extends Stamp {
  author: Author;
  message: string;
  summary: Summary;
  mergedFrom?: { graph: string; version: number };
}
/** A version's number, a tag, "head" or "active". */
export type VersionName = number | string;
export interface VersionFilter extends ReadOptions {
  limit?: number;
  node?: string;
  author?: string;
  since?: string;
}
export interface LogEntry extends Omit<VersionInfo, "summary"> {
  id: string;
  type: "commit" | "active" | "deleted" | "tagged" | "untagged" | "redacted";
  tag?: string;
  summary?: Summary;
}
export interface Tag {
  name: string;
  version: number;
  note: string;
}
export interface Match {
  graph: string;
  node: string | null;
  edge?: string;
  variable?: string;
  path: string;
  excerpt: string;
}
export interface RedactionReport {
  marker: string;
  count: number;
  graphs: string[];
  places: { graph: string; version: number; subject: string; id: string; path: string }[];
  copies: string[];
  unreached: string[];
}
export interface Place {
  subject: string;
  id: string;
  path: string;
}
export interface Hunk {
  line?: number;
  column?: number;
  index?: number;
  base: any;
  ours: any;
  theirs: any;
}
export interface Conflict extends Place {
  reason: string;
  base: any;
  ours: any;
  theirs: any;
  absent: string[];
  hunks?: Hunk[];
  involves?: Place[];
}
export interface Choice {
  side?: "ours" | "theirs" | "base";
  value?: any;
}
export interface Resolution extends Partial<Omit<Conflict, "hunks">>, Choice {
  hunks?: (Partial<Hunk> & Choice)[];
}
export interface ErrorBody {
  error?: string;
  message?: string;
  current?: GraphDocument;
  problems?: (Place & { message: string })[];
  conflicts?: Conflict[];
  oldest?: number;
  file?: string;
}
export interface Page<Item, Cursor = string> {
  items: Item[];
  next: Cursor | null;
}
export interface Decision {
  version: number;
  next: { edge: string; node: string; graph: string; clusterId: string; topic: string; config?: any }[];
  errors?: { reason: string; edge: string | null; message: string }[];
}
export interface Card {
  systemPrompt?: string | null;
  tags?: string[];
}
export interface Conversation extends Stamp {
  id: string;
  systemPrompt?: string;
  tags?: string[];
  createdAt: string;
  nodeCount: number;
}
export interface Message {
  role: "user" | "assistant" | "tool";
  content?: any;
  tool_call_id?: string;
}
export interface TreeLink {
  id: string;
  parentId: string | null;
  childIds: string[];
  role: string;
  /** The start of its text, if that was asked for. */
  excerpt?: string;
}
export interface TreeNode extends TreeLink {
  message?: Message;
  metadata?: Record<string, any>;
  createdAt?: string;
}
export interface Append {
  parent?: string;
  messages: Message[];
  metadata?: Record<string, any>;
}
export interface Done {
  id: string;
  version: number;
}
export interface Recovery {
  graph: string;
  time: string;
  source: string;
  replayed: number;
  skipped: number;
  version: number;
  quarantined: string[];
  findings: string[];
}
export interface Held {
  graph: string;
  reason: string;
  conflicts: (Conflict & { graph: string })[];
}
export interface Remote {
  name: string;
  url: string;
  branch: string;
  folder: string;
  direction: "push" | "pull" | "both";
  syncedAt: string | null;
  commit: string | null;
  error: string | null;
  held: Held[];
  warnings: string[];
}
export interface Synced extends Partial<Diff> {
  graph: string;
  version: number;
  commit: string;
  author: Author;
  message: string;
  active?: boolean;
  deleted?: boolean;
  /** In a dry run, what a graph's first changes start from. */
  before?: GraphDocument;
}
export interface AuditRecord {
  time: string;
  action: string;
  author: Author;
  actor?: string;
  outcome?: "failed" | "unknown";
  graph?: string;
  version?: number;
  previous?: number;
  count?: number;
  remote?: string;
  pulled?: string[];
  pushed?: string[];
}
export interface ServerStatus {
  remotes: Remote[];
  store: string;
  role: string;
  activeDataset: string;
  problem?: string;
  subscribers: number;
  followers: { name: string; pending: number; lagMs: number; error: string | null }[];
  damage: Record<string, string[]>;
  recoveries: Recovery[];
  [field: string]: any;
}

// Calls

export function createClient(options: ServerOptions): Client;

export interface ReadOptions {
  signal?: AbortSignal;
}
export interface WriteOptions extends ReadOptions {
  idempotencyKey?: string;
  ifMatch?: string | number;
  message?: string;
}
export interface SaveOptions extends WriteOptions {
  activate?: boolean;
  merge?: boolean;
  skipNoise?: boolean;
  dryRun?: boolean;
}
export interface PageOptions extends ReadOptions {
  limit?: number;
  cursor?: string;
}
export interface RequestOptions extends WriteOptions {
  method?: string;
  query?: Record<string, string | number | boolean | undefined>;
  body?: unknown;
  type?: string;
  accept?: string;
  timeoutMs?: number;
  keepalive?: boolean;
}

/** A dry run answers a diff. */
export type Answer<Options, Saved> = Promise<Options extends { dryRun: true } ? Diff : Saved>;

export interface Client {
  /** Any request to a path below `/api/`. It throws unless the answer is a success. */
  send(path: string, options?: RequestOptions): Promise<Response>;
  /** The same, and reads the JSON. */
  call(path: string, options?: RequestOptions): Promise<any>;
  me(options?: ReadOptions): Promise<{ account: string; author: Author; roles: string[] }>;
  templates(options?: ReadOptions): Promise<
    {
      name: string;
      title?: string;
      kind?: string;
      sourcePorts?: string[];
      targetPorts?: string[];
      configSchema?: object;
    }[]
  >;
  list(options?: PageOptions & { clusterId?: string; deleted?: boolean }): Promise<Page<Listed>>;
  activeGraphs(options?: PageOptions & { clusterId?: string }): Promise<Page<GraphDocument & { id: string }>>;
  get(id: string, options?: ReadOptions & { version?: VersionName }): Promise<GraphDocument>;
  standing(id: string, options?: ReadOptions): Promise<Listed>;
  put<const O extends SaveOptions = {}>(
    id: string,
    document: Partial<Draft> & Pick<Draft, "nodes" | "edges"> & { resolutions?: Resolution[] },
    options?: O,
  ): Answer<O, GraphDocument>;
  patch<const O extends SaveOptions = {}>(
    id: string,
    body: { version?: number; changes: Change[]; resolutions?: Resolution[] },
    options?: O,
  ): Answer<O, Stamp>;
  delete(id: string, options: WriteOptions & { version?: number; purge?: boolean }): Promise<void>;
  versions(id: string, options: VersionFilter & { all: true; before?: string }): Promise<Page<LogEntry>>;
  versions(id: string, options?: VersionFilter & { before?: number }): Promise<Page<VersionInfo, number>>;
  tags(id: string, options?: ReadOptions): Promise<{ items: Tag[] }>;
  tag(
    id: string,
    name: string,
    body: { version: VersionName; note?: string },
    options?: WriteOptions & { force?: boolean },
  ): Promise<Tag>;
  untag(id: string, name: string, options?: WriteOptions): Promise<void>;
  blame(
    id: string,
    node: string,
    options?: ReadOptions,
  ): Promise<{ fields: (Stamp & { path: string; author: Author })[] }>;
  search(q: string, options?: PageOptions): Promise<Page<Match> & { unreadable?: string[] }>;
  revert<const O extends SaveOptions = {}>(
    id: string,
    body: { version: VersionName; resolutions?: Resolution[] },
    options?: O,
  ): Answer<O, GraphDocument>;
  redact(id: string, text: string, options?: WriteOptions & { dryRun?: boolean }): Promise<RedactionReport>;
  diff(id: string, options?: ReadOptions & { from?: VersionName; to?: VersionName }): Promise<Diff>;
  restore<const O extends SaveOptions = {}>(
    id: string,
    body: { toVersion: VersionName; version?: number },
    options?: O,
  ): Answer<O, GraphDocument>;
  activate(id: string, version: VersionName, options?: WriteOptions): Promise<Listed>;
  fork(
    id: string,
    body: { id: string; version?: VersionName },
    options?: WriteOptions & { activate?: boolean },
  ): Promise<GraphDocument>;
  merge<const O extends SaveOptions = {}>(
    id: string,
    body: { from: string; version?: number; resolutions?: Resolution[] },
    options?: O,
  ): Answer<O, GraphDocument>;
  import<const O extends SaveOptions & { format?: string; version?: number; type?: string } = {}>(
    id: string,
    file: unknown,
    options?: O,
  ): Answer<O, Stamp & { warnings: string[] }>;
  export(id: string, options?: ReadOptions & { format?: string; version?: VersionName }): Promise<any>;
  route(
    id: string,
    hop: { node: string; document?: unknown; metadata?: unknown; hops?: number },
    options?: ReadOptions & { config?: boolean },
  ): Promise<Decision>;
  visitors(id: string, options?: ReadOptions): Promise<{ items: Visitor[] }>;
  /** Says when a graph or a conversation has moved on from a version, until the signal aborts. */
  watch(
    id: string,
    options: {
      after: number;
      signal: AbortSignal;
      onChange: () => unknown;
      onContact?: (problem?: GraphkeepError) => unknown;
    },
  ): void;
  conversations: {
    list(options?: PageOptions & { tag?: string }): Promise<Page<Conversation>>;
    create(card: Card, options?: WriteOptions & { reuse?: boolean }): Promise<{ id: string }>;
    get(root: string, options?: ReadOptions): Promise<Conversation>;
    update(root: string, card: Card, options?: WriteOptions): Promise<Done>;
    delete(root: string, options?: WriteOptions): Promise<void>;
    structure(root: string, options?: ReadOptions & { excerpts?: boolean }): Promise<{ nodes: TreeLink[] }>;
    path(
      root: string,
      options: ReadOptions & { to: string; from?: string },
    ): Promise<{ messages: Message[]; ids: string[] }>;
    node(root: string, options: ReadOptions & { id: string }): Promise<TreeNode>;
    children(root: string, options: ReadOptions & { id: string }): Promise<{ nodes: TreeNode[] }>;
    siblings(root: string, options: ReadOptions & { id: string }): Promise<{ nodes: TreeNode[] }>;
    append(root: string, body: Append, options?: WriteOptions): Promise<Done>;
    appendAll(root: string, appends: Append[], options?: WriteOptions): Promise<{ ids: string[]; version: number }>;
    edit(root: string, body: { id: string; text: string }, options?: WriteOptions): Promise<Done>;
    split(root: string, body: { id: string; position: number }, options?: WriteOptions): Promise<Done>;
    setMetadata(root: string, body: { id: string; metadata: object }, options?: WriteOptions): Promise<Done>;
    deleteNode(root: string, options: WriteOptions & { id: string; reparent?: boolean }): Promise<Done>;
    bookmarks(
      root: string,
      options?: ReadOptions,
    ): Promise<{ items: { title: string; nodeId: string; createdAt: string; updatedAt: string }[] }>;
    setBookmark(root: string, body: { title: string; nodeId: string }, options?: WriteOptions): Promise<Done>;
    removeBookmark(root: string, options: WriteOptions & { title: string }): Promise<Done>;
  };
  admin: {
    status(options?: ReadOptions): Promise<ServerStatus>;
    audit(
      options?: PageOptions & { graph?: string; action?: string; author?: string; since?: string },
    ): Promise<Page<AuditRecord>>;
    remotes(options?: ReadOptions): Promise<{ items: Remote[] }>;
    sync(
      name: string,
      body?: { resolutions?: (Resolution & { graph?: string })[] },
      options?: ReadOptions & { dryRun?: boolean },
    ): Promise<{ commit: string | null; pulled: Synced[]; pushed: Synced[]; held: Held[]; warnings: string[] }>;
    recoveries(options?: ReadOptions): Promise<{ items: Recovery[] }>;
    versions(
      options?: PageOptions & { author?: string; graph?: string; from?: string; to?: string },
    ): Promise<Page<VersionInfo & { graph: string; seal: string }>>;
    activeDataset(options?: ReadOptions): Promise<{ id: string }>;
    setActiveDataset(id: string, options?: ReadOptions): Promise<{ id: string }>;
    verify(
      options?: ReadOptions & { graph?: string },
    ): Promise<{ sound: boolean; graphs: { id: string; findings: string[] }[] }>;
    flush(options?: ReadOptions): Promise<ServerStatus>;
    prune(options?: ReadOptions): Promise<{ retention: boolean; pruned: Record<string, number> }>;
    replay(options?: ReadOptions & { source?: "dead-letters" | "hops"; since?: string }): Promise<{
      replayed: number;
      skippedCount: number;
      skipped: { record: string; reason: string }[];
      warnings: string[];
    }>;
    restore(
      body: { tier: string; graph: string; toVersion?: number; torn?: "abort" | "skip" },
      options?: WriteOptions,
    ): Promise<{ version: number; replayed: number; skipped: number }>;
  };
}
