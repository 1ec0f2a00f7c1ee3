import { ModuleRefusal } from "../core/errors.ts";
import { warnOfEnvironmentFiles, warnOfLetterCase, warnOfSubmodules } from "./advice.ts";
import type { Contents } from "./contents.ts";
import { filesSha256 } from "./fingerprint.ts";
import { flatten, type Listing } from "./flatten.ts";
import { detectFormat } from "./formats/detect.ts";
import { locate, unwrap } from "./layout.ts";
import { type PackEntry, packFiles } from "./pack.ts";
import { byPath, splitPath } from "./paths.ts";
import { quote } from "./refusals.ts";
import { scan } from "./scan.ts";
import { bufferSource, readRange } from "./source.ts";
import type { Folder } from "./tree.ts";
import type { ArchiveLayout, ArchiveSource, ModuleArchive, ModuleFile } from "./types.ts";
import { Warnings } from "./warnings.ts";

/** A source up to this size is fetched in one read. */
const SMALL_SOURCE_BYTES = 2 * 1024 * 1024;

/**
 * Checks an archive and works out the module in it. Throws a ModuleRefusal when the archive is at
 * fault; whatever the source throws comes out unchanged.
 */
export async function openModuleArchive(
  source: ArchiveSource,
  layout: ArchiveLayout = { topFolder: "detect" },
): Promise<ModuleArchive> {
  const directory = directoryOf(layout);
  const warnings = new Warnings();
  const small = source.size <= SMALL_SOURCE_BYTES;
  const format = await detectFormat(
    small ? bufferSource(await readRange(source, 0, source.size)) : source,
  );
  const { root, contents, ordinary } = await scan(format.entries, warnings);
  const { top, module } = locate(root, layout.topFolder, directory);

  let listing = flatten(top, module, warnings);
  if (layout.topFolder === "detect" && directory === "") listing = unwrap(listing);
  const files = listing.files.sort(byPath);
  if (files.length === 0) {
    const place = directory === "" ? "The archive" : `The folder ${quote(directory)}`;
    throw new ModuleRefusal(`${place} holds no files to publish.`);
  }

  warnOfEnvironmentFiles(files, warnings);
  warnOfLetterCase(files, warnings);
  const gitmodules = findGitmodules(top, directory === "" ? files : []);
  if (gitmodules) await warnOfSubmodules(gitmodules, contents, { directory, files }, warnings);

  return {
    files,
    warnings: warnings.list(),
    filesSha256: filesSha256(files),
    servableAsIs: format.gzipped && ordinary && module === root && !listing.changed,
    read: (wanted) => contents.read(files.filter((file) => wanted(file))),
    pack: () => packFiles(packEntries(listing, contents)),
  };
}

/** The layout's folder without slashes at its ends, or "" for the top. */
function directoryOf({ directory = "" }: ArchiveLayout): string {
  const names = splitPath(`./${directory}`);
  if (!names) throw new ModuleRefusal(`The folder ${quote(directory)} is outside the repository.`);
  return names.join("/");
}

/** An upload's wrapper folder is below `top`, so there the file is found among those listed. */
function findGitmodules(top: Folder, listed: readonly ModuleFile[]): ModuleFile | undefined {
  const path = ".gitmodules";
  const node = top.children.get(path);
  return node?.kind === "file" ? { ...node, path } : listed.find((file) => file.path === path);
}

async function* packEntries(listing: Listing, contents: Contents): AsyncGenerator<PackEntry> {
  for await (const { file, body } of contents.bodies(listing.files)) yield { ...file, body };
  for (const path of listing.emptyFolders.toSorted()) {
    yield { path, size: 0, executable: true, body: new Uint8Array() };
  }
}
