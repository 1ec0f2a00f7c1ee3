import { identifier, joined, type Sql, sql } from "./sql.ts";

export type Row = Record<string, unknown>;

interface Encoding<T> {
  booleans?: readonly (keyof T)[];
  json?: readonly (keyof T)[];
}

/** Maps between a table's snake_case rows and camelCase records. */
export interface Table<T> {
  decode(row: Row): T;
  insert(record: T): Sql;
  /** Fields that are undefined keep their value. */
  update(changes: Partial<T>, where: Sql): Sql;
}

export function table<T extends object>(name: string, encoding: Encoding<T> = {}): Table<T> {
  const booleans = new Set<PropertyKey>(encoding.booleans);
  const json = new Set<PropertyKey>(encoding.json);

  const columnsOf = (record: Partial<T>): { column: Sql; value: Sql }[] =>
    Object.entries(record)
      .filter(([, value]) => value !== undefined)
      .map(([field, value]) => ({
        column: identifier(field.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`)),
        value: sql`${json.has(field) && value !== null ? JSON.stringify(value) : (value as string)}`,
      }));

  return {
    decode(row) {
      const record: Row = {};
      for (const [column, value] of Object.entries(row)) {
        const field = fieldOf(column);
        if (booleans.has(field)) record[field] = value === 1;
        else if (json.has(field) && typeof value === "string") record[field] = JSON.parse(value);
        else record[field] = value;
      }
      return record as T;
    },
    insert(record) {
      const columns = columnsOf(record);
      const names = columns.map(({ column }) => column);
      const values = columns.map(({ value }) => value);
      return sql`INSERT INTO ${identifier(name)} (${joined(names, ", ")})
        VALUES (${joined(values, ", ")})`;
    },
    update(changes, where) {
      const assignments = columnsOf(changes).map(({ column, value }) => sql`${column} = ${value}`);
      return sql`UPDATE ${identifier(name)} SET ${joined(assignments, ", ")} WHERE ${where}`;
    },
  };
}

const fieldNames = new Map<string, string>();

function fieldOf(column: string): string {
  let field = fieldNames.get(column);
  if (field === undefined) {
    field = column.replace(/_([a-z])/g, (_, letter: string) => letter.toUpperCase());
    fieldNames.set(column, field);
  }
  return field;
}
