import { createHash } from "node:crypto";
import { byPath } from "./paths.ts";
import type { ModuleFile } from "./types.ts";

/** Identifies a module's paths, contents and executable bits. Stored values depend on this form. */
export function filesSha256(files: readonly Omit<ModuleFile, "size">[]): string {
  const hash = createHash("sha256");
  for (const { path, executable, sha256 } of files.toSorted(byPath)) {
    hash.update(`${sha256} ${executable ? "755" : "644"} ${path}\0`);
  }
  return hash.digest("hex");
}
