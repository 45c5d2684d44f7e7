id: a-__n2-
source: a
target: n2
