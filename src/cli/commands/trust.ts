import { Argument, type Command, Option } from "commander";
import { z } from "zod";
import { nameArgument } from "../arguments.ts";
import { connect } from "../client/connect.ts";
import { organizationPath } from "../client/management-api.ts";
import { resource, route } from "../client/registry.ts";
import { type CommonOptions, commandGroup, registryCommand } from "../command.ts";
import { print, warn } from "../output/print.ts";
import { table } from "../output/text.ts";

const ruleResource = resource({
  provider: z.string(),
  repository: z.string(),
  "repository-id": z.string(),
  workflow: z.string().nullish(),
  ref: z.string().nullish(),
  environment: z.string().nullish(),
  "pull-requests": z.boolean(),
  role: z.string(),
  modules: z.string().nullish(),
});

interface AddOptions extends CommonOptions {
  id: string;
  role: string;
  modules?: string;
  workflow?: string;
  ref?: string;
  environment?: string;
  pullRequests?: boolean;
  issuer?: string;
}

export function addTrustCommands(program: Command): void {
  const example =
    "moraine trust add acme github acme/modules --id 4711 --role publish --ref 'refs/tags/v*'";
  const trust = commandGroup(program, "trust", "let CI jobs in without a stored token", example);

  registryCommand(trust, "list", "list the trusted projects", "moraine trust list acme")
    .argument("<org>", "the organization", nameArgument)
    .action(list);
  registryCommand(trust, "add", "trust a project's jobs", example)
    .argument("<org>", "the organization", nameArgument)
    .addArgument(new Argument("<provider>", "where the jobs run").choices(["github", "gitlab"]))
    .argument("<repository>", "its path, such as acme/modules")
    .requiredOption("--id <number>", "the repository's or project's numeric id")
    .addOption(
      new Option("--role <role>", "what its jobs may do")
        .choices(["read", "publish"])
        .default("read"),
    )
    .option("--modules <glob>", "only modules whose name matches, such as network-*")
    .option("--workflow <file>", "only jobs of this file, such as release.yml")
    .option("--ref <ref>", "only jobs for this ref, which may end in *")
    .option("--environment <name>", "only jobs in this environment")
    .option("--pull-requests", "let pull requests read, which can include those from forks")
    .option("--issuer <url>", "the issuer of your own server, from MORAINE_CI_ISSUERS")
    .action(add);
  registryCommand(
    trust,
    "remove",
    "delete a rule, and the tokens that it let in",
    "moraine trust remove acme tr-4kQ9x2mWb7TnR1cZ",
  )
    .argument("<org>", "the organization", nameArgument)
    .argument("<id>", 'from "moraine trust list"')
    .action(remove);
}

async function list(organization: string, options: CommonOptions): Promise<void> {
  const registry = await connect(options);
  const rules = await Array.fromAsync(registry.list(rulesPath(organization), ruleResource));
  const rows = rules.map((rule) => [
    rule.id,
    rule.provider,
    `${rule.repository} (${rule["repository-id"]})`,
    rule.role,
    rule.modules ?? "*",
    [rule.workflow, rule.ref, rule.environment].filter(Boolean).join(", ") || "any",
    rule["pull-requests"] ? "yes" : "no",
  ]);
  const heading = ["ID", "PROVIDER", "REPOSITORY", "ROLE", "MODULES", "JOBS", "PULL REQUESTS"];
  print(options, rules, rows.length > 0 ? table([heading, ...rows]) : ["No project is trusted."]);
}

async function add(
  organization: string,
  provider: string,
  repository: string,
  options: AddOptions,
): Promise<void> {
  const { id, role, modules, workflow, ref, environment, pullRequests, issuer } = options;
  const project = { provider, issuer, repository, "repository-id": id };
  const jobs = { workflow, ref, environment, "pull-requests": pullRequests };
  const document = { type: "trust-rules", attributes: { ...project, ...jobs, role, modules } };
  const registry = await connect(options);
  const rule = await registry.write("POST", rulesPath(organization), document, ruleResource);
  if (role === "publish" && !ref && !environment) {
    warn("Without --ref or --environment, whoever can push a branch there can publish.");
  }
  print(options, rule, [`Jobs of ${repository} may ${role} in ${organization} (${rule.id}).`]);
}

async function remove(organization: string, id: string, options: CommonOptions): Promise<void> {
  const registry = await connect(options);
  await registry.act("DELETE", rulesPath(organization) + route`/${id}`);
  print(options, { id, removed: true }, [`Deleted the trust rule ${id}.`]);
}

function rulesPath(organization: string): string {
  return `${organizationPath(organization)}/trust-rules`;
}
