// Copies of the whole database, for a lagging replica and for a point-in-time restore.

export async function takeSnapshot(database: D1Database) {
  const { results: schema } = await database
    .prepare(
      `SELECT type, name, sql FROM sqlite_master WHERE sql IS NOT NULL
       AND name NOT GLOB 'module_search_*' AND name NOT GLOB '_cf_*' AND name NOT GLOB 'sqlite_*'`,
    )
    .all<{ type: string; name: string; sql: string }>();
  const tables = schema.filter(({ type }) => type === "table").map(({ name }) => name);
  const select = (name: string) =>
    `SELECT ${name === "module_search" ? "rowid, " : ""}* FROM ${name}`;
  const contents = await database.batch(tables.map((name) => database.prepare(select(name))));
  return { schema, tables: tables.map((name, index) => ({ name, rows: contents[index].results })) };
}

export async function putBack(
  database: D1Database,
  snapshot: Awaited<ReturnType<typeof takeSnapshot>>,
) {
  const isEmpty = !(await database
    .prepare("SELECT 1 FROM sqlite_master WHERE name = 'modules'")
    .first());
  await database.batch([
    database.prepare("PRAGMA defer_foreign_keys = on"),
    ...(isEmpty ? snapshot.schema.map(({ sql }) => database.prepare(sql)) : []),
    ...snapshot.tables.map(({ name }) => database.prepare(`DELETE FROM ${name}`)),
    ...snapshot.tables.flatMap(({ name, rows }) =>
      rows.map((row) => {
        const columns = Object.keys(row);
        return database
          .prepare(`INSERT INTO ${name} (${columns}) VALUES (${columns.map(() => "?")})`)
          .bind(...Object.values(row));
      }),
    ),
  ]);
}
