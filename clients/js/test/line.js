// A line to a server on this machine, with latency.
import { once } from "node:events";
import { createConnection, createServer } from "node:net";

/** Relays connections to a port. Each way, bytes and the end of them take half the round trip. */
export async function slowLine(port, roundTripMs) {
  const sockets = new Set();
  const later = (action) => setTimeout(action, roundTripMs / 2);
  const relay = createServer((near) => {
    const far = createConnection(port, "127.0.0.1");
    for (const [from, to] of [
      [near, far],
      [far, near],
    ]) {
      sockets.add(from);
      from.setNoDelay(true);
      from.on("data", (bytes) => later(() => to.writable && to.write(bytes)));
      from.on("error", () => later(() => to.destroy()));
      from.on("close", () => later(() => to.end()));
    }
  }).listen(0, "127.0.0.1");
  await once(relay, "listening");
  return {
    url: `http://127.0.0.1:${relay.address().port}`,
    close() {
      relay.close();
      sockets.forEach((socket) => socket.destroy());
    },
  };
}
