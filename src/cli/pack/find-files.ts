import { existsSync } from "node:fs";
import { lstat, readdir, realpath, stat } from "node:fs/promises";
import { dirname, isAbsolute, join, relative, sep } from "node:path";
import { neverPacked } from "../../archive/litter.ts";
import { DATA_FOLDER_MARKER } from "../../core/data-folder.ts";
import { LIMITS } from "../../core/limits.ts";
import { excludingRule, type IgnoreRule, skipsFolder } from "./terraform-ignore.ts";

export interface FoundFile {
  /** In the module, with forward slashes. */
  path: string;
  /** On disk, with links resolved. */
  location: string;
  size: number;
  executable: boolean;
}

export interface Selection {
  rules: IgnoreRule[];
  /** Links may lead anywhere inside this folder; without one, anywhere at all. */
  boundary?: string;
}

/** A link leads out of the folder that links may lead into. */
export class OutsideLink extends Error {
  readonly path: string;

  constructor(path: string) {
    super(`The link ${path} leads outside the module's source.`);
    this.path = path;
  }
}

/** The files to pack. Terraform installs a link as an empty file, so links become copies. */
export async function findFiles(
  folder: string,
  { rules, boundary }: Selection,
): Promise<{ files: FoundFile[]; warnings: string[] }> {
  const root = await realpath(folder);
  const limit = boundary && (await realpath(boundary));
  const files: FoundFile[] = [];
  const warnings = new Set<string>();

  async function follow(link: string, path: string): Promise<string | undefined> {
    const target = await realpath(link).catch(() => undefined);
    if (target === undefined) {
      warnings.add(`The link ${path} leads nowhere, and was left out.`);
    } else if (neverPacked(relative(root, target).replaceAll(sep, "/")) || inDataFolder(target)) {
      warnings.add(`The link ${path} leads to something that is never packed, and was left out.`);
    } else if (limit && !isWithin(limit, target)) {
      throw new OutsideLink(path);
    } else {
      return target;
    }
    return undefined;
  }

  async function visit(entry: string, path: string, ancestors: string[]): Promise<void> {
    const rule = excludingRule(rules, path);
    const unfit = neverPacked(path);
    if (unfit === "state" && !rule) warnings.add(`${path} is Terraform state, and was left out.`);
    if (unfit) return;
    const own = await lstat(entry);
    if (rule && !own.isDirectory()) return;
    if (skipsFolder(rules, path) && (await stat(entry).catch(() => own)).isDirectory()) return;

    const location = own.isSymbolicLink() ? await follow(entry, path) : entry;
    if (location === undefined) return;
    const details = own.isSymbolicLink() ? await stat(location) : own;
    if (details.isFile()) {
      files.push({ path, location, size: details.size, executable: (details.mode & 0o111) !== 0 });
      if (files.length > LIMITS.entries) {
        throw new Error(`The folder holds more than the limit of ${LIMITS.entries} files.`);
      }
    } else if (details.isDirectory()) {
      if (ancestors.includes(location)) throw new Error(`The link ${path} leads in a circle.`);
      const before = files.length;
      await visitFolder(location, `${path}/`, ancestors);
      if (rule && files.length > before && !rules.some(({ negated }) => negated)) {
        warnings.add(
          `As in Terraform, the .terraformignore rule "${rule.line}" leaves the files in ${path} in: end it with a slash to leave them out.`,
        );
      }
    }
  }

  async function visitFolder(location: string, prefix: string, ancestors: string[]): Promise<void> {
    const names = await readdir(location);
    if (names.includes(DATA_FOLDER_MARKER)) return;
    for (const name of names.sort()) {
      await visit(join(location, name), prefix + name, [...ancestors, location]);
    }
  }

  await visitFolder(root, "", []);
  return { files, warnings: [...warnings] };
}

function inDataFolder(path: string): boolean {
  if (existsSync(join(path, DATA_FOLDER_MARKER))) return true;
  return dirname(path) !== path && inDataFolder(dirname(path));
}

export function isWithin(folder: string, path: string): boolean {
  const steps = relative(folder, path);
  return steps.split(sep)[0] !== ".." && !isAbsolute(steps);
}
