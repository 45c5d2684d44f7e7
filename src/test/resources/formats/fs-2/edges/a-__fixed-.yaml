id: a-__fixed-
source: a
target: fixed
