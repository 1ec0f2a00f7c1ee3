import { mkdir, readFile } from "node:fs/promises";
import { join } from "node:path";
import { CONTENT_FILES, type ContentFile } from "../../core/backup-format.ts";
import { sha256OfChunks } from "../../core/ids.ts";
import type { Registry } from "../client/registry.ts";
import { readContentFile } from "./api.ts";
import { Damage, type VersionRecord } from "./faults.ts";
import { ifPresent, OWNER_ONLY, saveFile, sha256OfFile } from "./files.ts";

export const CONTENT = "content";
/** In the form that `sha256sum --check` reads. It is written last, so it marks a whole copy. */
const SUMS = "SHA256SUMS";

/** A version that has content. */
export type Published = VersionRecord & { contentId: string };

export function hasContent(version: VersionRecord): version is Published {
  return version.contentId !== null;
}

export function contentPath(folder: string, { contentId }: Published, file = ""): string {
  return join(folder, CONTENT, contentId, file);
}

/** Checks a version's files in an export, and gives their checksums. */
export async function checkContent(
  folder: string,
  version: Published,
): Promise<Map<ContentFile, string>> {
  const listed = (await ifPresent(readFile(contentPath(folder, version, SUMS), "utf8"))) ?? "";
  const sums = new Map<ContentFile, string>();
  for (const file of CONTENT_FILES) {
    const path = contentPath(folder, version, file);
    const sum = await sha256OfFile(path);
    if (sum === undefined) throw new Damage(`${path} is missing.`);
    if (!listed.includes(sumLine(sum, file)) || contradicts(version, file, sum)) {
      throw new Damage(`${path} does not match its checksum.`);
    }
    sums.set(file, sum);
  }
  return sums;
}

/** Copies a version's files into an export. False when a whole copy was there already. */
export async function copyContent(
  registry: Registry,
  folder: string,
  version: Published,
): Promise<boolean> {
  try {
    await checkContent(folder, version);
    return false;
  } catch (error) {
    if (!(error instanceof Damage)) throw error;
  }
  await mkdir(contentPath(folder, version), OWNER_ONLY);
  const lines: string[] = [];
  for (const file of CONTENT_FILES) {
    const sum = await readContentFile(registry, version.contentId, file, (bytes) =>
      saveFile(contentPath(folder, version, file), bytes, (sum) => checkSent(version, file, sum)),
    );
    lines.push(sumLine(sum, file));
  }
  await saveFile(contentPath(folder, version, SUMS), lines);
  return true;
}

/** Checks a version's files where the registry keeps them. Only the archive has a checksum there. */
export async function checkStoredContent(registry: Registry, version: Published): Promise<void> {
  for (const file of CONTENT_FILES) {
    checkSent(
      version,
      file,
      await readContentFile(registry, version.contentId, file, sha256OfChunks),
    );
  }
}

function contradicts(version: Published, file: ContentFile, sum: string): boolean {
  return file === "archive.tar.gz" && sum !== version.archiveSha256;
}

function checkSent(version: Published, file: ContentFile, sum: string): void {
  if (!contradicts(version, file, sum)) return;
  throw new Damage("The registry's archive does not match its checksum.");
}

function sumLine(sum: string, file: ContentFile): string {
  return `${sum}  ${file}\n`;
}
