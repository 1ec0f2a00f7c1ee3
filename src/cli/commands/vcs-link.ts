import type { Command } from "commander";
import * as z from "zod";
import { formatAddress, type ModuleAddress } from "../../core/address.ts";
import { addressArgument, nameArgument, providerArgument } from "../arguments.ts";
import { connect } from "../client/connect.ts";
import { actionPath, modulePath, moduleResource } from "../client/management-api.ts";
import { findConnection } from "../client/vcs-api.ts";
import { type CommonOptions, registryCommand } from "../command.ts";
import { print, warn } from "../output/print.ts";

interface LinkOptions extends CommonOptions {
  connection?: string;
  name?: string;
  provider?: string;
  directory?: string;
  tagPrefix?: string;
}

export function addLinkCommands(vcs: Command, connectionHelp: string): void {
  registryCommand(
    vcs,
    "link",
    "create a module whose versions are a repository's tags",
    "moraine vcs link acme acme/terraform-aws-vpc",
    "moraine vcs link acme acme/infra --name dns --provider aws --directory dns --tag-prefix dns-",
  )
    .argument("<org>", "the organization", nameArgument)
    .argument("<repository>", "as its host names it, such as OWNER/REPO")
    .option("--connection <connection>", connectionHelp)
    .option("--name <name>", "default: from terraform-PROVIDER-NAME", nameArgument)
    .option("--provider <provider>", "default: from terraform-PROVIDER-NAME", providerArgument)
    .option("--directory <path>", "the module's folder in a monorepo")
    .option("--tag-prefix <prefix>", "what comes before the version in its tags")
    .action(link);

  const ofModule = (name: string, summary: string): Command =>
    registryCommand(vcs, name, summary, `moraine vcs ${name} acme/vpc/aws`).argument(
      "<module>",
      "ORG/NAME/PROVIDER",
      addressArgument,
    );
  ofModule("resync", "import missing tags now, and retry failed ones")
    .option("--allow-breaking", "exempt the failed ones from enforce-semver")
    .action(resync);
  ofModule("unlink", "stop following the repository, and keep the versions").action(unlink);
}

async function link(organization: string, identifier: string, options: LinkOptions): Promise<void> {
  const registry = await connect(options);
  const connection = await findConnection(registry, organization, options.connection);
  const attributes = {
    name: options.name,
    provider: options.provider,
    "vcs-repo": {
      identifier,
      "oauth-token-id": connection["oauth-token-id"],
      "source-directory": options.directory,
      "tag-prefix": options.tagPrefix,
    },
  };
  const wanted = { type: "registry-modules", attributes };
  const module = await registry.write("POST", "/api/v2/registry-modules", wanted, moduleResource);
  const address = formatAddress({ organization, name: module.name, provider: module.provider });
  for (const warning of module.warnings ?? []) warn(warning);
  print(options, module, [`Linked ${address} to ${identifier}; its tags are being imported.`]);
}

async function resync(
  address: ModuleAddress,
  options: CommonOptions & { allowBreaking?: boolean },
): Promise<void> {
  const registry = await connect(options);
  const module = formatAddress(address);
  const query = options.allowBreaking ? "?allow-breaking=true" : "";
  await registry.act("POST", actionPath("resync", address) + query);
  print(options, { module, resyncing: true }, [`${module} is catching up with its tags.`]);
}

async function unlink(address: ModuleAddress, options: CommonOptions): Promise<void> {
  const registry = await connect(options);
  const module = formatAddress(address);
  const wanted = { type: "registry-modules", attributes: { "vcs-repo": null } };
  await registry.write("PATCH", modulePath(address), wanted, z.unknown());
  print(options, { module, unlinked: true }, [`Unlinked ${module}, which keeps its versions.`]);
}
