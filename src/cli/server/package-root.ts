import { existsSync } from "node:fs";
import { dirname, join } from "node:path";

/** The folder with wrangler.toml, migrations/ and dist/, from the bundle or from the source. */
export function packageRoot(folder = import.meta.dirname): string {
  if (existsSync(join(folder, "wrangler.toml"))) return folder;
  if (dirname(folder) === folder) throw new Error("The package has lost its wrangler.toml.");
  return packageRoot(dirname(folder));
}
