import { DAY, timestamp } from "../core/time.ts";
import type { Database } from "./database.ts";
import { versionsOf } from "./deleted-versions.ts";
import type { Module } from "./modules.ts";
import { list, type Sql, sql } from "./sql.ts";

/** As far back as D1's point-in-time restore reaches, so that a restored database is whole. */
const KEPT_FOR = 30 * DAY;

/** Starts the clock on these versions' content. The statement gives back each `content_id`. */
export function retireContent(module: Module, versionId: string | undefined, purge: boolean): Sql {
  return sql`INSERT OR REPLACE INTO retired_content (content_id, remove_at)
    SELECT content_id, ${timestamp(purge ? 0 : KEPT_FOR)} FROM versions
    WHERE ${versionsOf(module, versionId)} AND content_id IS NOT NULL
    RETURNING content_id`;
}

/** Starts the clock on those of these ids that no version refers to. */
export function retireUnreferenced(contentIds: readonly string[]): Sql {
  return sql`INSERT OR IGNORE INTO retired_content (content_id, remove_at)
    SELECT value, ${timestamp(KEPT_FOR)} FROM json_each(${JSON.stringify(contentIds)})
    WHERE NOT EXISTS (SELECT 1 FROM versions WHERE content_id = value)`;
}

/** Content whose time is up. It is `live` if a version came to refer to it after all. */
export function findExpiredContent(db: Database): Promise<{ id: string; live: number }[]> {
  return db.all(
    sql`SELECT content_id AS id,
        EXISTS (SELECT 1 FROM versions v WHERE v.content_id = r.content_id) AS live
      FROM retired_content r WHERE remove_at <= ${timestamp()} LIMIT 3000`,
  );
}

export function forgetRetiredContent(contentIds: readonly string[]): Sql {
  return sql`DELETE FROM retired_content WHERE content_id IN ${list(contentIds)}`;
}
