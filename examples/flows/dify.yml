app:
  description: ''
  icon: 📝
  mode: workflow
  name: Summaries
kind: app
version: 0.3.0
workflow:
  environment_variables: []
  features: {}
  graph:
    edges:
    - data:
        sourceType: start
        targetType: iteration
      id: 1701-source-1702-target
      source: '1701'
      sourceHandle: source
      target: '1702'
      targetHandle: target
      type: custom
    - data:
        sourceType: iteration
        targetType: end
      id: 1702-source-1704-target
      source: '1702'
      sourceHandle: source
      target: '1704'
      targetHandle: target
      type: custom
    - data:
        sourceType: iteration-start
        targetType: llm
      id: 1702start-source-1703-target
      source: 1702start
      sourceHandle: source
      target: '1703'
      targetHandle: target
      type: custom
    nodes:
    - data:
        desc: ''
        selected: false
        title: Start
        type: start
        variables:
        - label: Texts
          type: file-list
          variable: texts
      height: 90
      id: '1701'
      position:
        x: 30
        y: 200
      selected: false
      type: custom
      width: 244
    - data:
        desc: ''
        iterator_selector:
        - '1701'
        - texts
        output_selector:
        - '1703'
        - text
        selected: false
        start_node_id: 1702start
        title: Each text
        type: iteration
      height: 90
      id: '1702'
      position:
        x: 340
        y: 200
      selected: false
      type: custom
      width: 244
    - data:
        desc: ''
        selected: false
        title: ''
        type: iteration-start
      height: 90
      id: 1702start
      parentId: '1702'
      position:
        x: 24
        y: 68
      selected: false
      type: custom-iteration-start
      width: 244
    - data:
        desc: ''
        iteration_id: '1702'
        model:
          completion_params:
            temperature: 0.7
          name: gpt-4o-mini
          provider: openai
        prompt_template:
        - id: p1
          role: system
          text: 'Summarize this text.

            Use three sentences.

            {{#1702.item#}}'
        selected: false
        title: Summarize
        type: llm
      height: 90
      id: '1703'
      parentId: '1702'
      position:
        x: 128
        y: 68
      selected: false
      type: custom
      width: 244
    - data:
        desc: ''
        outputs:
        - value_selector:
          - '1702'
          - output
          variable: summaries
        selected: false
        title: End
        type: end
      height: 90
      id: '1704'
      position:
        x: 900
        y: 200
      selected: false
      type: custom
      width: 244
    viewport:
      x: 0
      y: 0
      zoom: 1
