import { ModuleRefusal } from "../../core/errors.ts";
import { readRange, readWhole } from "../source.ts";
import type { ArchiveSource } from "../types.ts";
import type { Entries } from "./entry.ts";
import { tarEntries } from "./tar.ts";
import { isTarHeader, isZero, TAR_BLOCK } from "./tar-header.ts";
import { zipEntries } from "./zip.ts";
import { readZipDirectory } from "./zip-directory.ts";

/** What people send by mistake, by how it starts. */
const OTHER_FORMATS: [start: string | RegExp, description: string][] = [
  ["\xfd7zXZ\0", "compressed with xz"],
  ["BZh", "compressed with bzip2"],
  ["\x28\xb5\x2f\xfd", "compressed with zstd"],
  ["\x04\x22\x4d\x18", "compressed with LZ4"],
  ["7z\xbc\xaf\x27\x1c", "a 7z archive"],
  ["Rar!", "a RAR archive"],
  [/^(\xef\xbb\xbf)?\s*<(!doctype html|html|head|body)/i, "an HTML page, not an archive"],
  [
    /^--.+\r\ncontent-disposition:/i,
    "a multipart form, not an archive (with curl, use -T, not -F)",
  ],
  [/^\s*[{[]/, "JSON, not an archive"],
  [/^H4sI/, "Base64 text, not an archive"],
];

/** Tells the format from the bytes alone: names and content types are too often wrong. */
export async function detectFormat(
  source: ArchiveSource,
): Promise<{ gzipped: boolean; entries: Entries }> {
  const head = await readRange(source, 0, TAR_BLOCK);
  const start = String.fromCharCode(...head);
  const gzipped = start.startsWith("\x1f\x8b");
  const isEmptyTar = head.length === TAR_BLOCK && isZero(head);
  if (gzipped || isTarHeader(head) || isEmptyTar || start.startsWith("ustar", 257)) {
    return { gzipped, entries: () => tarEntries(readWhole(source), gzipped) };
  }
  if (["PK\x03\x04", "PK\x05\x06", "PK\x07\x08"].includes(start.slice(0, 4))) {
    const records = await readZipDirectory(source);
    return { gzipped, entries: () => zipEntries(readWhole(source), records) };
  }
  throw new ModuleRefusal(`The upload is ${describe(start)}. Send a tar.gz, a tar or a zip.`);
}

function describe(start: string): string {
  if (start === "") return "empty";
  const known = OTHER_FORMATS.find(([sign]) =>
    typeof sign === "string" ? start.startsWith(sign) : sign.test(start),
  );
  return known?.[1] ?? "not an archive";
}
