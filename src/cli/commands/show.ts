import type { Command } from "commander";
import * as z from "zod";
import { formatAddress, type ModuleAddress } from "../../core/address.ts";
import { addressArgument, versionArgument } from "../arguments.ts";
import { connect } from "../client/connect.ts";
import { addressOf, moduleSummary, notice, readPath } from "../client/read-api.ts";
import { route } from "../client/registry.ts";
import { type CommonOptions, registryCommand } from "../command.ts";
import { print } from "../output/print.ts";
import { day, section, shorten, table } from "../output/text.ts";

const described = z.looseObject({ name: z.string(), description: z.string() });
const directory = z.looseObject({
  path: z.string(),
  inputs: z.array(
    described.extend({ type: z.string(), default: z.string(), required: z.boolean() }),
  ),
  outputs: z.array(described),
});
const moduleDetail = moduleSummary.extend({
  root: directory,
  submodules: z.array(directory),
  versions: z.array(z.string()),
  deprecation: notice.nullish(),
  revocation: notice.nullish(),
});

export function addShowCommand(program: Command): void {
  registryCommand(
    program,
    "show",
    "show a version's inputs, outputs and submodules",
    "moraine show acme/vpc/aws 1.4.0",
  )
    .argument("<module>", "ORG/NAME/PROVIDER", addressArgument)
    .argument("[version]", "default: the latest", versionArgument)
    .action(show);
}

async function show(
  address: ModuleAddress,
  version: string | undefined,
  options: CommonOptions,
): Promise<void> {
  const registry = await connect(options);
  const module = await registry.get(
    readPath(address) + (version ? route`/${version}` : ""),
    moduleDetail,
  );
  const facts = Object.entries({
    Description: module.description,
    Source: module.source,
    Published: day(module.published_at),
    Downloads: String(module.downloads ?? ""),
    Versions: module.versions.join(", "),
    Deprecated: explain(module.deprecation),
    Revoked: explain(module.revocation),
  });
  const inputs = module.root.inputs.map((input) => [
    input.name,
    shorten(input.type || "any", 30),
    input.required ? "required" : `= ${shorten(input.default, 20)}`,
    shorten(input.description),
  ]);
  const outputs = module.root.outputs.map((output) => [output.name, shorten(output.description)]);
  const submodules = module.submodules.map(({ path }) => [path]);
  print(options, module, [
    `${formatAddress(addressOf(module))} ${module.version}`,
    "",
    ...table(facts.filter(([, value]) => value !== "")),
    ...section("Inputs", inputs),
    ...section("Outputs", outputs),
    ...section("Submodules", submodules),
  ]);
}

function explain(flag: z.output<typeof notice> | null | undefined): string {
  return flag ? `${flag.reason || flag.message || "yes"} ${flag.link}`.trim() : "";
}
