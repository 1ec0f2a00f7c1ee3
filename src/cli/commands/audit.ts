import type { Command } from "commander";
import { z } from "zod";
import { describeDetails } from "../../core/audit-details.ts";
import { countArgument, nameArgument } from "../arguments.ts";
import { connect } from "../client/connect.ts";
import { organizationPath } from "../client/management-api.ts";
import { resource } from "../client/registry.ts";
import { type CommonOptions, registryCommand } from "../command.ts";
import { note, print } from "../output/print.ts";
import { shorten, table } from "../output/text.ts";

const eventResource = resource({
  at: z.string(),
  organization: z.string().nullish(),
  actor: z.string(),
  "token-id": z.string().nullish(),
  action: z.string(),
  target: z.string(),
  details: z.unknown(),
});
type AuditEvent = z.output<typeof eventResource>;

interface AuditOptions extends CommonOptions {
  actor?: string;
  tokenId?: string;
  action?: string;
  target?: string;
  since?: string;
  until?: string;
  limit: number;
}

export function addAuditCommand(program: Command): void {
  registryCommand(
    program,
    "audit",
    "show who changed what, newest first",
    "moraine audit acme --action version --target acme/vpc",
    "moraine audit acme --since 2030-01-01 --limit 100000 --json",
  )
    .argument("[org]", "default: the whole site, for its administrator", nameArgument)
    .option("--actor <name>", "only what this person or token did")
    .option("--token-id <id>", "only what was done with this token")
    .option("--action <action>", "such as version.delete, or version for all of its actions")
    .option("--target <target>", "such as acme/vpc, with all that lies below it")
    .option("--since <time>", "from this day or time")
    .option("--until <time>", "before this day or time")
    .option("--limit <count>", "the most events to show", countArgument, 50)
    .action(show);
}

async function show(organization: string | undefined, options: AuditOptions): Promise<void> {
  const { actor, tokenId, action, target, since, until, limit } = options;
  const filters = Object.entries({ actor, "token-id": tokenId, action, target, since, until });
  const query = new URLSearchParams();
  for (const [name, value] of filters) if (value) query.set(`filter[${name}]`, value);
  const path = `${organization ? organizationPath(organization) : "/api/v2/admin"}/audit-events`;

  // By id, because an event that is written meanwhile pushes one onto the next page.
  const events = new Map<string, AuditEvent>();
  for await (const event of (await connect(options)).list(`${path}?${query}`, eventResource)) {
    if (events.size === limit && !events.has(event.id)) {
      note(`There are more than these ${limit}: raise --limit to see them.`);
      break;
    }
    events.set(event.id, event);
  }
  const rows = [...events.values()].map((event) => [
    `${event.at.slice(0, 19)}Z`,
    ...(organization ? [] : [event.organization ?? ""]),
    shorten(event.actor, 40),
    event["token-id"] ?? "",
    event.action,
    event.target,
    shorten(describeDetails(event.details)),
  ]);
  const heading = [
    "WHEN",
    ...(organization ? [] : ["ORG"]),
    "WHO",
    "TOKEN",
    "ACTION",
    "TARGET",
    "DETAILS",
  ];
  print(
    options,
    [...events.values()],
    rows.length > 0 ? table([heading, ...rows]) : ["No events found."],
  );
}
