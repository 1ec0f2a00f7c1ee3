import { RegistryError } from "../core/errors.ts";
import { logFailure } from "../core/log.ts";
import type { Principal, Visit } from "./call.ts";

const LIMITED = {
  WRITE_LIMIT: "changes",
  SEARCH_LIMIT: "searches",
  FILE_LIMIT: "requests for single files",
  SIGN_IN_LIMIT: "failed sign-ins",
} as const;

/** Counts one request against a limit, by token or else by address, and throws 429 beyond it. */
export async function throttle(
  { env, request }: Visit,
  limit: keyof typeof LIMITED,
  principal?: Pick<Principal, "actor">,
): Promise<void> {
  const key = principal
    ? (principal.actor.tokenId ?? "admin")
    : (request.headers.get("CF-Connecting-IP") ?? "unknown address");
  const { success } = await env[limit].limit({ key }).catch((error) => {
    // The limits guard against abuse; their own failure must not take the registry down.
    logFailure("rate-limit.unavailable", error);
    return { success: true };
  });
  if (!success) {
    throw new RegistryError(429, `Too many ${LIMITED[limit]}. Wait a moment and try again.`);
  }
}
