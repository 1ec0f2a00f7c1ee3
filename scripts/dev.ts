// `wrangler dev`, which rebuilds on every change, with its secrets and migrations in place.
import { existsSync } from "node:fs";
import { writeFile } from "node:fs/promises";
import { generateSecret, SECRET_NAMES } from "../src/cli/server/data-folder.ts";
import { runScript, wrangler } from "./wrangler.ts";

await runScript(async () => {
  if (!existsSync(".dev.vars")) {
    const lines = SECRET_NAMES.map((name) => `${name}=${generateSecret(name)}\n`);
    await writeFile(".dev.vars", lines.join(""), { mode: 0o600 });
  }
  await wrangler(["d1", "migrations", "apply", "DB", "--local"], { input: "" });
  console.log("The administrator's token is in .dev.vars.");
  await wrangler(["dev", ...process.argv.slice(2)]);
});
