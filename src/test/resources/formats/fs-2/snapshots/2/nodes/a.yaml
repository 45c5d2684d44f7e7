id: a
template: step
config:
  "n": 2
  list:
    - x
    - x
  text: |-
    some
    lines
