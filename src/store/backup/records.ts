import {
  type BackupRecord,
  type Kind,
  RECORDS,
  RECORDS_PER_REQUEST,
} from "../../core/backup-format.ts";
import type { Database } from "../database.ts";
import { identifier, joined, type Sql, sql } from "../sql.ts";
import { type Row, type Table, table } from "../table.ts";
import { MAPPINGS, type Mapping } from "./tables.ts";

export interface RecordPage {
  records: Row[];
  /** The position to ask for next; null after the last page. */
  next: string | null;
}

export async function readRecords(db: Database, kind: Kind, after?: string): Promise<RecordPage> {
  const mapping = MAPPINGS[kind] as Mapping;
  const { order, downloads, where = sql`1` } = mapping;
  const start = new URLSearchParams(after);
  const position = joined(
    order.map((column) => sql`${start.get(column) ?? ""}`),
    ", ",
  );
  const count = downloads
    ? sql`coalesce((SELECT count FROM ${identifier(downloads.table)}
        WHERE ${identifier(downloads.column)} = id), 0)`
    : sql`NULL`;
  const rows = await db.all<Row>(
    sql`SELECT *, ${columns(order)}, ${count} AS downloads FROM ${identifier(mapping.table)}
      WHERE ${where} AND ${after ? sql`(${columns(order)}) > (${position})` : sql`1`}
      ORDER BY ${columns(order)} LIMIT ${RECORDS_PER_REQUEST}`,
  );
  const fields = Object.keys(RECORDS[kind].shape);
  const last = rows[RECORDS_PER_REQUEST - 1];
  return {
    records: rows
      .map(codecOf(mapping).decode)
      .map((record) => Object.fromEntries(fields.map((field) => [field, record[field]]))),
    next: last ? positionOf(last, order) : null,
  };
}

export async function countVersions(db: Database): Promise<number> {
  return (
    (await db.first<{ total: number }>(sql`SELECT count(*) AS total FROM versions`))?.total ?? 0
  );
}

/** Leaves a record that is there already as it is, so that the statements can be repeated. */
export function insertRecords(kind: Kind, records: readonly BackupRecord[]): Sql[] {
  const mapping = MAPPINGS[kind] as Mapping;
  const identity = columns(mapping.identity ?? mapping.order);
  return records.flatMap((record) => {
    const { downloads, ...fields }: Row = { ...record, ...mapping.derive?.(record) };
    const insert = sql`${codecOf(mapping).insert(fields)} ON CONFLICT (${identity}) DO NOTHING`;
    if (!mapping.downloads || !downloads) return [insert];
    const { table, column } = mapping.downloads;
    return [
      insert,
      sql`INSERT OR IGNORE INTO ${identifier(table)} (${identifier(column)}, count)
        VALUES (${String(fields.id)}, ${Number(downloads)})`,
    ];
  });
}

function positionOf(row: Row, order: string[]): string {
  const keys = order.map((column): [string, string] => [column, String(row[column])]);
  return new URLSearchParams(keys).toString();
}

function codecOf({ table: name, booleans, json }: Mapping): Table<Row> {
  return table<Row>(name, { booleans, json });
}

function columns(names: string[]): Sql {
  return joined(names.map(identifier), ", ");
}
