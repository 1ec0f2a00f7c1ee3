import { readdirSync, readFileSync } from "node:fs";
import { DatabaseSync } from "node:sqlite";
import { expect, test } from "vitest";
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
