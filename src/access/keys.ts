import { createHmac } from "node:crypto";
import type { Env } from "../store/env.ts";

const derived = new Map<string, Buffer>();

/** A key for one purpose from the current secret, then one from the previous secret, if set. */
export function keysFor(env: Env, purpose: string): [Buffer, ...Buffer[]] {
  const current = derive(env.MORAINE_SECRET, purpose);
  const previous = env.MORAINE_SECRET_PREVIOUS;
  return previous ? [current, derive(previous, purpose)] : [current];
}

function derive(secret: string, purpose: string): Buffer {
  const name = `${purpose}\n${secret}`;
  let key = derived.get(name);
  if (!key) {
    key = createHmac("sha256", secret).update(`moraine ${purpose}`).digest();
    derived.set(name, key);
  }
  return key;
}
