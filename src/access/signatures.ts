import { createHmac, timingSafeEqual } from "node:crypto";
import type { Env } from "../store/env.ts";
import { keysFor } from "./keys.ts";

/** Signs claims into text that is safe in a path or a cookie. Anyone who holds it can read them. */
export function seal(env: Env, purpose: string, claims: unknown, expiresAt: number): string {
  const payload = Buffer.from(JSON.stringify([expiresAt, claims])).toString("base64url");
  return `${payload}.${sign(keysFor(env, purpose)[0], payload)}`;
}

/** The claims, if this registry sealed them for this purpose and their time is not up. */
export function unseal<T>(env: Env, purpose: string, sealed: string): T | undefined {
  const dot = sealed.indexOf(".");
  const payload = sealed.slice(0, dot);
  const given = Buffer.from(sealed.slice(dot + 1));
  const genuine = keysFor(env, purpose).some((key) => {
    const expected = Buffer.from(sign(key, payload));
    return expected.length === given.length && timingSafeEqual(expected, given);
  });
  if (!genuine) return undefined;
  const [expiresAt, claims]: [number, T] = JSON.parse(Buffer.from(payload, "base64url").toString());
  return Date.now() < expiresAt ? claims : undefined;
}

function sign(key: Buffer, payload: string): string {
  return createHmac("sha256", key).update(payload).digest("base64url");
}
