import type { Actor, Role } from "../core/actor.ts";
import { foldCase } from "../core/address.ts";
import { RegistryError } from "../core/errors.ts";
import { newId, randomText, sha256Hex } from "../core/ids.ts";
import { withChanges } from "../core/records.ts";
import { timestamp } from "../core/time.ts";
import { auditInEach } from "../store/audit.ts";
import { findOrganizations } from "../store/organizations.ts";
import type { Sql } from "../store/sql.ts";
import {
  deleteTokenRow,
  findLoginTokens,
  findOrganizationTokens,
  findSiteTokens,
  findToken,
  type GrantedToken,
  insertToken,
  organizationsOf,
  revokeUnbackedTokens,
} from "../store/tokens.ts";
import type { Call, Principal } from "./call.ts";
import { getOrganization } from "./organizations.ts";
import { authorizeSiteAdmin, may, notFound } from "./permissions.ts";
import { borrowsRights, NO_LENDER, TOKEN_PREFIX } from "./principals.ts";

/** The only time a token's secret is known. */
export interface IssuedToken {
  token: GrantedToken;
  secret: string;
}

export type TokenOptions = Partial<Pick<GrantedToken, "description" | "modules" | "expiresAt">>;

/** A token that is not stored yet. Whoever stores it has checked the right to. */
export function draftToken(
  actor: Actor,
  fields: Pick<GrantedToken, "kind"> & Partial<GrantedToken>,
): IssuedToken {
  if (fields.expiresAt && fields.expiresAt <= timestamp()) {
    throw new RegistryError(422, "The token's expiry must be in the future.");
  }
  const secret = TOKEN_PREFIX + randomText(40);
  const token = withChanges<GrantedToken>(
    {
      id: newId("at"),
      hash: sha256Hex(secret),
      kind: fields.kind,
      description: null,
      modules: null,
      readsAll: false,
      grants: [],
      ...NO_LENDER,
      provenance: null,
      createdBy: actor,
      createdAt: timestamp(),
      expiresAt: null,
    },
    fields,
  );
  return { token, secret };
}

/** The statements that store a token and record it. */
export function saveToken(token: GrantedToken, details?: object): Sql[] {
  return [...insertToken(token), recordToken(token.createdBy, "create", token, details)];
}

export async function createOrganizationToken(
  call: Call,
  name: string,
  role: Role,
  options: TokenOptions,
): Promise<IssuedToken> {
  const { actor, lender } = call.principal;
  const [organization, issuing] = await Promise.all([
    getOrganization(call, name, "owner"),
    lender.parentId === null ? undefined : findToken(call.db, lender.parentId),
  ]);
  // A person answers for their tokens, and for the tokens that those issue.
  const userId = issuing?.userId ?? lender.userId;
  const grants = [{ organization: organization.name, role }];
  const issued = draftToken(actor, { ...options, kind: "organization", grants, userId });
  // The person may have been removed since this request's rights were checked.
  const recheck = userId === null ? [] : revokeUnbackedTokens(actor, { userId });
  await call.db.write([...saveToken(issued.token), ...recheck]);
  return issued;
}

/** A read token for several organizations, or for all: Terraform sends one token to a host. */
export async function createSiteToken(
  call: Call,
  names: readonly string[] | undefined,
  options: TokenOptions,
): Promise<IssuedToken> {
  authorizeSiteAdmin(call.principal, "issue tokens for several organizations");
  const found = await findOrganizations(call.db, names ?? []);
  const known = new Set(found.map(({ name }) => foldCase(name)));
  const unknown = names?.find((name) => !known.has(foldCase(name)));
  if (unknown) throw new RegistryError(422, `There is no organization named ${unknown}.`);
  const issued = draftToken(call.principal.actor, {
    ...options,
    kind: "site",
    readsAll: names === undefined,
    grants: found.map(({ name }) => ({ organization: name, role: "read" })),
  });
  await call.db.write(saveToken(issued.token));
  return issued;
}

export async function listOrganizationTokens(call: Call, name: string): Promise<GrantedToken[]> {
  await getOrganization(call, name, "owner");
  return findOrganizationTokens(call.db, name);
}

export async function listSiteTokens(call: Call): Promise<GrantedToken[]> {
  authorizeSiteAdmin(call.principal, "list the site's tokens");
  return findSiteTokens(call.db);
}

/** The tokens that `terraform login` has issued to the caller. */
export function listOwnTokens(call: Call): Promise<GrantedToken[]> {
  return findLoginTokens(call.db, call.principal.lender);
}

export async function revokeToken({ db, principal }: Call, id: string): Promise<void> {
  const token = await findToken(db, id);
  if (!token || !mayRevoke(principal, token)) throw notFound("The token to revoke");
  await db.write([deleteTokenRow(id), recordToken(principal.actor, "revoke", token)]);
}

function mayRevoke(principal: Principal, token: GrantedToken): boolean {
  if (principal.siteAdmin) return true;
  if (borrowsRights(token.kind)) {
    const { parentId, userId, adminHash } = principal.lender;
    return token.parentId === parentId && token.userId === userId && token.adminHash === adminHash;
  }
  return token.kind !== "site" && token.grants.some((grant) => may(principal, "owner", grant));
}

/** A borrowed token shows in the log of each organization where it has a role. */
export function recordToken(
  actor: Actor,
  verb: "create" | "revoke",
  token: GrantedToken,
  more?: object,
): Sql {
  const { id, kind, description, grants, modules, expiresAt } = token;
  const role = token.readsAll ? "read" : grants[0]?.role;
  const organizations = kind === "site" ? grants.map(({ organization }) => organization) : null;
  const entry =
    kind === "session"
      ? { action: verb === "create" ? "session.start" : "session.end", details: more }
      : {
          action: `token.${verb}`,
          details: { kind, description, role, organizations, modules, expiresAt, ...more },
        };
  return auditInEach(actor, organizationsOf(token), { ...entry, target: id });
}
