import { createHash, randomInt } from "node:crypto";

const ALPHABET = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz";

export function randomText(length: number): string {
  return Array.from({ length }, () => ALPHABET[randomInt(ALPHABET.length)]).join("");
}

/** An id in Terraform Cloud's style, such as mod-fZ17uHu09ZCpAKZJ. */
export function newId(prefix: string): string {
  return `${prefix}-${randomText(16)}`;
}

export function sha256Hex(data: string | Uint8Array): string {
  return createHash("sha256").update(data).digest("hex");
}

export type Chunks = AsyncIterable<Uint8Array | string> | Iterable<Uint8Array | string>;

export async function sha256OfChunks(chunks: Chunks): Promise<string> {
  const hash = createHash("sha256");
  for await (const chunk of chunks) hash.update(chunk);
  return hash.digest("hex");
}
