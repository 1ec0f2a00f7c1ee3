import { createHash } from "node:crypto";
import { CONTENT_FILES, type ContentFile } from "../../core/backup-format.ts";
import { RegistryError } from "../../core/errors.ts";
import type { Env } from "../env.ts";
import { contentKeys } from "../object-keys.ts";
import { putStream } from "../objects.ts";

const PARTS = {
  "archive.tar.gz": "archive",
  "interface.json": "interface",
  "files.json": "files",
} as const;

export function openContentFile(
  env: Env,
  id: string,
  file: ContentFile,
): Promise<R2ObjectBody | null> {
  return env.BUCKET.get(keyOf(id, file));
}

export async function findContentFiles(env: Env, id: string): Promise<ContentFile[]> {
  const found = await Promise.all(CONTENT_FILES.map((file) => env.BUCKET.head(keyOf(id, file))));
  return CONTENT_FILES.filter((_, index) => found[index]);
}

/** Stores nothing unless the bytes match `sha256`, and never replaces what is there. */
export async function restoreContentFile(
  env: Env,
  { id, file, sha256 }: { id: string; file: ContentFile; sha256: string },
  body: AsyncIterable<Uint8Array>,
): Promise<void> {
  async function* checked(): AsyncGenerator<Uint8Array> {
    const hash = createHash("sha256");
    for await (const chunk of body) {
      hash.update(chunk);
      yield chunk;
    }
    if (hash.digest("hex") !== sha256) {
      throw new RegistryError(422, `${id}/${file} does not match its checksum.`);
    }
  }
  const key = keyOf(id, file);
  if (await env.BUCKET.head(key)) for await (const _ of checked());
  else await putStream(env.BUCKET, key, checked());
}

function keyOf(id: string, file: ContentFile): string {
  return contentKeys(id)[PARTS[file]];
}
