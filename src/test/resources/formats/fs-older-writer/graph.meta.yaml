name: main
version: 3
updatedAt: 2025-10-03T08:00:00.000Z
format: 2
