import { type ChildProcess, spawn } from "node:child_process";
import { subscribe } from "node:diagnostics_channel";

// Reads the ids of the live children, a line at each change, and kills them when its input ends.
const WATCHDOG = `
  let input = "";
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => {});
  process.stdin.on("data", (chunk) => (input += chunk)).on("close", () => {
    for (const id of input.split("\\n").at(-2)?.match(/\\d+/g) ?? []) {
      try { process.kill(Number(id), "SIGKILL"); } catch {}
    }
  });
`;

/**
 * Makes sure that no child outlives this process. After a SIGKILL, workerd would otherwise keep
 * the port and the databases, and the server could not start again.
 */
export function watchOverChildren(): { stop(): Promise<void> } {
  const watchdog = spawn(process.execPath, ["--eval", WATCHDOG], {
    stdio: ["pipe", "ignore", "ignore"],
  });
  const ended = new Promise<void>((resolve) => watchdog.once("exit", () => resolve()));
  watchdog.stdin.on("error", () => {});
  const alive = new Set<number | undefined>();
  const report = (): void => void watchdog.stdin.write(`${[...alive].join(" ")}\n`);

  // Miniflare does not tell the id of the workerd that it starts.
  subscribe("child_process", (message) => {
    const child = (message as { process: ChildProcess }).process;
    child.once("spawn", () => {
      alive.add(child.pid);
      report();
    });
    child.once("exit", () => {
      alive.delete(child.pid);
      report();
    });
  });
  return {
    stop() {
      watchdog.stdin.end();
      return ended;
    },
  };
}

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/** Settles when the server should stop: on a signal, or when the launcher above it has died. */
export function untilStopped(): Promise<void> {
  return new Promise((resolve) => {
    for (const signal of SIGNALS) {
      // Miniflare's own handlers exit at once, before anything could be closed.
      process.removeAllListeners(signal);
      process.on(signal, () => resolve());
    }
    if (process.connected === false) resolve();
    process.once("disconnect", resolve);
    // Listening would keep the channel, and so this process, alive after the server has stopped.
    process.channel?.unref();
  });
}
