import { ModuleRefusal } from "../core/errors.ts";
import { LIMITS, megabytes } from "../core/limits.ts";

const SHOWN_CHARACTERS = 200;

/** A name from an archive as messages show it: quoted, on one line and of bounded length. */
export function quote(name: string): string {
  const half = SHOWN_CHARACTERS / 2;
  const long = name.length > SHOWN_CHARACTERS;
  return JSON.stringify(long ? `${name.slice(0, half)}…${name.slice(-half)}` : name);
}

/** `place` completes "it ends ...", as in `inside "main.tf"`. */
export function truncated(place: string): ModuleRefusal {
  return new ModuleRefusal(`The archive is truncated: it ends ${place}.`);
}

export function corrupt(cause: string): ModuleRefusal {
  return new ModuleRefusal(`The archive is corrupt: ${cause}.`);
}

export function tooLarge(name: string, note = ""): ModuleRefusal {
  const limit = megabytes(LIMITS.unpackedBytes);
  return new ModuleRefusal(
    `The archive unpacks to more than the limit of ${limit}${note}, reached at ${quote(name)}.`,
  );
}

export function tooManyEntries(name: string, note = ""): ModuleRefusal {
  const limit = LIMITS.entries.toLocaleString("en-US");
  return new ModuleRefusal(
    `The archive holds more than the limit of ${limit} entries${note}, reached at ${quote(name)}.`,
  );
}
