import { createReadStream } from "node:fs";
import { readFile, stat } from "node:fs/promises";
import { join } from "node:path";
import { type PackEntry, packFiles } from "../../archive/pack.ts";
import { byPath } from "../../archive/paths.ts";
import { LIMITS, megabytes } from "../../core/limits.ts";
import { type Advance, withProgress } from "../output/progress.ts";
import { type FoundFile, findFiles, OutsideLink, type Selection } from "./find-files.ts";
import { fromArchive, type PackedModule, readArchive } from "./packed-module.ts";
import { type IgnoreRule, parseIgnoreRules } from "./terraform-ignore.ts";

/** Packs the folder that a user publishes, under its .terraformignore. */
export async function packModuleFolder(
  folder: string,
  { followLinks = false }: { followLinks?: boolean },
): Promise<PackedModule> {
  const details = await stat(folder).catch(() => undefined);
  if (!details?.isDirectory()) throw new Error(`${folder} is not a folder.`);
  const selection = { rules: await readRules(folder), boundary: followLinks ? undefined : folder };
  try {
    return await packFolder(folder, selection, (total, work) =>
      withProgress("Packing", total, work),
    );
  } catch (error) {
    if (!(error instanceof OutsideLink)) throw error;
    throw new Error(
      `The link ${error.path} leads outside the folder: pass --follow-links to copy it in, or list it in .terraformignore.`,
    );
  }
}

type Tracker = (
  total: number,
  work: (advance: Advance) => Promise<Uint8Array>,
) => Promise<Uint8Array>;

/** The same paths, contents and executable bits always give the same bytes. */
export async function packFolder(
  folder: string,
  selection: Selection,
  track: Tracker = (_, work) => work(() => {}),
): Promise<PackedModule> {
  const { files, warnings } = await findFiles(folder, selection);
  if (files.length === 0) throw new Error("The folder holds no files to publish.");
  const total = files.reduce((sum, { size }) => sum + size, 0);
  if (total > LIMITS.unpackedBytes) {
    throw new Error(`The files are over the limit of ${megabytes(LIMITS.unpackedBytes)} in all.`);
  }
  const bytes = await track(total, (advance) =>
    readArchive(packFiles(entries(files.sort(byPath), advance))),
  );
  const module = await fromArchive(bytes);
  return { ...module, warnings: [...warnings, ...module.warnings] };
}

function* entries(files: FoundFile[], advance: Advance): Generator<PackEntry> {
  for (const file of files) {
    yield { ...file, body: contentsOf(file.location) };
    advance(file.size);
  }
}

/** Opens the file only when it is read, so that a failure has someone listening. */
async function* contentsOf(location: string): AsyncGenerator<Uint8Array> {
  yield* createReadStream(location);
}

async function readRules(folder: string): Promise<IgnoreRule[]> {
  try {
    return parseIgnoreRules(await readFile(join(folder, ".terraformignore"), "utf8"));
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ENOENT") return [];
    throw error;
  }
}
