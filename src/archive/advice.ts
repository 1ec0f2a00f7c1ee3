import type { Contents } from "./contents.ts";
import { splitPath } from "./paths.ts";
import { quote } from "./refusals.ts";
import type { ModuleFile } from "./types.ts";
import type { Warnings } from "./warnings.ts";

const MOST_GITMODULES_BYTES = 64 * 1024;

export function warnOfEnvironmentFiles(files: readonly ModuleFile[], warnings: Warnings): void {
  for (const { path } of files) {
    const isTemplate = /\.(example|sample|template|tmpl|tpl|tftpl|dist)$/.test(path);
    if (/(^|\/)\.env(\.[^/]+)?$/.test(path) && !isTemplate) {
      warnings.add("environment", `${quote(path)} is published. Check that it holds no secrets.`);
    }
  }
}

export function warnOfLetterCase(files: readonly ModuleFile[], warnings: Warnings): void {
  const seen = new Map<string, string>();
  for (const { path } of files) {
    const folded = path.normalize().toLowerCase();
    const twin = seen.get(folded);
    seen.set(folded, path);
    if (twin === undefined) continue;
    warnings.add(
      "letterCase",
      `${quote(twin)} and ${quote(path)} differ only in letter case or Unicode form. ` +
        "macOS and Windows may install only one of them.",
    );
  }
}

/** `gitmodules` is at the top of the repository, and `files` are those of its `directory`. */
export async function warnOfSubmodules(
  gitmodules: ModuleFile,
  contents: Contents,
  module: { directory: string; files: readonly ModuleFile[] },
  warnings: Warnings,
): Promise<void> {
  if (gitmodules.size > MOST_GITMODULES_BYTES) return;
  const prefix = module.directory === "" ? "" : `${module.directory}/`;
  for await (const { bytes } of contents.read([gitmodules])) {
    for (const line of new TextDecoder().decode(bytes).split("\n")) {
      const value = /^path\s*=(.*)/i.exec(line.trim())?.[1] ?? "";
      const path = splitPath(value.trim().replaceAll('"', ""))?.join("/") ?? "";
      if (path === "" || !path.startsWith(prefix)) continue;
      const folder = `${path.slice(prefix.length)}/`;
      if (module.files.some((file) => file.path.startsWith(folder))) continue;
      const name = quote(folder.slice(0, -1));
      warnings.add("submodule", `The folder ${name} is empty: git submodules are not followed.`);
    }
  }
}
