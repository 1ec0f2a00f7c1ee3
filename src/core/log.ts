import { messageOf } from "./errors.ts";

type Fields = Record<string, string | number | boolean | null | undefined>;

/** Writes one line of JSON. Callers pass no token, signature or credential. */
export function log(event: string, fields: Fields): void {
  console.log(JSON.stringify({ event, ...fields }));
}

export function logFailure(event: string, error: unknown, fields: Fields = {}): void {
  console.error(JSON.stringify({ event, ...fields, error: messageOf(error) }));
}
