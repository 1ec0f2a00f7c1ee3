import { createHash } from "node:crypto";
import { createReadStream } from "node:fs";
import { rename, rm, writeFile } from "node:fs/promises";
import { type Chunks, sha256OfChunks } from "../../core/ids.ts";

/** An export holds private code and token hashes. */
export const OWNER_ONLY = { recursive: true, mode: 0o700 } as const;

/** Undefined when there is no such file. */
export function sha256OfFile(path: string): Promise<string | undefined> {
  return ifPresent(sha256OfChunks(createReadStream(path)));
}

/** Writes a file whole or not at all, and gives its SHA-256. `check` may refuse it by throwing. */
export async function saveFile(
  path: string,
  chunks: Chunks,
  check?: (sha256: string) => void,
): Promise<string> {
  const hash = createHash("sha256");
  async function* hashed(): AsyncGenerator<Uint8Array | string> {
    for await (const chunk of chunks) {
      hash.update(chunk);
      yield chunk;
    }
  }
  const partial = `${path}.partial`;
  try {
    await writeFile(partial, hashed(), { mode: 0o600, flush: true });
    const sha256 = hash.digest("hex");
    check?.(sha256);
    await rename(partial, path);
    return sha256;
  } finally {
    await rm(partial, { force: true });
  }
}

export async function ifPresent<T>(reading: Promise<T>): Promise<T | undefined> {
  try {
    return await reading;
  } catch (error) {
    if (/^(ENOENT|ENOTDIR)$/.test((error as NodeJS.ErrnoException).code ?? "")) return undefined;
    throw error;
  }
}
