import { mkdir, readdir, rm, stat } from "node:fs/promises";
import { join } from "node:path";
import {
  type BackupRecord,
  contentId,
  FORMAT_VERSION,
  KINDS,
  type Kind,
} from "../../core/backup-format.ts";
import { timestamp } from "../../core/time.ts";
import type { Registry } from "../client/registry.ts";
import { forEachConcurrently } from "../concurrently.ts";
import { type Advance, withProgress } from "../output/progress.ts";
import { greet, recordPages } from "./api.ts";
import { CONTENT, copyContent, hasContent } from "./content.ts";
import { Faults, type VersionRecord } from "./faults.ts";
import { ifPresent, OWNER_ONLY, saveFile } from "./files.ts";
import { References } from "./references.ts";
import {
  FORMAT,
  MANIFEST,
  type Manifest,
  openSnapshot,
  readRecords,
  recordsPath,
  SNAPSHOT_NAME,
  SNAPSHOTS,
} from "./snapshot.ts";

/** One run of `export`. It adds a snapshot to the folder, and takes nothing away. */
export class Export {
  readonly archives = { copied: 0, kept: 0 };
  readonly faults = new Faults();
  readonly #references = new References();
  readonly #registry: Registry;
  readonly #folder: string;

  constructor(registry: Registry, folder: string) {
    this.#registry = registry;
    this.#folder = folder;
  }

  async run(): Promise<Manifest> {
    const folder = this.#folder;
    await refuseForeignFolder(folder);
    const versions = await greet(this.#registry);
    await refuseOtherRegistry(this.#registry, folder);
    const exportedAt = timestamp();
    const snapshot = exportedAt.replace(/[-:]/g, "");
    await mkdir(join(folder, SNAPSHOTS, snapshot), OWNER_ONLY);

    const records = {} as Manifest["records"];
    await withProgress("Exporting", versions, async (advance) => {
      for (const kind of KINDS) {
        records[kind] = await this.#save(kind, recordsPath(folder, snapshot, kind), advance);
      }
    });

    const registry = this.#registry.url.origin;
    const manifest: Manifest = {
      format: FORMAT,
      formatVersion: FORMAT_VERSION,
      registry,
      exportedAt,
      snapshot,
      records,
    };
    const text = [JSON.stringify(manifest, null, 2), "\n"];
    await saveFile(join(folder, SNAPSHOTS, snapshot, MANIFEST), text);
    // Until this line the folder still stands for its previous snapshot.
    await saveFile(join(folder, MANIFEST), text);
    return manifest;
  }

  async #save(kind: Kind, path: string, advance: Advance): Promise<Manifest["records"][Kind]> {
    let count = 0;
    async function* lines(pages: AsyncIterable<BackupRecord[]>): AsyncGenerator<string> {
      for await (const page of pages) {
        count += page.length;
        yield page.map((record) => `${JSON.stringify(record)}\n`).join("");
      }
    }
    const sha256 = await saveFile(path, lines(this.#pages(kind, advance)));
    return { count, sha256 };
  }

  async *#pages(kind: Kind, advance: Advance): AsyncGenerator<BackupRecord[]> {
    for await (const page of recordPages(this.#registry, kind)) {
      // The registry stays in use, so a record may refer to one made after its kind was read.
      const records = page.filter((record) => this.#references.admit(kind, record));
      if (kind === "modules") {
        for (const module of records as BackupRecord<"modules">[]) this.faults.introduce(module);
      }
      yield kind === "versions" ? this.#withContent(records as VersionRecord[], advance) : records;
    }
  }

  /** Copies what the versions hold, and leaves out those that are damaged. */
  async #withContent(versions: VersionRecord[], advance: Advance): Promise<VersionRecord[]> {
    const damaged = new Set<VersionRecord>();
    await forEachConcurrently(versions, async (version) => {
      const whole = await this.faults.check(version, async () => {
        if (!hasContent(version)) return;
        const copied = await copyContent(this.#registry, this.#folder, version);
        this.archives[copied ? "copied" : "kept"]++;
      });
      if (!whole) damaged.add(version);
      advance();
    });
    return versions.filter((version) => !damaged.has(version));
  }
}

async function refuseForeignFolder(folder: string): Promise<void> {
  const existing = await ifPresent(stat(folder));
  if (existing && !existing.isDirectory()) throw new Error(`${folder} is not a folder.`);
  const names = ((await ifPresent(readdir(folder))) ?? []).filter(
    (name) => !name.startsWith(".") && name !== "lost+found",
  );
  const snapshots = (await ifPresent(readdir(join(folder, SNAPSHOTS)))) ?? [];
  if (names.length === 0 || snapshots.some((name) => SNAPSHOT_NAME.test(name))) return;
  throw new Error(`${folder} holds other files: name a new or empty folder, or an earlier export.`);
}

/**
 * An empty or a different registry must not replace, and then prune, a backup. A registry is known
 * by its audit log, which never loses an event and goes with it through an import.
 */
async function refuseOtherRegistry(registry: Registry, folder: string): Promise<void> {
  const previous = await openSnapshot(folder).catch(() => undefined);
  if (!previous) return;
  for await (const oldest of readRecords(previous, "auditEvents")) {
    for await (const page of recordPages(registry, "auditEvents")) {
      if (page.some(({ id }) => id === oldest.id)) return;
    }
    throw new Error(
      `${folder} is the backup of another registry, or of one that ${registry.url.origin} has not finished importing: name another folder.`,
    );
  }
}

/** Removes the earlier snapshots, and the content that only they refer to. */
export async function prune(folder: string): Promise<void> {
  const latest = await openSnapshot(folder);
  const needed = new Set<string | null>([latest.manifest.snapshot]);
  for await (const version of readRecords(latest, "versions")) needed.add(version.contentId);
  const isOurs = (name: string): boolean =>
    SNAPSHOT_NAME.test(name) || contentId.safeParse(name).success;
  for (const parent of [SNAPSHOTS, CONTENT]) {
    for (const name of (await ifPresent(readdir(join(folder, parent)))) ?? []) {
      if (isOurs(name) && !needed.has(name))
        await rm(join(folder, parent, name), { recursive: true });
    }
  }
}
