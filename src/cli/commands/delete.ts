import type { Command } from "commander";
import { type ModuleName, moduleArgument, versionArgument } from "../arguments.ts";
import { connect } from "../client/connect.ts";
import { modulePath } from "../client/management-api.ts";
import { route } from "../client/registry.ts";
import { type CommonOptions, registryCommand } from "../command.ts";
import { confirm } from "../output/confirm.ts";
import { print } from "../output/print.ts";

export function addDeleteCommand(program: Command): void {
  registryCommand(
    program,
    "delete",
    "delete a version, or a module with all its versions",
    "moraine delete acme/vpc/aws 1.4.1",
    "moraine delete acme/vpc --yes",
  )
    .argument("<module>", "ORG/NAME/PROVIDER, or ORG/NAME for all providers", moduleArgument)
    .argument("[version]", "default: every version", versionArgument)
    .option("--purge", "remove the archives at once, not after 30 days")
    .option("-y, --yes", "do not ask first")
    .action(deleteModule);
}

async function deleteModule(
  target: ModuleName,
  version: string | undefined,
  options: CommonOptions & { purge?: boolean; yes?: boolean },
): Promise<void> {
  const { organization, name, provider } = target;
  if (version && !provider) throw new Error("To delete one version, name the provider too.");
  const registry = await connect(options);
  const module = [organization, name, provider].filter(Boolean).join("/");
  const subject = version ? `${module} ${version}` : module;
  const extent = version ? "" : ` with all its ${provider ? "" : "providers and "}versions`;
  await confirm(`Delete ${subject}${extent} from ${registry.url.origin}?`, options);

  const path = modulePath(target) + (version ? route`/${version}` : "");
  await registry.act("DELETE", options.purge ? `${path}?purge=true` : path);
  print(options, { module, version: version ?? null, deleted: true }, [
    `Deleted ${subject}${extent}.`,
  ]);
}
