source: my agent
sourceHandle: tools
target: tool
targetHandle: $self
