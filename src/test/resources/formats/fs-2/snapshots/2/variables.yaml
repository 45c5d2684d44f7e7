- key: "n"
  value: 2
