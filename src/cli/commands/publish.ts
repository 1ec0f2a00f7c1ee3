import type { Command } from "commander";
import { formatAddress, type ModuleAddress } from "../../core/address.ts";
import { inspectModule } from "../../inspect/inspect.ts";
import { addressArgument, nameArgument, versionArgument } from "../arguments.ts";
import { exchangeCiIdentity } from "../ci-identity.ts";
import { connect, findRegistry } from "../client/connect.ts";
import { Registry } from "../client/registry.ts";
import { type CommonOptions, registryCommand } from "../command.ts";
import { print, warn } from "../output/print.ts";
import { withProgress } from "../output/progress.ts";
import { byteSize, count } from "../output/text.ts";
import { packModuleFolder } from "../pack/pack-folder.ts";
import { defaultAddress, defaultVersion, readCheckout } from "../publish/checkout.ts";
import { ensureModule } from "../publish/create-module.ts";
import { dryRun } from "../publish/dry-run.ts";
import { untilInstallable, uploadVersion } from "../publish/upload-version.ts";

interface PublishOptions extends CommonOptions {
  module?: ModuleAddress;
  org?: string;
  version?: string;
  description?: string;
  followLinks?: boolean;
  allowBreaking?: boolean;
  replaceRedirect?: boolean;
  dryRun?: boolean;
}

export function addPublishCommand(program: Command): void {
  registryCommand(
    program,
    "publish",
    "pack a folder and publish it as a version",
    "moraine publish ./vpc --module acme/vpc/aws --version 1.4.0",
    "moraine publish --dry-run --version 1.5.0",
  )
    .argument("[folder]", "the module's folder", ".")
    .option(
      "--module <address>",
      "ORG/NAME/PROVIDER (default: from the repository)",
      addressArgument,
    )
    .option("--org <org>", "the organization (default: the repository's owner)", nameArgument)
    .option("--version <version>", "the version (default: the commit's tag)", versionArgument)
    .option("--description <text>", "the description, if the module is new")
    .option("--follow-links", "copy in what links outside the folder point to")
    .option("--allow-breaking", "allow a breaking change without a major version (owners only)")
    .option("--replace-redirect", "take an address that a module moved from (owners only)")
    .option("--dry-run", "publish nothing: list files and changes, and check the version")
    .action(publish);
}

async function publish(folder: string, options: PublishOptions): Promise<void> {
  const module = await packModuleFolder(folder, options);
  // Refuses what the registry would, before a module or an organization is created for it.
  const inspection = await inspectModule(module.contents);
  const checkout = await readCheckout(folder);
  const address = options.module ?? defaultAddress(checkout, options.org);
  const version = options.version ?? defaultVersion(checkout);
  if (options.version === undefined && version !== undefined && checkout.modified) {
    module.warnings.push(`The folder has changes that the tag for ${version} does not have.`);
  }
  if (options.dryRun) {
    return dryRun(await findRegistry(options), { address, version, module, inspection }, options);
  }
  if (version === undefined) {
    throw new Error("No version tag points at this commit, so pass --version.");
  }

  const registry = await withCiToken(await connect(options), address);
  await ensureModule(registry, address, {
    description: options.description,
    source: checkout.source,
    "replace-redirect": options.replaceRedirect,
  });
  const attributes = {
    "commit-sha": checkout.modified ? undefined : checkout.commit,
    "allow-breaking": options.allowBreaking,
  };
  const release = { address, version, module, attributes };
  const outcome = await withProgress("Uploading", module.bytes.length, (advance) =>
    uploadVersion(registry, release, advance),
  );
  if (outcome.changed) await untilInstallable(registry, release);

  const warnings = [...new Set([...module.warnings, ...(outcome.version.warnings ?? [])])];
  for (const warning of warnings) warn(warning);
  const name = `${formatAddress(address)} ${version}`;
  const files = module.contents.files.length;
  print(
    options,
    {
      module: formatAddress(address),
      version,
      status: outcome.changed ? "published" : "unchanged",
      files_sha256: outcome.version["files-sha256"],
      archive_sha256: outcome.version["archive-sha256"],
      warnings,
    },
    [
      outcome.changed
        ? `Published ${name} (${count(files, "file")}, ${byteSize(module.bytes.length)}).`
        : `${name} is already published with the same files.`,
    ],
  );
}

/** Without a token, a CI job exchanges its identity for one. */
async function withCiToken(
  registry: Registry,
  { organization, name }: ModuleAddress,
): Promise<Registry> {
  if (registry.hasToken) return registry;
  const { url } = registry;
  return new Registry(url, await exchangeCiIdentity(url.origin, organization, name));
}
