import { type Command, Option } from "commander";
import { z } from "zod";
import { ROLES } from "../../core/actor.ts";
import { nameArgument } from "../arguments.ts";
import { connect } from "../client/connect.ts";
import { organizationPath } from "../client/management-api.ts";
import { resource, route } from "../client/registry.ts";
import { type CommonOptions, commandGroup, registryCommand } from "../command.ts";
import { confirm } from "../output/confirm.ts";
import { print, warn } from "../output/print.ts";
import { day, table } from "../output/text.ts";

const memberResource = resource({
  username: z.string(),
  role: z.string(),
  groups: z.array(z.string()),
  "signed-in-at": z.string().nullish(),
});

export function addMemberCommands(program: Command): void {
  const example = "moraine member add acme developer@example.com --role publish";
  const member = commandGroup(program, "member", "manage who signs in to an organization", example);

  registryCommand(member, "list", "list the people who have a role", "moraine member list acme")
    .argument("<org>", "the organization", nameArgument)
    .action(list);
  registryCommand(member, "add", "give an email address a role, or change it", example)
    .argument("<org>", "the organization", nameArgument)
    .argument("<email>", "an address that the identity provider has verified")
    .addOption(new Option("--role <role>", "what they may do").choices(ROLES).default("read"))
    .action(add);
  registryCommand(
    member,
    "remove",
    "end a person's access, and the tokens that they issued",
    "moraine member remove acme developer@example.com",
  )
    .argument("<org>", "the organization", nameArgument)
    .argument("<member>", 'an email address, or an id from "moraine member list"')
    .option("-y, --yes", "do not ask first")
    .action(remove);
}

async function list(organization: string, options: CommonOptions): Promise<void> {
  const registry = await connect(options);
  const members = await Array.fromAsync(registry.list(membersPath(organization), memberResource));
  const rows = members.map((member) => [
    member.id,
    member.username,
    member.role,
    day(member["signed-in-at"]) || "never",
    member.groups.join(", "),
  ]);
  const heading = ["ID", "PERSON", "ROLE", "SIGNED IN", "GROUPS"];
  print(options, members, rows.length > 0 ? table([heading, ...rows]) : ["No members found."]);
}

async function add(
  organization: string,
  email: string,
  options: CommonOptions & { role: string },
): Promise<void> {
  const registry = await connect(options);
  const document = { type: "members", attributes: { email, role: options.role } };
  const member = await registry.write("POST", membersPath(organization), document, memberResource);
  if (member.role !== options.role) warn(`A group gives them more than the ${options.role} role.`);
  print(options, member, [`${member.username} has the ${member.role} role in ${organization}.`]);
}

async function remove(
  organization: string,
  who: string,
  options: CommonOptions & { yes?: boolean },
): Promise<void> {
  const registry = await connect(options);
  const members = await Array.fromAsync(registry.list(membersPath(organization), memberResource));
  const member = members.find(
    ({ id, username }) => id === who || username.toLowerCase() === who.toLowerCase(),
  );
  if (!member) throw new Error(`${who} is not a member of ${organization}.`);
  const { id, username, groups } = member;
  await confirm(
    `Remove ${username} from ${organization} and revoke the tokens they issued?`,
    options,
  );
  await registry.act("DELETE", membersPath(organization) + route`/${id}`);
  if (groups.length > 0) {
    warn(`They come back at their next sign-in, unless they leave ${groups.join(" and ")}.`);
  }
  print(options, { id, removed: true }, [`Removed ${username} from ${organization}.`]);
}

function membersPath(organization: string): string {
  return `${organizationPath(organization)}/members`;
}
