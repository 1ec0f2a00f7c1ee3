import { foldCase } from "../../core/address.ts";
import { type Kind, REFERENCES } from "../../core/backup-format.ts";

const REFERRED_TO = new Set(Object.values(REFERENCES).flatMap((fields) => Object.values(fields)));

/** Follows records in the order of import, and remembers only the keys that others refer to. */
export class References {
  readonly #seen = new Set<string>();

  /** Whether all that the record refers to came before it. */
  admit(kind: Kind, record: Record<string, unknown>): boolean {
    const resolved = Object.entries(REFERENCES[kind] ?? {}).every(
      ([field, target]) => record[field] === null || this.#seen.has(keyOf(target, record[field])),
    );
    if (resolved && REFERRED_TO.has(kind)) this.#seen.add(keyOf(kind, record.id ?? record.name));
    return resolved;
  }
}

function keyOf(kind: Kind, key: unknown): string {
  return `${kind} ${kind === "organizations" ? foldCase(String(key)) : key}`;
}
