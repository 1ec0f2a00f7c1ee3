import { HOUR, timestamp } from "../core/time.ts";
import type { Runtime } from "../store/runtime.ts";
import type { Call, Principal } from "./call.ts";
import { issueToken, revokeToken } from "./tokens.ts";

export const SESSION_LIFETIME = 12 * HOUR;

/** A secret for the browser's cookie, so that the cookie never holds the token that signed in. */
export async function startSession(
  runtime: Runtime,
  { actor, lender }: Pick<Principal, "actor" | "lender">,
): Promise<string> {
  const expiresAt = timestamp(SESSION_LIFETIME);
  const { secret } = await issueToken(runtime, actor, { kind: "session", ...lender, expiresAt });
  return secret;
}

export async function endSession(call: Call): Promise<void> {
  const { kind, actor } = call.principal;
  if (kind === "session" && actor.tokenId !== null) await revokeToken(call, actor.tokenId);
}
