id: tool
template: tool
