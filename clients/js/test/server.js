// The real server, on a data folder of its own.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, openSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../../../", import.meta.url));

export function scratch() {
  return mkdtempSync(join(tmpdir(), "graphkeep-"));
}

export async function freePort() {
  const socket = createServer().listen(0, "127.0.0.1");
  await once(socket, "listening");
  const { port } = socket.address();
  await once(socket.close(), "close");
  return port;
}

/** Runs a check until it stops throwing. */
export async function eventually(check) {
  for (const until = Date.now() + 120_000; ; await sleep(50)) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > until) throw error;
    }
  }
}

/** Starts a program in a process group of its own, and returns a function that kills the group. */
export function launch(command, args, options) {
  const log = openSync(join(scratch(), "log"), "a");
  const child = spawn(command, args, { ...options, detached: true, stdio: ["ignore", log, log] });
  const exited = once(child, "exit");
  const kill = () => child.exitCode === null && child.signalCode === null && process.kill(-child.pid, "SIGKILL");
  process.on("exit", kill);
  return async () => {
    kill();
    await exited;
  };
}

export async function startServer(settings = {}) {
  const port = await freePort();
  const env = { ...process.env, GRAPH_DATA_PATH: scratch(), JAVA_OPTS: "-XX:TieredStopAtLevel=1", ...settings };
  const server = {
    port,
    url: `http://127.0.0.1:${port}`,
    async start() {
      server.kill = launch(join(ROOT, "bin/graphkeep"), ["serve", "--port", String(port)], { env });
      await eventually(async () => (await fetch(`${server.url}/api/templates`)).json());
    },
  };
  await server.start();
  return server;
}
