import { readdirSync, readFileSync } from "node:fs";
import { join, relative } from "node:path";

/** The files of examples/labels. */
export function exampleModule() {
  const folder = join(import.meta.dirname, "../../examples/labels");
  const paths = readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath, entry.name));
  return Object.fromEntries(
    paths.map((path) => [relative(folder, path), readFileSync(path, "utf8")]),
  );
}

/** An earlier release of it, whose callers the example would break. */
export function earlierExampleModule() {
  return { ...exampleModule(), "legacy.tf": 'variable "region" {\n  default = "eu"\n}\n' };
}
