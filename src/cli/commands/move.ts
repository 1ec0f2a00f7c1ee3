import type { Command } from "commander";
import { formatAddress, type ModuleAddress } from "../../core/address.ts";
import { addressArgument, type ModuleName, moduleArgument } from "../arguments.ts";
import { connect } from "../client/connect.ts";
import { actionPath, moduleResource } from "../client/management-api.ts";
import { type CommonOptions, registryCommand } from "../command.ts";
import { print } from "../output/print.ts";

export function addMoveCommand(program: Command): void {
  registryCommand(
    program,
    "move",
    "rename a module or move it to another organization; the old address redirects",
    "moraine move acme/vpc/aws platform/network",
  )
    .argument("<module>", "ORG/NAME/PROVIDER", addressArgument)
    .argument("<to>", "the new ORG/NAME", moduleArgument)
    .option("--replace-redirect", "take the new address even though another module moved from it")
    .action(move);
}

async function move(
  address: ModuleAddress,
  { organization, name, provider = address.provider }: ModuleName,
  options: CommonOptions & { replaceRedirect?: boolean },
): Promise<void> {
  if (provider !== address.provider) throw new Error("A move cannot change the provider.");
  const registry = await connect(options);
  const from = formatAddress(address);
  const to = formatAddress({ organization, name, provider });
  const attributes = { organization, name, "replace-redirect": options.replaceRedirect };
  const target = { type: "registry-modules", attributes };
  await registry.write("POST", actionPath("move", address), target, moduleResource);
  print(options, { from, to }, [`Moved ${from} to ${to}; the old address redirects there.`]);
}
