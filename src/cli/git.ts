import { execFile } from "node:child_process";
import { promisify } from "node:util";

/** Runs git in `folder` and returns its output. A failure carries git's own reason. */
export async function git(
  folder: string,
  args: string[],
  env: NodeJS.ProcessEnv = process.env,
): Promise<string> {
  try {
    const options = { cwd: folder, env, maxBuffer: 64 * 1024 * 1024 };
    return (await promisify(execFile)("git", args, options)).stdout.trim();
  } catch (error) {
    const { code, stderr = "" } = error as { code?: unknown; stderr?: string };
    if (code === "ENOENT") throw new Error("git is needed for this, and is not installed.");
    const reason = /^(?:fatal|error): (.*)/m.exec(stderr)?.[1] ?? `exit code ${code}`;
    throw new Error(`git ${args[0]} failed: ${reason.replace(/\/\/[^/\s]*@/g, "//")}`);
  }
}
