export default {
  // A linked package would otherwise bring its own copy.
  resolve: { dedupe: ["react"] },
  server: {
    host: "127.0.0.1",
    // Through this proxy the API has the page's own origin, so the server needs no GRAPH_ALLOWED_ORIGINS.
    proxy: { "/api": { target: process.env.GRAPHKEEP_URL ?? "http://127.0.0.1:3010" } },
  },
};
