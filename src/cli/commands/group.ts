import { type Command, Option } from "commander";
import { z } from "zod";
import { ROLES } from "../../core/actor.ts";
import { nameArgument } from "../arguments.ts";
import { connect } from "../client/connect.ts";
import { organizationPath } from "../client/management-api.ts";
import { resource, route } from "../client/registry.ts";
import { type CommonOptions, commandGroup, registryCommand } from "../command.ts";
import { confirm } from "../output/confirm.ts";
import { print } from "../output/print.ts";
import { table } from "../output/text.ts";

const groupResource = resource({ group: z.string(), role: z.string() });

export function addGroupCommands(program: Command): void {
  const example = "moraine group add acme platform-team --role owner";
  const group = commandGroup(
    program,
    "group",
    "give roles to the identity provider's groups",
    example,
  );

  registryCommand(group, "list", "list the groups that have a role", "moraine group list acme")
    .argument("<org>", "the organization", nameArgument)
    .action(list);
  registryCommand(group, "add", "give a group a role, or change it", example)
    .argument("<org>", "the organization", nameArgument)
    .argument("<group>", "exactly as the groups claim has it")
    .addOption(new Option("--role <role>", "what its people may do").choices(ROLES).default("read"))
    .action(add);
  registryCommand(group, "remove", "take a group's role away", "moraine group remove acme interns")
    .argument("<org>", "the organization", nameArgument)
    .argument("<group>", "its name")
    .option("-y, --yes", "do not ask first")
    .action(remove);
}

async function list(organization: string, options: CommonOptions): Promise<void> {
  const registry = await connect(options);
  const groups = await Array.fromAsync(registry.list(groupsPath(organization), groupResource));
  const rows = groups.map(({ group, role }) => [group, role]);
  print(
    options,
    groups,
    rows.length > 0 ? table([["GROUP", "ROLE"], ...rows]) : ["No group has a role."],
  );
}

async function add(
  organization: string,
  group: string,
  options: CommonOptions & { role: string },
): Promise<void> {
  const registry = await connect(options);
  const document = { type: "group-roles", attributes: { group, role: options.role } };
  const saved = await registry.write("POST", groupsPath(organization), document, groupResource);
  print(options, saved, [
    `The group ${saved.group} has the ${saved.role} role in ${organization}.`,
  ]);
}

async function remove(
  organization: string,
  name: string,
  options: CommonOptions & { yes?: boolean },
): Promise<void> {
  const registry = await connect(options);
  const groups = await Array.fromAsync(registry.list(groupsPath(organization), groupResource));
  const { id, role } = groups.find(({ group }) => group === name) ?? {};
  if (!id) throw new Error(`The group ${name} has no role in ${organization}.`);
  await confirm(
    `Take the ${role} role from ${name}, and revoke the tokens that rest on it?`,
    options,
  );
  await registry.act("DELETE", groupsPath(organization) + route`/${id}`);
  print(options, { id, removed: true }, [`Removed the group ${name} from ${organization}.`]);
}

function groupsPath(organization: string): string {
  return `${organizationPath(organization)}/group-roles`;
}
