import type { Actor } from "../core/actor.ts";
import { newId } from "../core/ids.ts";
import { timestamp } from "../core/time.ts";
import type { Sql } from "./sql.ts";
import { table } from "./table.ts";

export interface AuditEvent {
  id: string;
  /** Null for a change to the whole site. */
  organization: string | null;
  at: string;
  actor: string;
  tokenId: string | null;
  /** A noun and a verb, such as "version.delete". */
  action: string;
  target: string;
  /** Never a secret. */
  details: object;
}

export const auditEvents = table<AuditEvent>("audit_events", { json: ["details"] });

type Entry = Pick<AuditEvent, "organization" | "action" | "target"> & { details?: object };

/** The statement that records a change. It belongs in the same batch as the change. */
export function audit(actor: Actor, { details = {}, ...entry }: Entry): Sql {
  return auditEvents.insert({
    id: newId("ae"),
    at: timestamp(),
    actor: actor.name,
    tokenId: actor.tokenId,
    details,
    ...entry,
  });
}
