import { createReadStream } from "node:fs";
import { stat } from "node:fs/promises";
import * as z from "zod";
import {
  BACKUP_API,
  type BackupRecord,
  KINDS,
  RECORDS_PER_REQUEST,
} from "../../core/backup-format.ts";
import { LIMITS } from "../../core/limits.ts";
import { discard, type Registry, readJson } from "../client/registry.ts";
import { forEachConcurrently } from "../concurrently.ts";
import { withProgress } from "../output/progress.ts";
import { checkContent, contentPath, hasContent, type Published } from "./content.ts";
import type { VersionRecord } from "./faults.ts";
import { readRecords, type Snapshot } from "./snapshot.ts";

const BATCH_BYTES = LIMITS.jsonBodyBytes / 2;

export interface Imported {
  /** False when the registry had finished importing this snapshot before. */
  changed: boolean;
  /** `kept` ones were sent by an earlier, interrupted run. */
  archives: { copied: number; kept: number };
  warnings: string[];
}

/** Every step can be repeated, so an interrupted import resumes by starting over. */
export async function importSnapshot(registry: Registry, snapshot: Snapshot): Promise<Imported> {
  const base = `${BACKUP_API}/imports/${snapshot.id}`;
  const archives = { copied: 0, kept: 0 };
  const warnings = new Set<string>();
  const { finished } = await registry.send(base, { method: "PUT" }, (response) =>
    readJson(response, z.object({ finished: z.boolean() })),
  );
  if (finished) return { changed: false, archives, warnings: [] };

  await withProgress("Importing", snapshot.manifest.records.versions.count, async (advance) => {
    for (const kind of KINDS) {
      for await (const records of inBatches(readRecords(snapshot, kind))) {
        const versions = kind === "versions" ? (records as VersionRecord[]) : [];
        await forEachConcurrently(versions, async (version) => {
          if (hasContent(version)) {
            const sent = await sendContent(registry, base, snapshot.folder, version);
            archives[sent ? "copied" : "kept"]++;
          }
          advance();
        });
        for (const warning of await sendRecords(registry, `${base}/records/${kind}`, records)) {
          warnings.add(warning);
        }
      }
    }
  });
  await registry.act("POST", `${base}/finish`);
  return { changed: true, archives, warnings: [...warnings] };
}

/** False when the registry had all the version's files already. */
async function sendContent(
  registry: Registry,
  base: string,
  folder: string,
  version: Published,
): Promise<boolean> {
  const path = `/content/${version.contentId}`;
  const { files } = await registry.get(BACKUP_API + path, z.object({ files: z.array(z.string()) }));
  const missing = [...(await checkContent(folder, version))].filter(
    ([file]) => !files.includes(file),
  );
  for (const [file, sha256] of missing) {
    const location = contentPath(folder, version, file);
    const headers = {
      "content-type": "application/octet-stream",
      "content-length": String((await stat(location)).size),
    };
    const body = (): AsyncIterable<Uint8Array> => createReadStream(location);
    await registry.send(
      `${base}${path}/${file}?sha256=${sha256}`,
      { method: "PUT", headers, body },
      discard,
    );
  }
  return missing.length > 0;
}

async function sendRecords(
  registry: Registry,
  path: string,
  records: BackupRecord[],
): Promise<string[]> {
  const outgoing = {
    method: "POST",
    headers: { "content-type": "application/json" },
    body: (): string => JSON.stringify({ records }),
  };
  const answer = z.object({ warnings: z.array(z.string()) });
  return (await registry.send(path, outgoing, (response) => readJson(response, answer))).warnings;
}

async function* inBatches<T>(records: AsyncIterable<T>): AsyncGenerator<T[]> {
  let batch: T[] = [];
  let bytes = 0;
  for await (const record of records) {
    const size = Buffer.byteLength(JSON.stringify(record));
    if (batch.length === RECORDS_PER_REQUEST || (batch.length > 0 && bytes + size > BATCH_BYTES)) {
      yield batch;
      batch = [];
      bytes = 0;
    }
    batch.push(record);
    bytes += size;
  }
  if (batch.length > 0) yield batch;
}
