openapi: 3.0.3
info:
  title: Graphkeep
  version: "1"
  description: >-
    A versioned store for node-and-edge graphs. Every body shown as JSON may also be YAML, by Content-Type and Accept,
    and a request's body may be gzipped. Paths start at the application's context root.
security:
  - token: []
  - account: []
tags:
  - {name: graphs, description: Reading and saving}
  - {name: history, description: "Versions, diffs, rollback and the feed"}
  - {name: engines, description: Routing and replays}
  - {name: conversations, description: Trees of messages}
  - {name: admin, description: Operating the store}
paths:
  /api/templates:
    get:
      tags: [graphs]
      operationId: listTemplates
      summary: The template registry, which is empty when there is none
      responses:
        "200":
          description: The templates
          content: {application/json: {schema: {type: array, items: {$ref: "#/components/schemas/Template"}}}}
        default: {$ref: "#/components/responses/Error"}
  /api/graph:
    get:
      tags: [graphs]
      operationId: getActiveGraph
      summary: The active dataset's graph, which is empty and at version 0 before its first save
      parameters:
        - $ref: "#/components/parameters/Version"
        - $ref: "#/components/parameters/IfNoneMatch"
      responses:
        "200": {$ref: "#/components/responses/Graph"}
        "304": {description: The client's copy is current}
        default: {$ref: "#/components/responses/Error"}
    post:
      tags: [graphs]
      operationId: saveActiveGraph
      summary: Save the active dataset's graph. The version always goes up by one
      parameters:
        - $ref: "#/components/parameters/IdempotencyKey"
        - $ref: "#/components/parameters/Activate"
        - $ref: "#/components/parameters/DryRun"
        - $ref: "#/components/parameters/Merge"
        - $ref: "#/components/parameters/SkipNoise"
        - $ref: "#/components/parameters/IfMatch"
        - $ref: "#/components/parameters/Prefer"
        - $ref: "#/components/parameters/AuthorName"
        - $ref: "#/components/parameters/AuthorEmail"
        - $ref: "#/components/parameters/Message"
      requestBody: {$ref: "#/components/requestBodies/Graph"}
      responses:
        "200": {$ref: "#/components/responses/Saved"}
        "400": {$ref: "#/components/responses/Invalid"}
        "409": {$ref: "#/components/responses/Conflict"}
        default: {$ref: "#/components/responses/Error"}
  /api/graphs:
    get:
      tags: [graphs]
      operationId: listGraphs
      summary: List graphs by id
      parameters:
        - {name: clusterId, in: query, description: Only this cluster's graphs, schema: {type: string}}
        - {name: deleted, in: query, description: List the deleted graphs instead, schema: {type: boolean, default: false}}
        - {name: cursor, in: query, description: The next of the page before, schema: {type: string}}
        - $ref: "#/components/parameters/Limit"
      responses:
        "200":
          description: A page of graphs
          content:
            application/json:
              schema:
                type: object
                properties:
                  items: {type: array, items: {$ref: "#/components/schemas/Listed"}}
                  next: {type: string, nullable: true}
        default: {$ref: "#/components/responses/Error"}
  /api/graphs/{id}:
    parameters:
      - $ref: "#/components/parameters/Id"
    get:
      tags: [graphs]
      operationId: getGraph
      summary: One version of a graph, or a part of it
      parameters:
        - $ref: "#/components/parameters/Version"
        - {name: node, in: query, description: Answer this node alone, schema: {type: string}}
        - {name: subgraph, in: query, description: "Answer this subgraph, its members to any depth, and the edges among them", schema: {type: string}}
        - $ref: "#/components/parameters/IfNoneMatch"
      responses:
        "200": {$ref: "#/components/responses/Graph"}
        "304": {description: The client's copy is current}
        "404": {$ref: "#/components/responses/NotFound"}
        "410": {$ref: "#/components/responses/Pruned"}
        "422": {$ref: "#/components/responses/Unreadable"}
        default: {$ref: "#/components/responses/Error"}
    put:
      tags: [graphs]
      operationId: putGraph
      summary: Save a whole graph. Unchanged content makes no version
      parameters:
        - $ref: "#/components/parameters/IdempotencyKey"
        - $ref: "#/components/parameters/Activate"
        - $ref: "#/components/parameters/DryRun"
        - $ref: "#/components/parameters/Merge"
        - $ref: "#/components/parameters/SkipNoise"
        - $ref: "#/components/parameters/IfMatch"
        - $ref: "#/components/parameters/Prefer"
        - $ref: "#/components/parameters/AuthorName"
        - $ref: "#/components/parameters/AuthorEmail"
        - $ref: "#/components/parameters/Message"
      requestBody: {$ref: "#/components/requestBodies/Graph"}
      responses:
        "200": {$ref: "#/components/responses/Saved"}
        "201": {$ref: "#/components/responses/Saved"}
        "400": {$ref: "#/components/responses/Invalid"}
        "409": {$ref: "#/components/responses/Conflict"}
        default: {$ref: "#/components/responses/Error"}
    patch:
      tags: [graphs]
      operationId: patchGraph
      summary: Apply changes in order, whole or not at all
      parameters:
        - $ref: "#/components/parameters/IdempotencyKey"
        - $ref: "#/components/parameters/Activate"
        - $ref: "#/components/parameters/DryRun"
        - $ref: "#/components/parameters/Merge"
        - $ref: "#/components/parameters/SkipNoise"
        - $ref: "#/components/parameters/IfMatch"
        - $ref: "#/components/parameters/AuthorName"
        - $ref: "#/components/parameters/AuthorEmail"
        - $ref: "#/components/parameters/Message"
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [changes]
              properties:
                version: {type: integer, format: int64, description: "Without it the changes apply to the head; 0 makes a new graph"}
                changes: {type: array, items: {$ref: "#/components/schemas/Change"}}
                resolutions: {$ref: "#/components/schemas/Resolutions"}
      responses:
        "200": {$ref: "#/components/responses/Stamp"}
        "201": {$ref: "#/components/responses/Stamp"}
        "400": {$ref: "#/components/responses/Invalid"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Conflict"}
        default: {$ref: "#/components/responses/Error"}
    delete:
      tags: [graphs]
      operationId: deleteGraph
      summary: Hide a graph, or erase it
      parameters:
        - $ref: "#/components/parameters/IdempotencyKey"
        - {name: version, in: query, description: The current version, schema: {type: integer, format: int64}}
        - {name: purge, in: query, description: Erase the graph and its history, schema: {type: boolean, default: false}}
        - $ref: "#/components/parameters/IfMatch"
      responses:
        "204": {description: Done}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Conflict"}
        default: {$ref: "#/components/responses/Error"}
  /api/graphs/{id}/versions:
    parameters:
      - $ref: "#/components/parameters/Id"
    get:
      tags: [history]
      operationId: listVersions
      summary: List versions, newest first
      parameters:
        - {name: before, in: query, description: "Only versions below this one; with all, also an id such as 7.2", schema: {type: integer, format: int64}}
        - {name: node, in: query, description: "Only versions that added, changed or removed this node", schema: {type: string}}
        - {name: author, in: query, description: A name or an email, schema: {type: string}}
        - {name: since, in: query, description: The earliest time, schema: {type: string, format: date-time}}
        - {name: all, in: query, description: "Also activations, deletions, tags and redactions; next is then text", schema: {type: boolean}}
        - $ref: "#/components/parameters/Limit"
      responses:
        "200":
          description: A page of versions
          content:
            application/json:
              schema:
                type: object
                properties:
                  items: {type: array, items: {$ref: "#/components/schemas/VersionInfo"}}
                  next: {nullable: true, description: "The before of the next page: a number, or with all an id as text"}
        "404": {$ref: "#/components/responses/NotFound"}
        default: {$ref: "#/components/responses/Error"}
  /api/graphs/{id}/tags:
    parameters:
      - $ref: "#/components/parameters/Id"
    get:
      tags: [history]
      operationId: listTags
      summary: List the tags, by name
      responses:
        "200":
          description: The tags
          content: {application/json: {schema: {type: object, properties: {items: {type: array, items: {$ref: "#/components/schemas/Tag"}}}}}}
        "404": {$ref: "#/components/responses/NotFound"}
        default: {$ref: "#/components/responses/Error"}
  /api/graphs/{id}/tags/{name}:
    parameters:
      - $ref: "#/components/parameters/Id"
      - {name: name, in: path, required: true, schema: {type: string}}
    put:
      tags: [history]
      operationId: setTag
      summary: Name a version
      parameters:
        - {name: force, in: query, description: Move a tag that names another version, schema: {type: boolean}}
        - $ref: "#/components/parameters/IdempotencyKey"
        - $ref: "#/components/parameters/IfMatch"
        - $ref: "#/components/parameters/DryRun"
        - $ref: "#/components/parameters/AuthorName"
        - $ref: "#/components/parameters/AuthorEmail"
        - $ref: "#/components/parameters/Message"
      requestBody:
        required: true
        content: {application/json: {schema: {type: object, properties: {version: {type: integer, format: int64}, note: {type: string}}}}}
      responses:
        "200":
          description: The tag
          content: {application/json: {schema: {$ref: "#/components/schemas/Tag"}}}
        "201":
          description: The new tag
          content: {application/json: {schema: {$ref: "#/components/schemas/Tag"}}}
        "409": {$ref: "#/components/responses/Conflict"}
        "404": {$ref: "#/components/responses/NotFound"}
        default: {$ref: "#/components/responses/Error"}
    delete:
      tags: [history]
      operationId: deleteTag
      summary: Remove a tag
      parameters:
        - $ref: "#/components/parameters/IdempotencyKey"
        - $ref: "#/components/parameters/IfMatch"
        - $ref: "#/components/parameters/DryRun"
        - $ref: "#/components/parameters/AuthorName"
        - $ref: "#/components/parameters/AuthorEmail"
        - $ref: "#/components/parameters/Message"
      responses:
        "204": {description: The tag is gone}
        "404": {$ref: "#/components/responses/NotFound"}
        default: {$ref: "#/components/responses/Error"}
  /api/graphs/{id}/blame:
    parameters:
      - $ref: "#/components/parameters/Id"
    get:
      tags: [history]
      operationId: blameNode
      summary: The last change to each field of a node
      parameters:
        - {name: node, in: query, required: true, schema: {type: string}}
      responses:
        "200":
          description: The fields
          content: {application/json: {schema: {type: object, properties: {fields: {type: array, items: {type: object, properties: {path: {type: string}, version: {type: integer, format: int64}, author: {type: object, properties: {name: {type: string}, email: {type: string}}}, updatedAt: {type: string, format: date-time}}}}}}}}
        "404": {$ref: "#/components/responses/NotFound"}
        default: {$ref: "#/components/responses/Error"}
  /api/graphs/{id}/revert:
    parameters:
      - $ref: "#/components/parameters/Id"
    post:
      tags: [history]
      operationId: revertVersion
      summary: Undo one version, and keep later edits
      parameters:
        - $ref: "#/components/parameters/Activate"
        - $ref: "#/components/parameters/IdempotencyKey"
        - $ref: "#/components/parameters/IfMatch"
        - $ref: "#/components/parameters/DryRun"
        - $ref: "#/components/parameters/AuthorName"
        - $ref: "#/components/parameters/AuthorEmail"
        - $ref: "#/components/parameters/Message"
      requestBody:
        required: true
        content: {application/json: {schema: {type: object, properties: {version: {type: integer, format: int64}, resolutions: {$ref: "#/components/schemas/Resolutions"}}}}}
      responses:
        "200": {$ref: "#/components/responses/Saved"}
        "400": {$ref: "#/components/responses/Invalid"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Conflict"}
        default: {$ref: "#/components/responses/Error"}
  /api/graphs/{id}/redact:
    parameters:
      - $ref: "#/components/parameters/Id"
    post:
      tags: [admin]
      operationId: redactText
      summary: Erase a text from every version of a graph and its forks
      parameters:
        - $ref: "#/components/parameters/DryRun"
        - $ref: "#/components/parameters/AuthorName"
        - $ref: "#/components/parameters/AuthorEmail"
        - $ref: "#/components/parameters/Message"
      requestBody:
        required: true
        content: {application/json: {schema: {type: object, properties: {text: {type: string}}}}}
      responses:
        "200":
          description: What held the text, and what could not be reached
          content: {application/json: {schema: {type: object, properties: {marker: {type: string}, count: {type: integer}, graphs: {type: array, items: {type: string}}, places: {type: array, items: {type: object, properties: {graph: {type: string}, version: {type: integer, format: int64}, subject: {type: string}, id: {type: string}, path: {type: string}}}}, copies: {type: array, items: {type: string}}, unreached: {type: array, items: {type: string}}}}}}
        "409": {$ref: "#/components/responses/Conflict"}
        "404": {$ref: "#/components/responses/NotFound"}
        default: {$ref: "#/components/responses/Error"}
  /api/search:
    get:
      tags: [graphs]
      operationId: searchGraphs
      summary: Find text in the newest versions of the account's graphs
      parameters:
        - {name: q, in: query, required: true, schema: {type: string}}
        - {name: cursor, in: query, description: The next of the page before, schema: {type: string}}
        - $ref: "#/components/parameters/Limit"
      responses:
        "200":
          description: A page of matches
          content: {application/json: {schema: {type: object, properties: {items: {type: array, items: {type: object, properties: {graph: {type: string}, node: {type: string, nullable: true}, edge: {type: string}, variable: {type: string}, path: {type: string}, excerpt: {type: string}}}}, next: {type: string, nullable: true}, unreadable: {type: array, items: {type: string}}}}}}
        default: {$ref: "#/components/responses/Error"}
  /api/graphs/{id}/diff:
    parameters:
      - $ref: "#/components/parameters/Id"
    get:
      tags: [history]
      operationId: diffVersions
      summary: The field-level changes that turn one version into another
      parameters:
        - {name: from, in: query, description: "By default the version before to; 0 is the empty graph. A tag works too.", schema: {type: integer, format: int64}}
        - {name: to, in: query, description: By default the head. A tag works too., schema: {type: integer, format: int64}}
      responses:
        "200":
          description: The difference
          content: {application/json: {schema: {$ref: "#/components/schemas/Diff"}}}
        "404": {$ref: "#/components/responses/NotFound"}
        "410": {$ref: "#/components/responses/Pruned"}
        "422": {$ref: "#/components/responses/Unreadable"}
        default: {$ref: "#/components/responses/Error"}
  /api/graphs/{id}/restore:
    parameters:
      - $ref: "#/components/parameters/Id"
    post:
      tags: [history]
      operationId: restoreVersion
      summary: Save an old version's content as a new version, which also undeletes
      parameters:
        - $ref: "#/components/parameters/IdempotencyKey"
        - $ref: "#/components/parameters/Activate"
        - $ref: "#/components/parameters/DryRun"
        - $ref: "#/components/parameters/IfMatch"
        - $ref: "#/components/parameters/Prefer"
        - $ref: "#/components/parameters/AuthorName"
        - $ref: "#/components/parameters/AuthorEmail"
        - $ref: "#/components/parameters/Message"
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [toVersion]
              properties:
                toVersion: {type: integer, format: int64, description: A tag works too}
                version: {type: integer, format: int64, description: The current version}
      responses:
        "200": {$ref: "#/components/responses/Saved"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Conflict"}
        "410": {$ref: "#/components/responses/Pruned"}
        default: {$ref: "#/components/responses/Error"}
  /api/graphs/{id}/active:
    parameters:
      - $ref: "#/components/parameters/Id"
    get:
      tags: [history]
      operationId: getStanding
      summary: Where a graph stands, with its head and its active version
      responses:
        "200":
          description: The graph as a list shows it
          content: {application/json: {schema: {$ref: "#/components/schemas/Listed"}}}
        "404": {$ref: "#/components/responses/NotFound"}
        default: {$ref: "#/components/responses/Error"}
    put:
      tags: [history]
      operationId: activateVersion
      summary: Move the active pointer. No version is written
      parameters:
        - $ref: "#/components/parameters/IdempotencyKey"
        - $ref: "#/components/parameters/IfMatch"
        - $ref: "#/components/parameters/AuthorName"
        - $ref: "#/components/parameters/AuthorEmail"
        - $ref: "#/components/parameters/Message"
      requestBody:
        required: true
        content: {application/json: {schema: {type: object, required: [version], properties: {version: {type: integer, format: int64, description: A tag works too}}}}}
      responses:
        "200":
          description: The graph as a list shows it
          content: {application/json: {schema: {$ref: "#/components/schemas/Listed"}}}
        "404": {$ref: "#/components/responses/NotFound"}
        "410": {$ref: "#/components/responses/Pruned"}
        default: {$ref: "#/components/responses/Error"}
  /api/graphs/{id}/fork:
    parameters:
      - $ref: "#/components/parameters/Id"
    post:
      tags: [history]
      operationId: forkGraph
      summary: Make a branch that remembers its base
      parameters:
        - $ref: "#/components/parameters/IdempotencyKey"
        - $ref: "#/components/parameters/Activate"
        - $ref: "#/components/parameters/Prefer"
        - $ref: "#/components/parameters/AuthorName"
        - $ref: "#/components/parameters/AuthorEmail"
        - $ref: "#/components/parameters/Message"
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [id]
              properties:
                id: {type: string, description: The new graph's id}
                version: {type: integer, format: int64, description: "The version to start from, by default the head. A tag works too."}
      responses:
        "201": {$ref: "#/components/responses/Saved"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Conflict"}
        default: {$ref: "#/components/responses/Error"}
  /api/graphs/{id}/merge:
    parameters:
      - $ref: "#/components/parameters/Id"
    post:
      tags: [history]
      operationId: mergeGraph
      summary: Merge a fork of this graph, or its parent, into it
      parameters:
        - $ref: "#/components/parameters/IdempotencyKey"
        - $ref: "#/components/parameters/Activate"
        - $ref: "#/components/parameters/DryRun"
        - $ref: "#/components/parameters/IfMatch"
        - $ref: "#/components/parameters/Prefer"
        - $ref: "#/components/parameters/AuthorName"
        - $ref: "#/components/parameters/AuthorEmail"
        - $ref: "#/components/parameters/Message"
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [from]
              properties:
                from: {type: string}
                version: {type: integer, format: int64, description: Merge only if this graph is still at that version}
                resolutions: {$ref: "#/components/schemas/Resolutions"}
      responses:
        "200": {$ref: "#/components/responses/Saved"}
        "400": {$ref: "#/components/responses/Invalid"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Conflict"}
        default: {$ref: "#/components/responses/Error"}
  /api/graphs/{id}/events:
    parameters:
      - $ref: "#/components/parameters/Id"
    get:
      tags: [history]
      operationId: followEvents
      summary: Server-sent commit, active and deleted events, in order and with no gaps
      parameters:
        - {name: after, in: query, description: "An event's id to resume after; by default the stream starts now", schema: {type: string}}
        - {name: presence, in: query, description: Also send presence events, schema: {type: boolean, default: false}}
        - {name: Last-Event-ID, in: header, description: "The same, and wins over after", schema: {type: string}}
      responses:
        "200":
          description: The stream. The schema is that of each event's data
          content: {text/event-stream: {schema: {$ref: "#/components/schemas/Event"}}}
        "404": {$ref: "#/components/responses/NotFound"}
        "410": {$ref: "#/components/responses/Pruned"}
        default: {$ref: "#/components/responses/Error"}
  /api/graphs/{id}/presence:
    parameters:
      - $ref: "#/components/parameters/Id"
    get:
      tags: [graphs]
      operationId: listVisitors
      summary: Who has the graph open
      responses:
        "200": {$ref: "#/components/responses/Visitors"}
        "404": {$ref: "#/components/responses/NotFound"}
        default: {$ref: "#/components/responses/Error"}
  /api/graphs/{id}/presence/{session}:
    parameters:
      - $ref: "#/components/parameters/Id"
      - {name: session, in: path, required: true, description: A name that the client makes up for one tab, schema: {type: string}}
    put:
      tags: [graphs]
      operationId: enterGraph
      summary: Be shown as a visitor for 45 seconds
      requestBody:
        required: true
        content: {application/json: {schema: {type: object, description: "Any state, of up to 4096 bytes"}}}
      responses:
        "200": {$ref: "#/components/responses/Visitors"}
        "404": {$ref: "#/components/responses/NotFound"}
        default: {$ref: "#/components/responses/Error"}
    delete:
      tags: [graphs]
      operationId: leaveGraph
      summary: Stop being shown
      responses:
        "204": {description: Done}
        "404": {$ref: "#/components/responses/NotFound"}
        default: {$ref: "#/components/responses/Error"}
  /api/graphs/{id}/route:
    parameters:
      - $ref: "#/components/parameters/Id"
    post:
      tags: [engines]
      operationId: route
      summary: The edges that a document would take from a node by the active version
      parameters:
        - {name: config, in: query, description: "Add each next node's config", schema: {type: boolean}}
      requestBody:
        required: true
        content: {application/json: {schema: {type: object, required: [node], properties: {node: {type: string}, document: {}, metadata: {}, hops: {type: integer}}}}}
      responses:
        "200":
          description: The decision
          content: {application/json: {schema: {$ref: "#/components/schemas/Decision"}}}
        "404": {$ref: "#/components/responses/NotFound"}
        default: {$ref: "#/components/responses/Error"}
  /api/graphs/{id}/import:
    parameters:
      - $ref: "#/components/parameters/Id"
    post:
      tags: [graphs]
      operationId: importGraph
      summary: Save another tool's file as the graph
      parameters:
        - $ref: "#/components/parameters/IdempotencyKey"
        - {name: format, in: query, description: "native, n8n, node-red, comfyui, dify, react-flow, react-flow-wrapped or pipeline", schema: {type: string}}
        - {name: version, in: query, description: "The version to replace; 0 or none for a new graph", schema: {type: integer}}
        - $ref: "#/components/parameters/Activate"
        - $ref: "#/components/parameters/DryRun"
        - $ref: "#/components/parameters/Merge"
        - $ref: "#/components/parameters/SkipNoise"
        - $ref: "#/components/parameters/IfMatch"
        - $ref: "#/components/parameters/AuthorName"
        - $ref: "#/components/parameters/AuthorEmail"
        - $ref: "#/components/parameters/Message"
      requestBody:
        required: true
        content: {application/json: {schema: {description: "An object, or for Node-RED a list"}}}
      responses:
        "200":
          description: The version, and what was altered or left out
          content: {application/json: {schema: {type: object, properties: {version: {type: integer}, updatedAt: {type: string}, warnings: {type: array, items: {type: string}}, changes: {type: array, items: {type: object}}, summary: {type: object}}}}}
        "400": {$ref: "#/components/responses/Invalid"}
        "409": {$ref: "#/components/responses/Conflict"}
        default: {$ref: "#/components/responses/Error"}
  /api/graphs/{id}/export:
    parameters:
      - $ref: "#/components/parameters/Id"
    get:
      tags: [graphs]
      operationId: exportGraph
      summary: The graph as another tool's file
      parameters:
        - {name: format, in: query, description: "native, n8n, node-red, comfyui, dify, react-flow, react-flow-wrapped or pipeline", schema: {type: string}}
        - $ref: "#/components/parameters/Version"
        - $ref: "#/components/parameters/IfNoneMatch"
      responses:
        "200":
          description: The file
          headers:
            ETag: {schema: {type: string}}
            x-graph-version: {schema: {type: integer, format: int64}}
          content: {application/json: {schema: {description: "An object, or for Node-RED a list"}}}
        "304": {description: The client's copy is current}
        "404": {$ref: "#/components/responses/NotFound"}
        default: {$ref: "#/components/responses/Error"}
  /api/conversations:
    get:
      tags: [conversations]
      operationId: listConversations
      summary: List roots by id
      parameters:
        - {name: tag, in: query, description: "Only those with this tag", schema: {type: string}}
        - {name: cursor, in: query, description: "The next of the page before", schema: {type: string}}
        - $ref: "#/components/parameters/Limit"
      responses:
        "200":
          description: A page of roots
          content: {application/json: {schema: {type: object, properties: {items: {type: array, items: {$ref: "#/components/schemas/Root"}}, next: {type: string, nullable: true}}}}}
        default: {$ref: "#/components/responses/Error"}
    post:
      tags: [conversations]
      operationId: createConversation
      summary: Make a root
      parameters:
        - $ref: "#/components/parameters/IdempotencyKey"
        - {name: reuse, in: query, description: "Answer an existing root with the same system prompt, with 200", schema: {type: boolean}}
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/Card"}}}
      responses:
        "200":
          description: Its id
          content: {application/json: {schema: {$ref: "#/components/schemas/Id"}}}
        "201":
          description: Its id
          content: {application/json: {schema: {$ref: "#/components/schemas/Id"}}}
        default: {$ref: "#/components/responses/Error"}
  /api/conversations/{root}:
    parameters:
      - $ref: "#/components/parameters/Root"
    get:
      tags: [conversations]
      operationId: getConversation
      summary: A root
      responses:
        "200":
          description: The root
          content: {application/json: {schema: {$ref: "#/components/schemas/Root"}}}
        "404": {$ref: "#/components/responses/NotFound"}
        default: {$ref: "#/components/responses/Error"}
    patch:
      tags: [conversations]
      operationId: updateConversation
      summary: Change a root's system prompt or tags
      parameters:
        - $ref: "#/components/parameters/IdempotencyKey"
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/Card"}}}
      responses:
        "200":
          description: The root's id, and the new version
          content: {application/json: {schema: {$ref: "#/components/schemas/Done"}}}
        "404": {$ref: "#/components/responses/NotFound"}
        default: {$ref: "#/components/responses/Error"}
    delete:
      tags: [conversations]
      operationId: deleteConversation
      summary: Hide a conversation
      parameters:
        - $ref: "#/components/parameters/IdempotencyKey"
      responses:
        "204":
          description: Done
        "404": {$ref: "#/components/responses/NotFound"}
        default: {$ref: "#/components/responses/Error"}
  /api/conversations/{root}/structure:
    parameters:
      - $ref: "#/components/parameters/Root"
    get:
      tags: [conversations]
      operationId: getStructure
      summary: Every node's place and role without content
      parameters:
        - {name: excerpts, in: query, description: Add the first 60 characters of each message as excerpt, schema: {type: boolean}}
      responses:
        "200":
          description: The nodes, the root first
          content: {application/json: {schema: {type: object, properties: {nodes: {type: array, items: {$ref: "#/components/schemas/TreeNode"}}}}}}
        "404": {$ref: "#/components/responses/NotFound"}
        default: {$ref: "#/components/responses/Error"}
  /api/conversations/{root}/path:
    parameters:
      - $ref: "#/components/parameters/Root"
    get:
      tags: [conversations]
      operationId: getPath
      summary: The messages that lead to a node
      parameters:
        - {name: to, in: query, required: true, description: "The last node", schema: {type: string}}
        - {name: from, in: query, description: "The first node, by default just below the root", schema: {type: string}}
      responses:
        "200":
          description: The messages, oldest first
          content: {application/json: {schema: {type: object, properties: {messages: {type: array, items: {$ref: "#/components/schemas/Message"}}, ids: {type: array, items: {type: string}}}}}}
        "404": {$ref: "#/components/responses/NotFound"}
        default: {$ref: "#/components/responses/Error"}
  /api/conversations/{root}/node:
    parameters:
      - $ref: "#/components/parameters/Root"
    get:
      tags: [conversations]
      operationId: getNode
      summary: One node
      parameters:
        - {name: id, in: query, required: true, description: "The node's id", schema: {type: string}}
      responses:
        "200":
          description: The node
          content: {application/json: {schema: {$ref: "#/components/schemas/TreeNode"}}}
        "404": {$ref: "#/components/responses/NotFound"}
        default: {$ref: "#/components/responses/Error"}
    delete:
      tags: [conversations]
      operationId: deleteNode
      summary: Remove a node and all below it
      parameters:
        - $ref: "#/components/parameters/IdempotencyKey"
        - {name: id, in: query, required: true, description: "The node's id", schema: {type: string}}
        - {name: reparent, in: query, description: "Remove it alone, and move its children up", schema: {type: boolean}}
      responses:
        "200":
          description: Its parent's id, and the new version
          content: {application/json: {schema: {$ref: "#/components/schemas/Done"}}}
        "404": {$ref: "#/components/responses/NotFound"}
        default: {$ref: "#/components/responses/Error"}
  /api/conversations/{root}/children:
    parameters:
      - $ref: "#/components/parameters/Root"
    get:
      tags: [conversations]
      operationId: getChildren
      summary: A node's children in order
      parameters:
        - {name: id, in: query, required: true, description: "The node's id", schema: {type: string}}
      responses:
        "200":
          description: The nodes
          content: {application/json: {schema: {type: object, properties: {nodes: {type: array, items: {$ref: "#/components/schemas/TreeNode"}}}}}}
        "404": {$ref: "#/components/responses/NotFound"}
        default: {$ref: "#/components/responses/Error"}
  /api/conversations/{root}/siblings:
    parameters:
      - $ref: "#/components/parameters/Root"
    get:
      tags: [conversations]
      operationId: getSiblings
      summary: A node's siblings in order
      parameters:
        - {name: id, in: query, required: true, description: "The node's id", schema: {type: string}}
      responses:
        "200":
          description: The nodes
          content: {application/json: {schema: {type: object, properties: {nodes: {type: array, items: {$ref: "#/components/schemas/TreeNode"}}}}}}
        "404": {$ref: "#/components/responses/NotFound"}
        default: {$ref: "#/components/responses/Error"}
  /api/conversations/{root}/append:
    parameters:
      - $ref: "#/components/parameters/Root"
    post:
      tags: [conversations]
      operationId: append
      summary: Add messages and reuse those that are there already
      parameters:
        - $ref: "#/components/parameters/IdempotencyKey"
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/Append"}}}
      responses:
        "200":
          description: The last node's id, and the new version
          content: {application/json: {schema: {$ref: "#/components/schemas/Done"}}}
        "404": {$ref: "#/components/responses/NotFound"}
        default: {$ref: "#/components/responses/Error"}
  /api/conversations/{root}/append-all:
    parameters:
      - $ref: "#/components/parameters/Root"
    post:
      tags: [conversations]
      operationId: appendAll
      summary: Several appends in one commit
      parameters:
        - $ref: "#/components/parameters/IdempotencyKey"
      requestBody:
        required: true
        content: {application/json: {schema: {type: object, required: [appends], properties: {appends: {type: array, items: {$ref: "#/components/schemas/Append"}}}}}}
      responses:
        "200":
          description: Each one's last node
          content: {application/json: {schema: {type: object, properties: {ids: {type: array, items: {type: string}}, version: {type: integer}}}}}
        "404": {$ref: "#/components/responses/NotFound"}
        default: {$ref: "#/components/responses/Error"}
  /api/conversations/{root}/edit:
    parameters:
      - $ref: "#/components/parameters/Root"
    post:
      tags: [conversations]
      operationId: editNode
      summary: Change a message's text
      parameters:
        - $ref: "#/components/parameters/IdempotencyKey"
      requestBody:
        required: true
        content: {application/json: {schema: {type: object, required: [id, text], properties: {id: {type: string}, text: {type: string}}}}}
      responses:
        "200":
          description: The node that the text ends in, and the new version
          content: {application/json: {schema: {$ref: "#/components/schemas/Done"}}}
        "404": {$ref: "#/components/responses/NotFound"}
        default: {$ref: "#/components/responses/Error"}
  /api/conversations/{root}/split:
    parameters:
      - $ref: "#/components/parameters/Root"
    post:
      tags: [conversations]
      operationId: splitNode
      summary: Split a message at a position in UTF-16 units
      parameters:
        - $ref: "#/components/parameters/IdempotencyKey"
      requestBody:
        required: true
        content: {application/json: {schema: {type: object, required: [id, position], properties: {id: {type: string}, position: {type: integer}}}}}
      responses:
        "200":
          description: The new node with the left half, and the new version
          content: {application/json: {schema: {$ref: "#/components/schemas/Done"}}}
        "404": {$ref: "#/components/responses/NotFound"}
        default: {$ref: "#/components/responses/Error"}
  /api/conversations/{root}/metadata:
    parameters:
      - $ref: "#/components/parameters/Root"
    put:
      tags: [conversations]
      operationId: replaceMetadata
      summary: Replace a node's metadata
      parameters:
        - $ref: "#/components/parameters/IdempotencyKey"
      requestBody:
        required: true
        content: {application/json: {schema: {type: object, required: [id, metadata], properties: {id: {type: string}, metadata: {type: object}}}}}
      responses:
        "200":
          description: The node, and the new version
          content: {application/json: {schema: {$ref: "#/components/schemas/Done"}}}
        "404": {$ref: "#/components/responses/NotFound"}
        default: {$ref: "#/components/responses/Error"}
  /api/conversations/{root}/bookmarks:
    parameters:
      - $ref: "#/components/parameters/Root"
    get:
      tags: [conversations]
      operationId: listBookmarks
      summary: The bookmarks
      responses:
        "200":
          description: The bookmarks
          content: {application/json: {schema: {type: object, properties: {items: {type: array, items: {type: object, properties: {title: {type: string}, nodeId: {type: string}, createdAt: {type: string}, updatedAt: {type: string}}}}}}}}
        "404": {$ref: "#/components/responses/NotFound"}
        default: {$ref: "#/components/responses/Error"}
    put:
      tags: [conversations]
      operationId: setBookmark
      summary: Set a bookmark
      parameters:
        - $ref: "#/components/parameters/IdempotencyKey"
      requestBody:
        required: true
        content: {application/json: {schema: {type: object, required: [title, nodeId], properties: {title: {type: string}, nodeId: {type: string}}}}}
      responses:
        "200":
          description: The node, and the new version
          content: {application/json: {schema: {$ref: "#/components/schemas/Done"}}}
        "404": {$ref: "#/components/responses/NotFound"}
        default: {$ref: "#/components/responses/Error"}
    delete:
      tags: [conversations]
      operationId: removeBookmark
      summary: Remove a bookmark
      parameters:
        - $ref: "#/components/parameters/IdempotencyKey"
        - {name: title, in: query, required: true, description: "Its title", schema: {type: string}}
      responses:
        "200":
          description: The node that it was on, and the new version
          content: {application/json: {schema: {$ref: "#/components/schemas/Done"}}}
        "404": {$ref: "#/components/responses/NotFound"}
        default: {$ref: "#/components/responses/Error"}
  /api/admin/replay:
    post:
      tags: [engines]
      operationId: replay
      summary: Route an account's old messages again
      parameters:
        - {name: source, in: query, description: "dead-letters, the default, or hops", schema: {type: string}}
        - {name: since, in: query, description: "A time; without it, the dead letters that no replay has taken", schema: {type: string}}
      responses:
        "200":
          description: How many were sent, and the first hundred that were passed over
          content:
            application/json:
              schema:
                type: object
                properties:
                  replayed: {type: integer}
                  skippedCount: {type: integer}
                  skipped: {type: array, items: {type: object, properties: {record: {type: string, description: topic/partition/offset}, reason: {type: string}}}}
                  warnings: {type: array, items: {type: string}}
        "404": {$ref: "#/components/responses/NotFound"}
        default: {$ref: "#/components/responses/Error"}
  /api/admin/restore:
    post:
      tags: [admin]
      operationId: restoreFromTier
      summary: Restore a graph from a backup tier
      requestBody:
        required: true
        content: {application/json: {schema: {type: object, required: [tier, graph], properties: {tier: {type: string}, graph: {type: string}, toVersion: {type: integer}, torn: {type: string, enum: [abort, skip]}}}}}
      responses:
        "200":
          description: The report, and the version that the store is now at
          content: {application/json: {schema: {type: object, properties: {replayed: {type: integer}, skipped: {type: integer}, finalVersion: {type: integer}, structureChanges: {type: integer}, stateChanges: {type: integer}, notes: {type: array, items: {type: string}}, version: {type: integer}}}}}
        "404": {$ref: "#/components/responses/NotFound"}
        "422": {$ref: "#/components/responses/Unreadable"}
        default: {$ref: "#/components/responses/Error"}
  /api/convert:
    post:
      tags: [graphs]
      operationId: convert
      summary: Answer the body in the syntax that Accept asks for
      requestBody:
        required: true
        content: {application/json: {schema: {type: object}}, application/yaml: {schema: {type: object}}}
      responses:
        "200":
          description: The same value
          content: {application/json: {schema: {type: object}}, application/yaml: {schema: {type: object}}}
        default: {$ref: "#/components/responses/Error"}
  /api/me:
    get:
      tags: [graphs]
      operationId: getCaller
      summary: The caller's account, name and roles
      responses:
        "200":
          description: The caller. Each role is listed with those that it includes
          content: {application/json: {schema: {type: object, properties: {account: {type: string}, author: {type: object, properties: {name: {type: string}, email: {type: string}}}, roles: {type: array, items: {type: string}}}}}}
        default: {$ref: "#/components/responses/Error"}
  /api/admin/audit:
    get:
      tags: [admin]
      operationId: listAuditRecords
      summary: The account's audit trail, newest first
      parameters:
        - {name: graph, in: query, schema: {type: string}}
        - {name: action, in: query, schema: {type: string, enum: [activated, deleted, purged, redacted, restored, pruned, synced, switched]}}
        - {name: author, in: query, description: "A name, an email or an actor", schema: {type: string}}
        - {name: actor, in: query, schema: {type: string}}
        - {name: since, in: query, description: A date or a time, schema: {type: string}}
        - {name: until, in: query, description: The date or time before which they end, schema: {type: string}}
        - {name: cursor, in: query, description: The next of the page before, schema: {type: string}}
        - $ref: "#/components/parameters/Limit"
      responses:
        "200":
          description: A page of records
          content: {application/json: {schema: {type: object, properties: {items: {type: array, items: {$ref: "#/components/schemas/AuditRecord"}}, next: {type: string, nullable: true}}}}}
        default: {$ref: "#/components/responses/Error"}
  /api/admin/remotes:
    get:
      tags: [admin]
      operationId: listRemotes
      summary: The account's Git remotes, as this server last synced them
      responses:
        "200":
          description: The remotes
          content: {application/json: {schema: {type: object, properties: {items: {type: array, items: {$ref: "#/components/schemas/Remote"}}}}}}
        default: {$ref: "#/components/responses/Error"}
  /api/admin/remotes/{name}/sync:
    post:
      tags: [admin]
      operationId: syncRemote
      summary: Pull from and push to a Git remote now
      parameters:
        - {name: name, in: path, required: true, schema: {type: string}}
        - $ref: "#/components/parameters/DryRun"
      requestBody:
        required: false
        content: {application/json: {schema: {type: object, properties: {resolutions: {$ref: "#/components/schemas/Resolutions"}}}}}
      responses:
        "200":
          description: What was pulled, pushed and held back
          content:
            application/json:
              schema:
                type: object
                properties:
                  remote: {type: string}
                  dryRun: {type: boolean}
                  commit: {type: string, nullable: true, description: The branch's last commit}
                  pulled: {type: array, items: {$ref: "#/components/schemas/Synced"}}
                  pushed: {type: array, items: {$ref: "#/components/schemas/Synced"}}
                  held: {type: array, items: {$ref: "#/components/schemas/Held"}}
                  warnings: {type: array, items: {type: string}}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Conflict"}
        default: {$ref: "#/components/responses/Error"}
  /api/active-graphs:
    get:
      tags: [graphs]
      operationId: listActiveGraphs
      summary: The active versions of a cluster's graphs, whole
      parameters:
        - {name: clusterId, in: query, schema: {type: string, default: default}}
        - {name: cursor, in: query, description: The next of the page before, schema: {type: string}}
        - $ref: "#/components/parameters/Limit"
      responses:
        "200":
          description: A page of graphs, each a document with its id added
          content: {application/json: {schema: {type: object, properties: {items: {type: array, items: {type: object}}, next: {type: string, nullable: true}}}}}
        default: {$ref: "#/components/responses/Error"}
  /api/admin/prune:
    post:
      tags: [admin]
      operationId: prune
      summary: Apply the retention settings now
      responses:
        "200":
          description: Whether retention is on, and how many versions each graph lost
          content: {application/json: {schema: {type: object, properties: {retention: {type: boolean}, pruned: {type: object, additionalProperties: {type: integer}}}}}}
        default: {$ref: "#/components/responses/Error"}
  /api/admin/versions:
    get:
      tags: [admin]
      operationId: searchVersions
      summary: Search the mirror across graphs, newest first
      parameters:
        - {name: author, in: query, description: A name or an email, schema: {type: string}}
        - {name: from, in: query, description: The earliest time, schema: {type: string, format: date-time}}
        - {name: to, in: query, description: "The latest time, not included", schema: {type: string, format: date-time}}
        - {name: graph, in: query, schema: {type: string}}
        - {name: cursor, in: query, description: The next of the page before, schema: {type: string}}
        - $ref: "#/components/parameters/Limit"
      responses:
        "200":
          description: A page of versions
          content:
            application/json:
              schema:
                type: object
                properties:
                  items:
                    type: array
                    items:
                      allOf:
                        - $ref: "#/components/schemas/VersionInfo"
                        - {type: object, properties: {account: {type: string}, graph: {type: string}, nodeCount: {type: integer}, edgeCount: {type: integer}, seal: {type: string}}}
                  next: {type: string, nullable: true}
        "404": {$ref: "#/components/responses/NotFound"}
        default: {$ref: "#/components/responses/Error"}
  /api/admin/status:
    get:
      tags: [admin]
      operationId: getStatus
      summary: The back end, known damage and recent recoveries
      responses:
        "200": {$ref: "#/components/responses/Status"}
        default: {$ref: "#/components/responses/Error"}
  /api/admin/recoveries:
    get:
      tags: [admin]
      operationId: listRecoveries
      summary: The last 100 recoveries since the server started, newest first
      responses:
        "200":
          description: The reports
          content: {application/json: {schema: {type: object, properties: {items: {type: array, items: {$ref: "#/components/schemas/Recovery"}}}}}}
        default: {$ref: "#/components/responses/Error"}
  /api/admin/active-dataset:
    get:
      tags: [admin]
      operationId: getActiveDataset
      summary: The graph behind /api/graph
      responses:
        "200": {$ref: "#/components/responses/Id"}
        default: {$ref: "#/components/responses/Error"}
    put:
      tags: [admin]
      operationId: switchActiveDataset
      summary: Put another graph behind /api/graph
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/Id"}}}
      responses:
        "200": {$ref: "#/components/responses/Id"}
        "409": {$ref: "#/components/responses/Conflict"}
        default: {$ref: "#/components/responses/Error"}
  /api/admin/verify:
    post:
      tags: [admin]
      operationId: verify
      summary: Check every version and file, changing nothing
      parameters:
        - {name: graph, in: query, description: Only this graph, schema: {type: string}}
      responses:
        "200":
          description: What was found
          content:
            application/json:
              schema:
                type: object
                properties:
                  sound: {type: boolean}
                  graphs: {type: array, items: {type: object, properties: {id: {type: string}, findings: {type: array, items: {type: string}}}}}
        default: {$ref: "#/components/responses/Error"}
  /api/admin/flush:
    post:
      tags: [admin]
      operationId: flush
      summary: Finish all deferred writing now
      responses:
        "200": {$ref: "#/components/responses/Status"}
        default: {$ref: "#/components/responses/Error"}
components:
  securitySchemes:
    token: {type: http, scheme: bearer, bearerFormat: JWT, description: "Under GRAPH_AUTH=jwt, with the group graph-reader, graph-writer or graph-admin"}
    account: {type: apiKey, in: header, name: x-graph-account, description: "Without tokens, picks the account"}
  parameters:
    Id: {name: id, in: path, required: true, schema: {type: string, pattern: "^[A-Za-z0-9][A-Za-z0-9._-]{0,127}$"}}
    Root: {name: root, in: path, required: true, schema: {type: string}}
    Version: {name: version, in: query, description: "A version's number, a tag, head or active; by default the head", schema: {type: string}}
    Limit: {name: limit, in: query, schema: {type: integer, minimum: 1, maximum: 10000, default: 100}}
    Activate: {name: activate, in: query, description: "false saves a draft; true activates the head even if nothing changed", schema: {type: boolean}}
    Merge: {name: merge, in: query, description: Merge a stale save with the head, schema: {type: boolean, default: false}}
    SkipNoise: {name: skipNoise, in: query, description: "Make no version if only the selection, the viewport or measured sizes changed", schema: {type: boolean, default: false}}
    DryRun: {name: dryRun, in: query, description: "Answer the diff, and write nothing", schema: {type: boolean, default: false}}
    IdempotencyKey: {name: Idempotency-Key, in: header, description: A repeat with the same key gets the first answer and changes nothing, schema: {type: string, maxLength: 255}}
    IfMatch: {name: If-Match, in: header, description: "The ETag or number of the version that was edited, in place of version", schema: {type: string}}
    IfNoneMatch: {name: If-None-Match, in: header, description: The ETag of the client's copy, schema: {type: string}}
    Prefer: {name: Prefer, in: header, description: Cuts the answer to version and updatedAt, schema: {type: string, enum: [return=minimal]}}
    AuthorName: {name: x-graph-author-name, in: header, schema: {type: string}}
    AuthorEmail: {name: x-graph-author-email, in: header, schema: {type: string}}
    Message: {name: x-graph-message, in: header, schema: {type: string}}
  requestBodies:
    Graph:
      required: true
      content:
        application/json: {schema: {$ref: "#/components/schemas/Graph"}}
        application/yaml: {schema: {$ref: "#/components/schemas/Graph"}}
  responses:
    Graph:
      description: The graph
      headers:
        ETag: {schema: {type: string}}
      content:
        application/json: {schema: {$ref: "#/components/schemas/Graph"}}
        application/yaml: {schema: {$ref: "#/components/schemas/Graph"}}
    Saved:
      description: The graph as stored, or with return=minimal its version and time, or with dryRun the diff
      headers:
        ETag: {schema: {type: string}}
        x-graph-merged: {description: Present if the graph holds edits that the client has not seen, schema: {type: boolean}}
        x-graph-warning: {description: "The config keys that were stripped, and mentions of nodes that a merge removed", schema: {type: string}}
      content: {application/json: {schema: {anyOf: [{$ref: "#/components/schemas/Graph"}, {$ref: "#/components/schemas/Stamp"}, {$ref: "#/components/schemas/Diff"}]}}}
    Stamp:
      description: The version that the graph is now at, or with dryRun the diff
      content: {application/json: {schema: {anyOf: [{$ref: "#/components/schemas/Stamp"}, {$ref: "#/components/schemas/Diff"}]}}}
    Id:
      description: The id
      content: {application/json: {schema: {$ref: "#/components/schemas/Id"}}}
    Status:
      description: The state of the server
      content: {application/json: {schema: {$ref: "#/components/schemas/Status"}}}
    Visitors:
      description: Everyone who has the graph open
      content: {application/json: {schema: {type: object, properties: {items: {type: array, items: {$ref: "#/components/schemas/Visitor"}}}}}}
    Invalid:
      description: "BAD_SCHEMA, INVALID_GRAPH with problems, or Edge id mismatch: expected <id> got <id>"
      content: {application/json: {schema: {$ref: "#/components/schemas/Error"}}}
    NotFound:
      description: NOT_FOUND
      content: {application/json: {schema: {$ref: "#/components/schemas/Error"}}}
    Conflict:
      description: VERSION_CONFLICT with current, MERGE_CONFLICT with conflicts and current, LOCK_TIMEOUT, REPOSITORY_BUSY, TAG_EXISTS, REDACT_REFUSED, PURGE_REFUSED, or DATASET_PINNED. Nothing was changed
      content: {application/json: {schema: {$ref: "#/components/schemas/Error"}}}
    Pruned:
      description: VERSION_PRUNED with oldest
      content: {application/json: {schema: {$ref: "#/components/schemas/Error"}}}
    Unreadable:
      description: VERSION_UNREADABLE with file, or RESTORE_FAILED
      content: {application/json: {schema: {$ref: "#/components/schemas/Error"}}}
    Error:
      description: >-
        Any route may answer 400 BAD_SCHEMA, 401 UNAUTHENTICATED, 403 FORBIDDEN, 405 METHOD_NOT_ALLOWED, 413 TOO_LARGE,
        415 UNSUPPORTED_MEDIA_TYPE, 422 IDEMPOTENCY_KEY_REUSED, 500 PERSIST_FAILED or COMMIT_FAILED (nothing was changed), 500 INTERNAL, 503 STORE_UNAVAILABLE, PROVIDER_UNAVAILABLE or REMOTE_UNAVAILABLE, or
        503 OUTCOME_UNKNOWN (repeat the write with its Idempotency-Key, or read the graph to see whether it landed)
      content: {application/json: {schema: {$ref: "#/components/schemas/Error"}}}
  schemas:
    Graph:
      type: object
      required: [nodes, edges]
      additionalProperties: false
      properties:
        name: {type: string, description: "A label, by default the id"}
        version: {type: integer, format: int64, description: "In a save, the version that was edited; 0 or none for a new graph"}
        updatedAt: {type: string, format: date-time, description: Ignored in a save}
        clusterId: {type: string, description: Left out of answers while it is default}
        attributes: {type: object}
        nodes: {type: array, items: {$ref: "#/components/schemas/Node"}}
        edges: {type: array, items: {$ref: "#/components/schemas/Edge"}}
        variables: {type: array, items: {type: object, required: [key, value], properties: {key: {type: string}, value: {nullable: true}}}}
        resolutions: {$ref: "#/components/schemas/Resolutions"}
    Resolutions:
      type: array
      description: Only in a request. Each has a side, a value, or hunks that do
      items:
        type: object
        properties:
          graph: {type: string, description: "In a sync, the one graph that it is for"}
          id: {type: string}
          path: {type: string}
          side: {type: string, enum: [ours, theirs, base], description: "Applies to each hunk, where there are some"}
          value: {nullable: true}
          hunks: {type: array, description: "To settle them one by one, each with a side or a value", items: {type: object}}
    Conflict:
      type: object
      properties:
        graph: {type: string, description: Only in a sync}
        subject: {type: string, enum: [node, edge, variable, graph]}
        id: {type: string}
        path: {type: string}
        reason: {type: string}
        base: {nullable: true}
        ours: {nullable: true}
        theirs: {nullable: true}
        absent: {type: array, items: {type: string}}
        involves:
          type: array
          description: For edits that are invalid only together, the places that choosing a side may undo
          items: {type: object, properties: {subject: {type: string}, id: {type: string}, path: {type: string}}}
        hunks:
          type: array
          description: The parts of a text or a list that are in question, each with its place in base
          items: {type: object, properties: {line: {type: integer}, column: {type: integer}, index: {type: integer}, base: {}, ours: {}, theirs: {}}}
    Visitor: {type: object, properties: {session: {type: string}, author: {type: object, properties: {name: {type: string}, email: {type: string}}}, state: {type: object}}}
    VersionRef: {type: object, properties: {graph: {type: string}, version: {type: integer, format: int64}}}
    Node:
      type: object
      required: [id, template]
      description: Any other field is kept
      additionalProperties: true
      properties:
        id: {type: string}
        template: {type: string}
        config: {type: object}
        state: {nullable: true, description: "Left out, the stored state stays; null clears it"}
        position: {type: object, properties: {x: {type: number}, "y": {type: number}}}
        parentId: {type: string, nullable: true, description: A node whose template is subgraph}
        graphkeepOrder: {description: "A number that an import sets, by which an export is sorted; edges have it too"}
        kafkaTopic: {type: string}
    Edge:
      type: object
      required: [source, target]
      description: Any other field is kept
      additionalProperties: true
      properties:
        id: {type: string, description: "source-sourceHandle__target-targetHandle, which the server fills in"}
        source: {type: string}
        sourceHandle: {type: string, nullable: true}
        target: {type: string}
        targetHandle: {type: string, nullable: true}
        toClusterId: {type: string, description: "With this or toGraphId, the target lives in another graph"}
        toGraphId: {type: string}
        condition: {type: string, description: CEL over document and metadata}
        priority: {type: number, description: Lowest first}
        maxHops: {type: integer}
        kafkaTopic: {type: string}
    Template:
      type: object
      required: [name]
      properties:
        name: {type: string}
        title: {type: string}
        kind: {type: string}
        sourcePorts: {type: array, items: {type: string}}
        targetPorts: {type: array, items: {type: string}}
        configSchema: {type: object, description: A JSON Schema}
    Change:
      type: object
      required: [op]
      description: >-
        putNode takes node; patchNode takes id and patch; removeNode and removeEdge take id; putEdge takes edge;
        setVariable takes key and value; removeVariable takes key; setProperties takes name, clusterId and attributes;
        patchGraph takes patch, with paths such as /nodes/ID/config
      properties:
        op: {type: string, enum: [putNode, patchNode, removeNode, putEdge, removeEdge, setVariable, removeVariable, setProperties, patchGraph]}
        id: {type: string}
        node: {$ref: "#/components/schemas/Node"}
        edge: {$ref: "#/components/schemas/Edge"}
        patch: {type: array, description: RFC 6902, items: {type: object}}
        key: {type: string}
        value: {nullable: true}
        name: {type: string}
        clusterId: {type: string}
        attributes: {type: object, nullable: true}
    Id: {type: object, required: [id], properties: {id: {type: string}}}
    Decision: {type: object, properties: {version: {type: integer}, next: {type: array, items: {type: object, properties: {edge: {type: string}, node: {type: string}, graph: {type: string}, clusterId: {type: string}, topic: {type: string}, config: {nullable: true}}}}, deadLetter: {$ref: "#/components/schemas/DeadLetter"}, errors: {type: array, items: {$ref: "#/components/schemas/DeadLetter"}}}}
    DeadLetter: {type: object, properties: {reason: {type: string, enum: [UNKNOWN_NODE, MAX_HOPS, CONDITION_ERROR, UNDELIVERABLE]}, edge: {type: string, nullable: true}, message: {type: string}}}
    Card: {type: object, properties: {systemPrompt: {type: string, nullable: true}, tags: {type: array, items: {type: string}}}}
    Root: {type: object, properties: {id: {type: string}, createdAt: {type: string}, systemPrompt: {type: string}, tags: {type: array, items: {type: string}}, config: {type: object}, version: {type: integer}, updatedAt: {type: string}, nodeCount: {type: integer}}}
    Message: {type: object, required: [role], properties: {role: {type: string, enum: [user, assistant, tool]}, content: {description: "Text and tool-use blocks; in a request also a string"}, tool_call_id: {type: string}}}
    TreeNode: {type: object, properties: {id: {type: string}, parentId: {type: string, nullable: true}, childIds: {type: array, items: {type: string}}, role: {type: string}, excerpt: {type: string}, message: {$ref: "#/components/schemas/Message"}, metadata: {type: object}, createdAt: {type: string}, systemPrompt: {type: string}, tags: {type: array, items: {type: string}}, config: {type: object}}}
    Append: {type: object, required: [messages], properties: {parent: {type: string}, messages: {type: array, items: {$ref: "#/components/schemas/Message"}}, metadata: {type: object}}}
    Done: {type: object, properties: {id: {type: string}, version: {type: integer}}}
    Stamp:
      type: object
      required: [version, updatedAt]
      properties:
        version: {type: integer, format: int64}
        updatedAt: {type: string, format: date-time}
    Listed:
      type: object
      properties:
        id: {type: string}
        name: {type: string}
        version: {type: integer, format: int64}
        activeVersion: {type: integer, format: int64, nullable: true}
        updatedAt: {type: string, format: date-time}
        nodeCount: {type: integer}
        edgeCount: {type: integer}
        clusterId: {type: string}
        forkedFrom: {$ref: "#/components/schemas/VersionRef"}
        redactions: {type: integer, description: "How often its history has been redacted, if ever"}
        problem: {type: string, description: Why the graph cannot be opened}
    Tag: {type: object, properties: {name: {type: string}, version: {type: integer, format: int64}, note: {type: string}}}
    VersionInfo:
      type: object
      properties:
        id: {type: string, description: "With all, the entry's place in the log"}
        type: {type: string, description: "With all: commit, active, deleted, tagged, untagged or redacted"}
        tag: {type: string}
        version: {type: integer, format: int64}
        updatedAt: {type: string, format: date-time}
        author: {type: object, properties: {name: {type: string}, email: {type: string}}}
        message: {type: string}
        mergedFrom: {$ref: "#/components/schemas/VersionRef"}
        summary: {$ref: "#/components/schemas/Summary"}
    Event:
      allOf:
        - $ref: "#/components/schemas/VersionInfo"
        - type: object
          properties:
            activeVersion: {type: integer, format: int64, nullable: true}
            changes: {type: array, description: Only in a commit, items: {$ref: "#/components/schemas/Change"}}
            headVersion: {type: integer, format: int64, description: Only in active and deleted}
            purged: {type: boolean, description: Only in the deleted that ends the stream}
    Diff:
      type: object
      required: [changes, summary]
      properties:
        changes: {type: array, items: {$ref: "#/components/schemas/Change"}}
        summary: {$ref: "#/components/schemas/Summary"}
    Summary:
      type: object
      properties:
        nodes: {$ref: "#/components/schemas/Ids"}
        edges: {$ref: "#/components/schemas/Ids"}
        variables: {$ref: "#/components/schemas/Ids"}
        subgraphs: {$ref: "#/components/schemas/Ids"}
        properties: {type: array, items: {type: string, enum: [name, clusterId, attributes]}}
    Ids:
      type: object
      description: "A diff lists every id. A version lists the first 50 of each kind, and counts them all"
      properties:
        added: {type: array, items: {type: string}}
        removed: {type: array, items: {type: string}}
        changed: {type: array, items: {type: string}}
        counts: {type: object, additionalProperties: {type: integer}}
        marks:
          type: object
          description: For each changed node, what about it changed
          additionalProperties: {type: array, items: {type: string, enum: [layout, config, state]}}
    Status:
      type: object
      properties:
        store: {type: string}
        location: {type: string, description: "The store's folder or database; only in the default account"}
        release: {type: string}
        access: {type: string, description: GRAPH_AUTH}
        activeDataset: {type: string}
        problem: {type: string, description: Why the store cannot be read}
        activity:
          type: object
          description: The whole server's writes since its start, and its saves in each interval of the last quarter of an hour
          properties:
            outcomes: {type: object, additionalProperties: {type: integer}}
            lockWaits: {type: integer}
            intervalSeconds: {type: integer}
            intervals: {type: array, items: {type: object, properties: {time: {type: string}, saves: {type: integer}, meanMs: {type: number}, maxMs: {type: number}}}}
        role: {type: string}
        engineProblem: {type: string}
        topicProblems: {type: array, items: {type: string}}
        subscribers: {type: integer}
        followers:
          type: array
          items: {type: object, properties: {name: {type: string}, pending: {type: integer}, lagMs: {type: integer}, error: {type: string, nullable: true}}}
        remotes: {type: array, items: {$ref: "#/components/schemas/Remote"}}
        templateProblem: {type: string}
        providerProblem: {type: string, description: Why the identity provider's keys cannot be fetched}
        damage: {type: object, description: Findings by graph id, additionalProperties: {type: array, items: {type: string}}}
        recoveries: {type: array, items: {$ref: "#/components/schemas/Recovery"}}
    AuditRecord:
      type: object
      properties:
        time: {type: string, format: date-time}
        action: {type: string}
        account: {type: string}
        author: {type: object, properties: {name: {type: string}, email: {type: string}}}
        actor: {type: string, description: "The token's subject, or what in Graphkeep did it"}
        outcome: {type: string, enum: [failed, unknown], description: Only in a second record for something that did not succeed}
        graph: {type: string}
        graphs: {type: array, items: {type: string}, description: The graphs that a redaction covered}
        version: {type: integer, format: int64}
        previous: {type: integer, format: int64, description: The version that was active before an activation}
        active: {type: boolean}
        count: {type: integer, description: "Versions pruned, or places redacted"}
        before: {type: integer, format: int64, description: The version below which a graph was pruned}
        remote: {type: string}
        commit: {type: string, nullable: true}
        pulled: {type: array, items: {type: string}}
        pushed: {type: array, items: {type: string}}
    Remote:
      type: object
      properties:
        name: {type: string}
        url: {type: string, description: Without credentials}
        branch: {type: string}
        folder: {type: string}
        direction: {type: string, enum: [push, pull, both]}
        activate: {type: boolean}
        syncedAt: {type: string, format: date-time, nullable: true}
        commit: {type: string, nullable: true}
        error: {type: string, nullable: true}
        held: {type: array, items: {$ref: "#/components/schemas/Held"}}
        warnings: {type: array, items: {type: string}}
    Held:
      type: object
      properties:
        graph: {type: string}
        reason: {type: string}
        conflicts: {type: array, items: {$ref: "#/components/schemas/Conflict"}}
    Synced:
      type: object
      properties:
        graph: {type: string}
        version: {type: integer, format: int64}
        commit: {type: string}
        author: {type: object, properties: {name: {type: string}, email: {type: string}}}
        message: {type: string}
        active: {type: boolean, description: Whether a pulled version went live}
        deleted: {type: boolean}
        summary: {$ref: "#/components/schemas/Summary"}
        before: {$ref: "#/components/schemas/Graph"}
        changes: {type: array, description: Only in a dry run, items: {$ref: "#/components/schemas/Change"}}
    Recovery:
      type: object
      properties:
        graph: {type: string}
        time: {type: string, format: date-time}
        source: {type: string}
        replayed: {type: integer}
        skipped: {type: integer}
        version: {type: integer, format: int64}
        quarantined: {type: array, items: {type: string}}
        findings: {type: array, items: {type: string}}
    Error:
      type: object
      required: [error, message]
      properties:
        error: {type: string}
        message: {type: string}
        current: {$ref: "#/components/schemas/Graph"}
        problems:
          type: array
          items: {type: object, properties: {subject: {type: string}, id: {type: string}, path: {type: string}, message: {type: string}}}
        conflicts: {type: array, items: {$ref: "#/components/schemas/Conflict"}}
        oldest: {type: integer, format: int64}
        file: {type: string}
