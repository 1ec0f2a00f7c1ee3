import { accessSync, constants } from "node:fs";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { afterAll } from "vitest";

export function findTool(name: string) {
  for (const folder of (process.env.PATH ?? "").split(delimiter)) {
    try {
      accessSync(join(folder, name), constants.X_OK);
      return join(folder, name);
    } catch {}
  }
  return undefined;
}

/** For `describe.skipIf(lacks("terraform"))`. CI must run everything, so there it throws. */
export function lacks(name: string, present = findTool(name) !== undefined) {
  if (present) return false;
  if (process.env.CI === "true") throw new Error(`${name} is not installed, and CI needs it.`);
  console.warn(`Skipping the tests that need ${name}: it is not installed.`);
  return true;
}

const folders: string[] = [];
afterAll(() => Promise.all(folders.map((path) => rm(path, { recursive: true, force: true }))));

/** An empty folder that is removed when the test file ends. */
export async function scratchFolder() {
  const path = await mkdtemp(join(tmpdir(), "moraine-test-"));
  folders.push(path);
  return path;
}
