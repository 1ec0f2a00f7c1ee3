import type { Command } from "commander";
import { foldCase, formatAddress, type ModuleAddress } from "../../core/address.ts";
import { addressArgument, nameArgument } from "../arguments.ts";
import { connect, parseRegistryUrl } from "../client/connect.ts";
import { type CommonOptions, registryCommand } from "../command.ts";
import { Migration } from "../migrate/migration.ts";
import { SourceRegistry } from "../migrate/source-registry.ts";
import { print } from "../output/print.ts";
import { untilFresh } from "../publish/upload-version.ts";

type Selection = string | ModuleAddress;

export function addMigrateCommand(program: Command): void {
  registryCommand(
    program,
    "migrate",
    "copy modules with all their versions from another registry; run it again to resume",
    "MORAINE_FROM_TOKEN=... moraine migrate --from app.terraform.io acme",
    "moraine migrate --from registry.example.com infra/vpc/aws infra/dns/aws --to acme",
  )
    .argument("<what...>", "organizations, or modules as ORG/NAME/PROVIDER", selectionArgument)
    .requiredOption(
      "--from <url>",
      "the other registry; its token is MORAINE_FROM_TOKEN or Terraform's",
    )
    .option("--to <org>", "the organization to copy into (default: the same name)", nameArgument)
    .action(migrate);
}

function selectionArgument(text: string, earlier: Selection[] = []): Selection[] {
  return [...earlier, text.includes("/") ? addressArgument(text) : nameArgument(text)];
}

async function migrate(
  selections: Selection[],
  options: CommonOptions & { from: string; to?: string },
): Promise<void> {
  const target = await connect(options);
  const source = await SourceRegistry.open(parseRegistryUrl(options.from));
  const modules: ModuleAddress[] = [];
  for (const wanted of selections) {
    modules.push(...(typeof wanted === "string" ? await source.modulesOf(wanted) : [wanted]));
  }
  const destination = (from: ModuleAddress): ModuleAddress => ({
    ...from,
    organization: options.to ?? from.organization,
  });
  refuseCollisions(modules, destination);

  const migration = new Migration(source, target);
  try {
    for (const module of modules) await migration.copyModule(module, destination(module));
    if (migration.tally.copied > 0) await untilFresh();
  } finally {
    const { copied, skipped, failures } = migration.tally;
    print(options, { copied, skipped, failed: failures.length, failures }, [
      `${copied} copied, ${skipped} skipped, ${failures.length} failed.`,
    ]);
  }
  if (migration.tally.failures.length > 0) {
    throw new Error("Not everything was copied: the same command tries the rest again.");
  }
}

/** Two modules copied to one address would have their versions mixed. */
function refuseCollisions(
  modules: ModuleAddress[],
  destination: (from: ModuleAddress) => ModuleAddress,
): void {
  const origins = new Map<string, string>();
  for (const module of modules) {
    const from = foldCase(formatAddress(module));
    const to = foldCase(formatAddress(destination(module)));
    const rival = origins.get(to) ?? from;
    if (rival !== from) throw new Error(`${rival} and ${from} would both become ${to}.`);
    origins.set(to, from);
  }
}
