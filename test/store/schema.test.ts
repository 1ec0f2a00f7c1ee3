import { readdirSync, readFileSync } from "node:fs";
import { DatabaseSync } from "node:sqlite";
import { expect, test } from "vitest";
import { sha256Hex } from "../../src/core/ids.ts";
import { NEWEST_MIGRATION } from "../../src/store/health.ts";

const migrations = readdirSync("migrations").sort();

/** Every table, index and trigger that these files make, without comments or layout. */
function schemaOf(files: string[]) {
  const database = new DatabaseSync(":memory:");
  for (const file of files) database.exec(readFileSync(file, "utf8"));
  return database
    .prepare("SELECT sql FROM sqlite_master WHERE sql IS NOT NULL ORDER BY name")
    .all()
    .map(({ sql }) =>
      sql
        .replace(/--.*/g, "")
        .replace(/\s+/g, " ")
        .replace(/ ?([(),]) ?/g, "$1"),
    );
}

test("the migrations produce schema.sql", () => {
  expect(schemaOf(migrations.map((name) => `migrations/${name}`))).toEqual(
    schemaOf(["schema.sql"]),
  );
});

test("the health check knows the newest migration", () => {
  expect(NEWEST_MIGRATION).toBe(migrations.at(-1));
});

// Databases have applied these as they are. A change to the schema goes in a new migration.
test.each([
  ["0001_registry.sql", "ad10f1057ba48b50"],
  ["0002_vcs.sql", "b7e7cb26c57589e6"],
  ["0003_identity.sql", "6c76f36f3d411293"],
])("the released migration %s is unchanged", (name, checksum) => {
  const text = readFileSync(`migrations/${name}`, "utf8").replaceAll("\r\n", "\n");
  expect(sha256Hex(text).slice(0, 16)).toBe(checksum);
});
