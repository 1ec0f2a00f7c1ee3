import type { Actor, Role } from "../core/actor.ts";
import { foldCase } from "../core/address.ts";
import { RegistryError } from "../core/errors.ts";
import { newId, randomText, sha256Hex } from "../core/ids.ts";
import { withChanges } from "../core/records.ts";
import { timestamp } from "../core/time.ts";
import { audit } from "../store/audit.ts";
import { findOrganizations } from "../store/organizations.ts";
import type { Runtime } from "../store/runtime.ts";
import type { Sql } from "../store/sql.ts";
import {
  deleteTokenRow,
  findLoginTokens,
  findOrganizationTokens,
  findSiteTokens,
  findToken,
  type GrantedToken,
  insertToken,
} from "../store/tokens.ts";
import type { Call, Principal } from "./call.ts";
import { getOrganization } from "./organizations.ts";
import { authorizeSiteAdmin, may, notFound } from "./permissions.ts";
import { TOKEN_PREFIX } from "./principals.ts";

/** The only time a token's secret is known. */
export interface IssuedToken {
  token: GrantedToken;
  secret: string;
}

export type TokenOptions = Partial<Pick<GrantedToken, "description" | "modules" | "expiresAt">>;

/** Stores a new token, with `alongside` in the same batch. The caller has checked the right to. */
export async function issueToken(
  { db }: Runtime,
  actor: Actor,
  fields: Pick<GrantedToken, "kind"> & Partial<GrantedToken>,
  alongside: readonly Sql[] = [],
): Promise<IssuedToken> {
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
      parentId: null,
      userId: null,
      adminHash: null,
      provenance: null,
      createdBy: actor,
      createdAt: timestamp(),
      expiresAt: null,
    },
    fields,
  );
  await db.write([...alongside, ...insertToken(token), record(actor, "create", token)]);
  return { token, secret };
}

export async function createOrganizationToken(
  call: Call,
  name: string,
  role: Role,
  options: TokenOptions,
): Promise<IssuedToken> {
  const organization = await getOrganization(call, name, "owner");
  const grants = [{ organization: organization.name, role }];
  return issueToken(call, call.principal.actor, { ...options, kind: "organization", grants });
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
  return issueToken(call, call.principal.actor, {
    ...options,
    kind: "site",
    readsAll: names === undefined,
    grants: found.map(({ name }) => ({ organization: name, role: "read" })),
  });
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
  await db.write([deleteTokenRow(id), record(principal.actor, "revoke", token)]);
}

function mayRevoke(principal: Principal, token: GrantedToken): boolean {
  if (principal.siteAdmin) return true;
  if (token.kind === "session" || token.kind === "login") {
    const { parentId, userId, adminHash } = principal.lender;
    return token.parentId === parentId && token.userId === userId && token.adminHash === adminHash;
  }
  return token.kind !== "site" && token.grants.some((grant) => may(principal, "owner", grant));
}

function record(actor: Actor, verb: string, token: GrantedToken): Sql {
  const { id, kind, description, grants, modules, expiresAt } = token;
  return audit(actor, {
    organization: kind === "site" ? null : (grants[0]?.organization ?? null),
    action: `token.${verb}`,
    target: id,
    details: { kind, description, grants, modules, expiresAt },
  });
}
