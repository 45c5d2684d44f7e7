id: fixed
template: step
config:
  title: Never changes
