import { ModuleRefusal } from "../core/errors.ts";
import { quote } from "./refusals.ts";

/** The longest path that macOS can create, and the longest name that common file systems can. */
const MOST_PATH_BYTES = 1024;
const MOST_NAME_BYTES = 255;

export function checkPathLength(path: string, bytes = Buffer.byteLength(path)): void {
  if (bytes <= MOST_PATH_BYTES) return;
  throw new ModuleRefusal(
    `The path or link target of ${quote(path)} is longer than the limit of ${MOST_PATH_BYTES} bytes.`,
  );
}

export function isAbsolute(path: string): boolean {
  return /^([/\\]|[a-z]:[/\\])/i.test(path);
}

/** The names along a path, with "." and ".." worked out. Undefined when it leaves the root. */
export function splitPath(path: string): string[] | undefined {
  if (isAbsolute(path) && path !== "/") return undefined;
  const names: string[] = [];
  for (const name of path.split("/")) {
    if (name === "..") {
      if (names.pop() === undefined) return undefined;
    } else if (name.split("\\").includes("..")) {
      // Windows would climb here, so Terraform refuses the name on every system.
      return undefined;
    } else if (name !== "" && name !== ".") {
      names.push(name);
    }
  }
  return names;
}

/** Refuses a file or folder that Terraform could not create under the name we would list. */
export function checkInstallable(path: string, name: string): void {
  checkPathLength(path);
  if (name.includes("\ufffd") || name.includes("\0")) {
    throw new ModuleRefusal(`The name of ${quote(path)} is not UTF-8 text. Rename it.`);
  }
  if (Buffer.byteLength(name) > MOST_NAME_BYTES) {
    throw new ModuleRefusal(
      `The name of ${quote(path)} is longer than the limit of ${MOST_NAME_BYTES} bytes.`,
    );
  }
}

/** Orders by code unit, which no locale changes. */
export function byPath(a: { path: string }, b: { path: string }): number {
  return a.path < b.path ? -1 : Number(a.path > b.path);
}
