template: agent
config:
  title: Second try
