import {
  createRemoteJWKSet,
  customFetch,
  type JWKSCacheInput,
  type JWTVerifyGetKey,
  jwksCache,
} from "jose";
import * as oauth from "oauth4webapi";
import { messageOf, RegistryError } from "../../core/errors.ts";
import { logFailure } from "../../core/log.ts";
import { MINUTE, SECOND } from "../../core/time.ts";

const KEPT_FOR = 10 * MINUTE;
const PATIENCE = 10 * SECOND;
const LOOPBACK = /^(localhost|127\.0\.0\.1|\[::1\])$/;

/** How far an issuer's clock may be from ours, in seconds. */
export const CLOCK_TOLERANCE = 60;

/** An OpenID Connect issuer that the operator allows. Nothing here checks that they do. */
export interface Issuer {
  server: oauth.AuthorizationServer;
  keys: JWTVerifyGetKey;
  /** For each call that oauth4webapi makes to it. */
  requestOptions: { [oauth.customFetch]: Ask; [oauth.allowInsecureRequests]: boolean };
}

type Ask = (url: string, options: { method: string; body?: unknown }) => Promise<Response>;

// Plain data only: in Workers, a promise or a stream must not pass from one request to another.
const known = new Map<
  string,
  { server: oauth.AuthorizationServer; keys: JWKSCacheInput; readAt: number }
>();

export async function openIssuer(address: string): Promise<Issuer> {
  const url = URL.parse(address);
  if (!url || !isSecure(url)) {
    throw new RegistryError(503, `The identity provider ${address} must be an https URL.`);
  }
  const ask = askerFor(url);
  const requestOptions = {
    [oauth.customFetch]: ask,
    [oauth.allowInsecureRequests]: url.protocol === "http:",
  };
  let entry = known.get(address);
  if (!entry || Date.now() - entry.readAt > KEPT_FOR) {
    const response = await oauth.discoveryRequest(url, requestOptions);
    const server = await oauth.processDiscoveryResponse(url, response).catch((error) => {
      throw issuerFailure(address, "has no OpenID configuration for this issuer", error);
    });
    entry = { server, keys: {}, readAt: Date.now() };
    known.set(address, entry);
  }
  const keysUrl = URL.parse(entry.server.jwks_uri ?? "");
  if (!keysUrl) throw issuerFailure(address, "publishes no signing keys", "no jwks_uri");
  const keys = createRemoteJWKSet(keysUrl, {
    [jwksCache]: entry.keys,
    [customFetch]: ask,
    cacheMaxAge: KEPT_FOR,
  });
  return { server: entry.server, keys, requestOptions };
}

/** A fault of the issuer's. The cause goes to the log, where the operator can act on it. */
export function issuerFailure(address: string, problem: string, cause: unknown): RegistryError {
  logFailure("issuer.failed", messageOf(cause), { issuer: address });
  return new RegistryError(502, `The identity provider ${address} ${problem}.`);
}

/** Follows no redirect, and uses plain HTTP only when the issuer itself is on loopback. */
function askerFor(issuer: URL): Ask {
  const address = issuer.href.replace(/\/$/, "");
  return async (url, options) => {
    const target = new URL(url);
    if (target.protocol !== "https:" && !(issuer.protocol === "http:" && isSecure(target))) {
      throw issuerFailure(address, "names an endpoint that is not https", target.origin);
    }
    const signal = AbortSignal.timeout(PATIENCE);
    const response = await fetch(url, {
      ...(options as RequestInit),
      redirect: "manual",
      signal,
    }).catch((error) => {
      throw issuerFailure(address, "could not be reached", error);
    });
    if (response.status < 500) return response;
    await response.body?.cancel();
    throw issuerFailure(address, `answered ${response.status}`, target.pathname);
  };
}

function isSecure({ protocol, hostname }: URL): boolean {
  return protocol === "https:" || (protocol === "http:" && LOOPBACK.test(hostname));
}
