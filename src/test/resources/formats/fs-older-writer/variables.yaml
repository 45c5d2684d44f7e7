- key: region
  value: eu
