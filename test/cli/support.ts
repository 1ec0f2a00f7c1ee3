import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { expect, vi } from "vitest";
import { run as runCommandLine } from "../../src/cli/program.ts";
import type { Files } from "../support/client.ts";
import { runMoraine } from "../support/server.ts";
import { writeFiles } from "../support/terraform.ts";
import { scratchFolder } from "../support/tools.ts";

const home = await scratchFolder();

/**
 * Runs a command line in this process, which is far quicker than starting one. It borrows the
 * environment and the output streams, so only one may run at a time.
 */
async function runHere(args: string[], env: Record<string, string | undefined>) {
  const written = { stdout: "", stderr: "" };
  const spies = (["stdout", "stderr"] as const).map((name) =>
    vi.spyOn(process[name], "write").mockImplementation((text) => {
      written[name] += text;
      return true;
    }),
  );
  for (const name of new Set([...Object.keys(process.env), ...Object.keys(env)])) {
    vi.stubEnv(name, env[name]);
  }
  try {
    return { code: await runCommandLine(args), ...written };
  } finally {
    vi.unstubAllEnvs();
    for (const spy of spies) spy.mockRestore();
  }
}

/** Runs `moraine` as a user who has set MORAINE_REGISTRY and MORAINE_TOKEN. */
export function moraineAt(url: string, token?: string, variables = {}) {
  const env = {
    PATH: process.env.PATH,
    HOME: home,
    // Keeps it from finding a server that a developer runs in the checkout.
    MORAINE_DATA: home,
    MORAINE_REGISTRY: url,
    MORAINE_TOKEN: token,
    ...variables,
  };
  const run = (...args: string[]) => runHere(args, env);
  return {
    env,
    run,
    /** In a process of its own. */
    spawn: (...args: string[]) => runMoraine(home, args, env),
    /** Expects success, and gives standard output. */
    async text(...args: string[]) {
      const { code, stdout, stderr } = await run(...args);
      expect(code, stderr).toBe(0);
      return stdout;
    },
    async json(...args: string[]) {
      return JSON.parse(await this.text(...args, "--json"));
    },
    /** Expects failure, and gives the one sentence that says why. */
    async failure(...args: string[]) {
      const { code, stderr } = await run(...args);
      const errors = stderr.split("\n").filter((line) => line.startsWith("error: "));
      expect({ code, errors: errors.length }, stderr).toEqual({ code: 1, errors: 1 });
      expect(stderr.endsWith(`${errors[0]}\n`), stderr).toBe(true);
      return errors[0].slice("error: ".length);
    },
  };
}

export async function folderWith(files: Files, name = "module") {
  return writeFiles(join(await scratchFolder(), name), files);
}

export function git(folder: string, ...args: string[]) {
  const identity = ["-c", "user.name=Owner", "-c", "user.email=owner@example.com"];
  const env = { PATH: process.env.PATH, HOME: home, GIT_CONFIG_NOSYSTEM: "1" };
  return execFileSync("git", [...identity, ...args], { cwd: folder, env, stdio: "pipe" })
    .toString()
    .trim();
}

/** Commits all that is in the folder, which becomes a repository if it is none, and tags it. */
export function commitAll(folder: string, ...tags: string[]) {
  git(folder, "init", "--quiet");
  git(folder, "add", "--all");
  git(folder, "commit", "--allow-empty", "--message", "Release");
  for (const tag of tags) git(folder, "tag", "--annotate", "--message", tag, tag);
  return git(folder, "rev-parse", "HEAD");
}

export const variable = (name: string, body = "") => `variable "${name}" {${body}}\n`;
