import { formatAddress } from "../../core/address.ts";
import type { Registry } from "../client/registry.ts";
import { changeLines } from "../output/changes.ts";
import { print, warn } from "../output/print.ts";
import { byteSize, count, section } from "../output/text.ts";
import { checkVersion, type Draft, type VersionCheck } from "./version-check.ts";

/** Shows what publishing would do, and fails when the version will not do. */
export async function dryRun(
  registry: Registry | undefined,
  draft: Draft,
  options: { json?: boolean; allowBreaking?: boolean },
): Promise<void> {
  const { address, version, module, inspection } = draft;
  const warnings = [...module.warnings, ...inspection.warnings];
  if (registry === undefined) warnings.push("No registry was named, so nothing was compared.");
  const check = registry ? await checkVersion(registry, draft, options.allowBreaking) : {};
  const { unchanged = false, comparison, problem } = check;

  const { files } = module.contents;
  const report = {
    module: formatAddress(address),
    version: version ?? null,
    ok: problem === undefined,
    unchanged,
    files,
    files_sha256: module.filesSha256,
    warnings,
    from: comparison?.from ?? null,
    required_bump: comparison?.bump ?? null,
    lowest_version: comparison?.lowestVersion ?? null,
    changes: comparison?.changes ?? [],
  };
  const name = `${report.module} ${version ?? ""}`.trim();
  const sizes = files.map(({ path, size }) => [path, byteSize(size)]);
  for (const warning of warnings) warn(warning);
  print(options, report, [
    `Dry run of ${name}: ${count(files.length, "file")}, ${byteSize(module.bytes.length)} packed.`,
    ...section("Files", sizes),
    ...changeLines(report.changes),
    ...(registry ? ["", conclusion(check)] : []),
  ]);
  if (problem !== undefined) throw new Error(problem);
}

function conclusion({ unchanged, comparison }: VersionCheck): string {
  if (unchanged) return "These files are already published as this version.";
  if (comparison === undefined) return "There is no published version to compare with.";
  const { from, bump, lowestVersion } = comparison;
  return `Compared with ${from}, this needs a ${bump} bump: ${lowestVersion} or higher.`;
}
