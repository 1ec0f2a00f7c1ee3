#!/usr/bin/env node
// Starts the command on a Node that Miniflare supports. This file itself must run on Node 20.
import { spawn } from "node:child_process";
import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { constants } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

const entry = new URL("../dist/cli.js", import.meta.url);
const [major, minor] = process.versions.node.split(".").map(Number);

// A signal to `npm start` reaches only the shell in between, which dies without passing it on.
if (process.env.npm_lifecycle_event === "start") {
  const shell = process.ppid;
  setInterval(() => process.ppid !== shell && process.kill(process.pid), 250).unref();
}

if (!existsSync(entry)) fail("The command is not built yet. Run `npm install` in the checkout.");
else if (major > 22 || (major === 22 && minor >= 19)) await import(entry);
else relaunch();

function relaunch() {
  const node = bundledNode();
  if (!node) {
    return fail(
      `Node ${process.versions.node} is too old, and the newer one that comes with this package ` +
        "is missing. Run `npm rebuild node`, or use Node 22.19 or newer.",
    );
  }
  // The channel closes when this process dies, even by SIGKILL, which tells a server to stop.
  const child = spawn(node, [fileURLToPath(entry), ...process.argv.slice(2)], {
    stdio: ["inherit", "inherit", "inherit", "ipc"],
  });
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"])
    process.on(signal, () => child.kill(signal));
  child.on("exit", (code, signal) => process.exit(code ?? 128 + constants.signals[signal]));
}

function bundledNode() {
  try {
    const folder = dirname(createRequire(import.meta.url).resolve("node/package.json"));
    return ["node", "node.exe"].map((name) => join(folder, "bin", name)).find(existsSync);
  } catch {
    return undefined;
  }
}

function fail(message) {
  console.error(`moraine: ${message}`);
  process.exitCode = 1;
}
