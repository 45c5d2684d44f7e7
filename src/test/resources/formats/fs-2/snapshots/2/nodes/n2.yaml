id: n2
template: step
