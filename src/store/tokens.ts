import type { Actor, Provenance, Role } from "../core/actor.ts";
import type { Database } from "./database.ts";
import { type Sql, sql } from "./sql.ts";
import { table } from "./table.ts";

export interface Token {
  id: string;
  hash: string;
  kind: "organization" | "site" | "ci" | "session" | "login";
  description: string | null;
  /** A glob on module names. */
  modules: string | null;
  readsAll: boolean;
  parentId: string | null;
  userId: string | null;
  adminHash: string | null;
  provenance: Provenance | null;
  createdBy: Actor;
  createdAt: string;
  expiresAt: string | null;
}

export interface Grant {
  organization: string;
  role: Role;
}

export interface GrantedToken extends Token {
  grants: Grant[];
}

export const tokens = table<Token & { grants?: Grant[] }>("tokens", {
  booleans: ["readsAll"],
  json: ["provenance", "createdBy", "grants"],
});

async function selectTokens(db: Database, where: Sql): Promise<GrantedToken[]> {
  const found = await db.all(
    sql`SELECT *, (
        SELECT json_group_array(json_object('organization', organization, 'role', role))
        FROM token_grants WHERE token_id = tokens.id
      ) AS grants
      FROM tokens WHERE ${where} ORDER BY created_at, id`,
    tokens,
  );
  return found.map((token) => ({ ...token, grants: token.grants ?? [] }));
}

export async function findToken(db: Database, id: string): Promise<GrantedToken | undefined> {
  return (await selectTokens(db, sql`id = ${id}`))[0];
}

export function findOrganizationTokens(db: Database, name: string): Promise<GrantedToken[]> {
  const granted = sql`SELECT token_id FROM token_grants WHERE organization = ${name}`;
  return selectTokens(db, sql`+kind = 'organization' AND id IN (${granted})`);
}

export function findSiteTokens(db: Database): Promise<GrantedToken[]> {
  return selectTokens(db, sql`kind = 'site'`);
}

/** The `terraform login` tokens that borrow their rights from one person or token. */
export function findLoginTokens(
  db: Database,
  { parentId, userId, adminHash }: Pick<Token, "parentId" | "userId" | "adminHash">,
): Promise<GrantedToken[]> {
  const lender = sql`parent_id = ${parentId} OR user_id = ${userId} OR admin_hash = ${adminHash}`;
  return selectTokens(db, sql`kind = 'login' AND (${lender})`);
}

/** A presented token, and the one it borrows its rights from, if any. One round trip. */
export async function findTokenByHash(
  db: Database,
  hash: string,
): Promise<{ token: GrantedToken; parent: GrantedToken | undefined } | undefined> {
  const [[token], [parent]] = await Promise.all([
    selectTokens(db, sql`hash = ${hash}`),
    selectTokens(db, sql`id = (SELECT parent_id FROM tokens WHERE hash = ${hash})`),
  ]);
  return token && { token, parent };
}

export function insertToken({ grants, ...token }: GrantedToken): Sql[] {
  return [
    tokens.insert(token),
    sql`INSERT INTO token_grants (token_id, organization, role)
      SELECT ${token.id}, value ->> 'organization', value ->> 'role'
      FROM json_each(${JSON.stringify(grants)})`,
  ];
}

export function deleteTokenRow(id: string): Sql {
  return sql`DELETE FROM tokens WHERE id = ${id}`;
}

/** Tokens that people made stay listed after they expire; the short-lived kinds do not. */
export function deleteExpiredTokens(now: string): Sql {
  return sql`DELETE FROM tokens WHERE kind IN ('ci', 'session', 'login') AND expires_at < ${now}`;
}
