import { type BackupRecord, KINDS } from "../../core/backup-format.ts";
import type { Registry } from "../client/registry.ts";
import { forEachConcurrently } from "../concurrently.ts";
import { withProgress } from "../output/progress.ts";
import { greet, recordPages } from "./api.ts";
import { checkContent, checkStoredContent, hasContent, type Published } from "./content.ts";
import { Faults, type VersionRecord } from "./faults.ts";
import { References } from "./references.ts";
import { readRecords, recordsPath, type Snapshot } from "./snapshot.ts";

interface Verdict {
  checked: number;
  damaged: Faults["found"];
}

/** Checks all that an import would need of a snapshot. */
export async function verifySnapshot(snapshot: Snapshot): Promise<Verdict> {
  const { folder, manifest } = snapshot;
  const references = new References();
  const faults = new Faults();
  for (const kind of KINDS) {
    for await (const record of readRecords(snapshot, kind)) {
      if (!references.admit(kind, record)) {
        const path = recordsPath(folder, manifest.snapshot, kind);
        throw new Error(`${path} refers to a record that the export does not hold.`);
      }
      if (kind === "modules") faults.introduce(record as BackupRecord<"modules">);
    }
  }
  const versions = readRecords(snapshot, "versions");
  return checkEach(versions, manifest.records.versions.count, faults, (version) =>
    checkContent(folder, version),
  );
}

export async function verifyRegistry(registry: Registry): Promise<Verdict> {
  const total = await greet(registry);
  const faults = new Faults();
  for await (const page of recordPages(registry, "modules")) {
    for (const module of page) faults.introduce(module);
  }
  async function* versions(): AsyncGenerator<VersionRecord> {
    for await (const page of recordPages(registry, "versions")) yield* page;
  }
  return checkEach(versions(), total, faults, (version) => checkStoredContent(registry, version));
}

async function checkEach(
  versions: AsyncIterable<VersionRecord>,
  total: number,
  faults: Faults,
  check: (version: Published) => Promise<unknown>,
): Promise<Verdict> {
  let checked = 0;
  await withProgress("Verifying", total, (advance) =>
    forEachConcurrently(versions, async (version) => {
      if (hasContent(version)) {
        await faults.check(version, () => check(version));
        checked++;
      }
      advance();
    }),
  );
  return { checked, damaged: faults.found };
}
