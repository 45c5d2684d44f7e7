name: g
version: 2
updatedAt: "2026-12-20T02:07:35.750Z"
format: 2
digest: 76e9b5ac80000108
