import type { Command } from "commander";
import { formatAddress } from "../../core/address.ts";
import { countArgument, nameArgument, providerArgument } from "../arguments.ts";
import { connect } from "../client/connect.ts";
import { addressOf, listModules, type ModuleSummary, READ_API } from "../client/read-api.ts";
import { route } from "../client/registry.ts";
import { type CommonOptions, registryCommand } from "../command.ts";
import { print } from "../output/print.ts";
import { day, shorten, table } from "../output/text.ts";

interface ListOptions extends CommonOptions {
  org?: string;
  provider?: string;
  verified?: boolean;
  limit?: number;
}

export function addListCommands(program: Command): void {
  const list = registryCommand(
    program,
    "list",
    "list modules, each at its latest version",
    "moraine list acme --provider aws",
  )
    .argument("[org]", "only this organization's modules", nameArgument)
    .action((org: string | undefined, options: ListOptions) =>
      printModules(READ_API + (org ? route`/${org}` : ""), {}, options),
    );

  const search = registryCommand(
    program,
    "search",
    "search names, descriptions, READMEs and resource types",
    "moraine search nat gateway --org acme",
  )
    .argument("<words...>", "what to look for")
    .option("--org <org>", "only this organization's modules", nameArgument)
    .action((words: string[], options: ListOptions) =>
      printModules(`${READ_API}/search`, { q: words.join(" "), namespace: options.org }, options),
    );

  for (const command of [list, search]) {
    command
      .option("--provider <provider>", "only modules for this provider", providerArgument)
      .option("--verified", "only verified modules")
      .option("--limit <count>", "stop after this many (default: all)", countArgument);
  }
}

async function printModules(
  path: string,
  query: Record<string, string | undefined>,
  options: ListOptions,
): Promise<void> {
  const filters = { ...query, provider: options.provider, verified: options.verified?.toString() };
  const modules: ModuleSummary[] = [];
  for await (const module of listModules(await connect(options), path, filters)) {
    if (modules.push(module) === options.limit) break;
  }
  const rows = modules.map((module) => [
    formatAddress(addressOf(module)),
    module.version,
    day(module.published_at),
    String(module.downloads ?? ""),
    shorten(module.description),
  ]);
  const heading = ["MODULE", "LATEST", "PUBLISHED", "DOWNLOADS", "DESCRIPTION"];
  print(options, modules, rows.length > 0 ? table([heading, ...rows]) : ["No modules found."]);
}
