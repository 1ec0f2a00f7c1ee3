import { Buffer } from "node:buffer";
import { createHash, createHmac, timingSafeEqual } from "node:crypto";
import * as z from "zod";

/** A request that claims to be a host's webhook. */
export interface Delivery {
  headers: Headers;
  body: Uint8Array;
}

export const tagRef = z.string().startsWith("refs/tags/");

export function hasHeader({ headers }: Delivery, name: string, secretValue: string): boolean {
  const digest = (text: string): Uint8Array => createHash("sha256").update(text).digest();
  return timingSafeEqual(digest(headers.get(name) ?? ""), digest(secretValue));
}

export function signatureOf({ body }: Delivery, secret: string): string {
  return createHmac("sha256", secret).update(body).digest("hex");
}

export function basicAuthorization(userAndPassword: string): string {
  return `Basic ${Buffer.from(userAndPassword).toString("base64")}`;
}

export function payloadMatches({ body }: Delivery, schema: z.ZodType): boolean {
  try {
    return schema.safeParse(JSON.parse(new TextDecoder().decode(body))).success;
  } catch {
    return false;
  }
}

/** A list in which at least one item matches. */
export function listWith(item: z.ZodType): z.ZodType {
  return z.array(z.unknown()).refine((list) => list.some((each) => item.safeParse(each).success));
}
