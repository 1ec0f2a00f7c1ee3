import { compare, inc, lt } from "semver";
import { z } from "zod";
import { formatAddress, type ModuleAddress } from "../../core/address.ts";
import { isPrerelease } from "../../core/version.ts";
import { requiredBump } from "../../inspect/changes/bump.ts";
import { compareInterfaces } from "../../inspect/changes/compare.ts";
import { inspectModule } from "../../inspect/inspect.ts";
import type { Bump, Change, ModuleInterface } from "../../inspect/types.ts";
import { readVersion } from "../client/management-api.ts";
import { listVersions, readPath } from "../client/read-api.ts";
import { type Registry, route } from "../client/registry.ts";
import { ifFound } from "../client/send.ts";
import { changeLines } from "../output/changes.ts";
import { print, warn } from "../output/print.ts";
import { byteSize, count, section } from "../output/text.ts";
import type { PackedModule } from "../pack/packed-module.ts";

export interface Draft {
  address: ModuleAddress;
  /** A pull request has none yet, and is told the lowest that would do. */
  version?: string;
  module: PackedModule;
}

interface Comparison {
  from: string;
  required_bump: Bump;
  lowest_version: string;
  changes: Change[];
}

const storedInterface = z.custom<ModuleInterface>(
  (value) =>
    z.object({ root: z.object({}), submodules: z.array(z.object({})) }).safeParse(value).success,
);

/** Shows what publishing would do, and fails where publishing would or the version is too low. */
export async function dryRun(
  registry: Registry | undefined,
  draft: Draft,
  options: { json?: boolean; allowBreaking?: boolean },
): Promise<void> {
  const { address, version, module } = draft;
  const inspection = await inspectModule(module.contents);
  const warnings = [...module.warnings, ...inspection.warnings];
  if (registry === undefined) warnings.push("No registry was named, so nothing was compared.");

  const existing = registry && version && (await ifFound(readVersion(registry, address, version)));
  const published = existing && existing.status === "ok" ? existing : undefined;
  const unchanged = published?.["files-sha256"] === module.filesSha256;
  const comparison =
    registry && !unchanged ? await compareWithBase(registry, draft, inspection.module) : undefined;
  const problem = unchanged
    ? undefined
    : findProblem(version, published !== undefined, comparison, options.allowBreaking);

  const { files } = module.contents;
  const name = [formatAddress(address), version].join(" ").trim();
  for (const warning of warnings) warn(warning);
  print(
    options,
    {
      module: formatAddress(address),
      version: version ?? null,
      ok: problem === undefined,
      unchanged,
      files,
      files_sha256: module.filesSha256,
      warnings,
      ...(comparison ?? { from: null, required_bump: null, lowest_version: null, changes: [] }),
    },
    [
      `Dry run of ${name}: ${count(files.length, "file")}, ${byteSize(module.bytes.length)} packed.`,
      ...section(
        "Files",
        files.map(({ path, size }) => [path, byteSize(size)]),
      ),
      ...changeLines(comparison?.changes ?? []),
      "",
      unchanged ? "These files are already published as this version." : conclusion(comparison),
    ],
  );
  if (problem !== undefined) throw new Error(problem);
}

/** Compares with the latest release, or for a backport with the release before it. */
async function compareWithBase(
  registry: Registry,
  { address, version }: Draft,
  current: ModuleInterface,
): Promise<Comparison | undefined> {
  const listed = (await ifFound(listVersions(registry, address))) ?? [];
  const all = listed.map((entry) => entry.version).sort(compare);
  const stable = all.filter((candidate) => !isPrerelease(candidate));
  const candidates = stable.length > 0 ? stable : all;
  const notAbove = candidates.findLast((base) => version === undefined || !lt(version, base));
  const from = notAbove ?? candidates.at(-1);
  if (from === undefined) return undefined;

  const base = await registry.get(readPath(address) + route`/${from}/interface`, storedInterface);
  const changes = compareInterfaces(base, current);
  const bump = requiredBump(changes, from);
  // A prerelease promises nothing, so its own release may follow it whatever changed.
  const lowest = inc(from, isPrerelease(from) ? "release" : bump) ?? from;
  return { from, required_bump: bump, lowest_version: lowest, changes };
}

function findProblem(
  version: string | undefined,
  published: boolean,
  comparison: Comparison | undefined,
  allowBreaking = false,
): string | undefined {
  if (version === undefined) return undefined;
  const advice = comparison ? `${comparison.lowest_version} or higher` : "a new version";
  if (published) return `Version ${version} is already published with other files: use ${advice}.`;
  if (comparison === undefined || allowBreaking || isPrerelease(version)) return undefined;
  if (!lt(version, comparison.lowest_version)) return undefined;
  const { from, required_bump } = comparison;
  return `Version ${version} is too low: the changes since ${from} need a ${required_bump} bump, to ${advice}.`;
}

function conclusion(comparison: Comparison | undefined): string {
  if (comparison === undefined) return "There is no published version to compare with.";
  const { from, required_bump, lowest_version } = comparison;
  return `Compared with ${from}, this needs a ${required_bump} bump: ${lowest_version} or higher.`;
}
