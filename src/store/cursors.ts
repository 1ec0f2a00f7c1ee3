import type { Database } from "./database.ts";
import { type Sql, sql } from "./sql.ts";

/** Where a scheduled walk stopped last time; "" at its start. */
export async function readCursor(db: Database, name: string): Promise<string> {
  const row = await db.first<{ position: string }>(
    sql`SELECT position FROM cursors WHERE name = ${name}`,
  );
  return row?.position ?? "";
}

export function saveCursor(name: string, position: string): Sql {
  return sql`INSERT OR REPLACE INTO cursors (name, position) VALUES (${name}, ${position})`;
}
