import { createReadStream } from "node:fs";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import * as z from "zod";
import {
  type BackupRecord,
  FORMAT_VERSION,
  KINDS,
  type Kind,
  RECORDS,
  sha256,
} from "../../core/backup-format.ts";
import { sha256Hex } from "../../core/ids.ts";
import { firstProblem } from "../client/registry.ts";
import { ifPresent, sha256OfFile } from "./files.ts";

export const MANIFEST = "manifest.json";
export const SNAPSHOTS = "snapshots";
export const FORMAT = "moraine-export";
export const SNAPSHOT_NAME = /^\d{8}T\d{6}\.\d{3}Z$/;

const heading = z.object({ format: z.literal(FORMAT), formatVersion: z.number() });
const manifestSchema = heading.extend({
  registry: z.string(),
  exportedAt: z.string(),
  snapshot: z.string().regex(SNAPSHOT_NAME),
  records: z.record(z.enum(KINDS), z.object({ count: z.number(), sha256 })),
});
export type Manifest = z.output<typeof manifestSchema>;

/** The records that one run of `export` wrote. */
export interface Snapshot {
  /** The SHA-256 of the manifest, by which a registry knows an import to resume. */
  id: string;
  folder: string;
  manifest: Manifest;
}

export function recordsPath(folder: string, snapshot: string, kind: Kind): string {
  return join(folder, SNAPSHOTS, snapshot, `${kind}.jsonl`);
}

/** Opens the snapshot that the folder's manifest names, and checks its record files. */
export async function openSnapshot(folder: string): Promise<Snapshot> {
  const path = join(folder, MANIFEST);
  const text = await ifPresent(readFile(path, "utf8"));
  if (text === undefined)
    throw new Error(`${folder} holds no finished export: it has no ${MANIFEST}.`);
  const { formatVersion } = parse(text, heading, path);
  if (formatVersion !== FORMAT_VERSION) {
    throw new Error(
      `${folder} is in export format ${formatVersion}, and this release reads format ${FORMAT_VERSION}.`,
    );
  }
  const manifest = parse(text, manifestSchema, path);
  for (const kind of KINDS) {
    const file = recordsPath(folder, manifest.snapshot, kind);
    const sum = await sha256OfFile(file);
    if (sum === undefined) throw new Error(`${file} is missing.`);
    if (sum !== manifest.records[kind].sha256)
      throw new Error(`${file} does not match its checksum.`);
  }
  return { id: sha256Hex(text), folder, manifest };
}

/** Yields one record at a time. */
export async function* readRecords<K extends Kind>(
  { folder, manifest }: Snapshot,
  kind: K,
): AsyncGenerator<BackupRecord<K>> {
  const path = recordsPath(folder, manifest.snapshot, kind);
  let number = 0;
  let rest = "";
  for await (const chunk of createReadStream(path, "utf8")) {
    const lines = (rest + chunk).split("\n");
    rest = lines.pop() ?? "";
    for (const line of lines) yield record(line);
  }
  if (rest !== "") yield record(rest);

  function record(line: string): BackupRecord<K> {
    return parse<unknown>(line, RECORDS[kind], `Line ${++number} of ${path}`) as BackupRecord<K>;
  }
}

function parse<T>(text: string, schema: z.ZodType<T>, what: string): T {
  try {
    return schema.parse(JSON.parse(text));
  } catch (error) {
    const reason = error instanceof z.ZodError ? firstProblem(error) : "it is not JSON";
    throw new Error(`${what} is not part of a valid export (${reason}).`);
  }
}
