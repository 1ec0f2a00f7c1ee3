// Takes a new Cloudflare account to a working registry, or upgrades one. It can be run again
// after any failure.
import { readFile } from "node:fs/promises";
import { parse } from "smol-toml";
import { generateSecret, SECRET_NAMES } from "../src/cli/server/data-folder.ts";
import { runScript, wrangler } from "./wrangler.ts";

async function names(args: string[]): Promise<string[]> {
  const listed: { name: string }[] = JSON.parse(await wrangler(args, { capture: true }));
  return listed.map(({ name }) => name);
}

/** `wrangler deploy` would create it too, but only together with code that needs its tables. */
async function ensureDatabase(): Promise<void> {
  const { d1_databases } = parse(await readFile("wrangler.toml", "utf8"));
  const [database] = d1_databases as [{ database_name: string; database_id?: string }];
  if (database.database_id) return;
  if ((await names(["d1", "list", "--json"])).includes(database.database_name)) return;
  await wrangler(["d1", "create", database.database_name, "--update-config=false"]);
}

async function addMissingSecrets(): Promise<void> {
  const present = await names(["secret", "list", "--format=json"]);
  const secrets = SECRET_NAMES.filter((name) => !present.includes(name)).map((name) => [
    name,
    generateSecret(name),
  ]);
  if (secrets.length === 0) return;
  try {
    await wrangler(["secret", "bulk"], { input: JSON.stringify(Object.fromEntries(secrets)) });
  } finally {
    // After a failure too, since they may have been stored all the same.
    console.log("\nKeep these new secrets somewhere safe. They cannot be shown again.\n");
    for (const [name, value] of secrets) console.log(`  ${name}=${value}`);
  }
}

await runScript(async () => {
  const flags = process.argv.slice(2).join(" ");
  if (flags === "--dry-run") return wrangler(["deploy", "--dry-run"]);
  if (flags) throw new Error("The only flag is --dry-run. Put other settings in wrangler.toml.");
  await ensureDatabase();
  await wrangler(["d1", "migrations", "apply", "DB", "--remote"], { input: "" });
  await wrangler(["deploy"]);
  await addMissingSecrets();
});
