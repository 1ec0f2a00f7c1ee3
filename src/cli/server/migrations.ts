import { readdir, readFile } from "node:fs/promises";
import { join } from "node:path";
import type { Miniflare } from "miniflare";
import { packageRoot } from "./package-root.ts";

/** Applies each missing migration whole or not at all, and records it where wrangler does. */
export async function applyMigrations(miniflare: Miniflare): Promise<void> {
  const database = await miniflare.getD1Database("DB");
  const [, recorded] = await database.batch<{ name: string }>([
    database.prepare(`CREATE TABLE IF NOT EXISTS d1_migrations (
      id INTEGER PRIMARY KEY AUTOINCREMENT,
      name TEXT UNIQUE,
      applied_at TIMESTAMP DEFAULT CURRENT_TIMESTAMP NOT NULL
    )`),
    database.prepare("SELECT name FROM d1_migrations"),
  ]);
  const applied: string[] = (recorded?.results ?? []).map(({ name }: { name: string }) => name);
  const folder = join(packageRoot(), "migrations");
  const known = (await readdir(folder)).filter((name) => name.endsWith(".sql")).sort();
  const newer = applied.find((name) => !known.includes(name));
  if (newer) throw new Error(`The data was written by a newer release (it has ${newer}). Upgrade.`);

  for (const name of known.filter((each) => !applied.includes(each))) {
    await database.batch([
      database.prepare((await readFile(join(folder, name), "utf8")).trim()),
      database.prepare("INSERT INTO d1_migrations (name) VALUES (?)").bind(name),
    ]);
  }
}
