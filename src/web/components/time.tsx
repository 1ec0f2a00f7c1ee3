import type { JSX } from "hono/jsx/jsx-runtime";
import { formatDate } from "../format.ts";

/** A day, with the exact time as its tooltip, or shown too with `exact`. */
export function Time({ at, exact }: { at: string | number; exact?: boolean }): JSX.Element {
  const iso = new Date(at).toISOString();
  const full = `${formatDate(iso)}, ${iso.slice(11, 16)} UTC`;
  return (
    <time datetime={iso} title={exact ? undefined : full}>
      {exact ? full : formatDate(iso)}
    </time>
  );
}
