# A registry for support-desk.json. Start with: GRAPH_TEMPLATES_PATH=examples/templates.yaml bin/graphkeep serve
- name: trigger
  title: Trigger
  kind: trigger
  sourcePorts: [out]
  targetPorts: []
- name: agent
  title: Agent
  kind: agent
  sourcePorts: [out, tools]
  targetPorts: [in]
  configSchema:
    type: object
    required: [prompt]
    properties:
      title: {type: string}
      prompt: {type: string}
      temperature: {type: number, minimum: 0, maximum: 2}
- name: tool
  title: Tool
  kind: tool
  sourcePorts: []
  targetPorts: [$self]
- name: reply
  title: Reply
  kind: output
  sourcePorts: []
  targetPorts: [in]
