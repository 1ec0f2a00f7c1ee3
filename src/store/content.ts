import { LRUCache } from "lru-cache";
import type { ArchiveSource, ModuleFile } from "../archive/types.ts";
import { newId } from "../core/ids.ts";
import { logFailure } from "../core/log.ts";
import type { ModuleInterface } from "../inspect/types.ts";
import type { Env } from "./env.ts";
import { contentKeys } from "./object-keys.ts";
import { deleteObjects, getObject, objectSource, putStream } from "./objects.ts";
import type { VersionContent } from "./versions.ts";

// A version's interface and file list live in R2 beside its archive: they can outgrow a D1 row,
// and together they would soon outgrow a D1 database.

type StoredContent = Pick<VersionContent, "contentId" | "archiveSha256" | "archiveSize">;

export async function saveContent(
  env: Env,
  archive: AsyncIterable<Uint8Array>,
  module: ModuleInterface,
  files: readonly ModuleFile[],
): Promise<StoredContent> {
  const contentId = newId("c");
  const keys = contentKeys(contentId);
  const writes = [
    putStream(env.BUCKET, keys.archive, archive),
    env.BUCKET.put(keys.interface, JSON.stringify(module)),
    env.BUCKET.put(keys.files, JSON.stringify(files)),
  ] as const;
  try {
    const [{ sha256, size }] = await Promise.all(writes);
    return { contentId, archiveSha256: sha256, archiveSize: size };
  } catch (error) {
    await Promise.allSettled(writes);
    await discardContent(env, [contentId]);
    throw error;
  }
}

export function deleteContent(env: Env, contentIds: readonly string[]): Promise<void> {
  const keys = contentIds.flatMap((id) => Object.values(contentKeys(id)));
  return deleteObjects(env.BUCKET, keys);
}

/** Never fails: the sweep removes what is left over. */
export async function discardContent(env: Env, contentIds: readonly string[]): Promise<void> {
  await deleteContent(env, contentIds).catch((error) => logFailure("content.left", error));
}

// Content never changes, so these need no expiry.
const documents = new LRUCache<string, string>({
  maxSize: 8 * 1024 * 1024,
  maxEntrySize: 4 * 1024 * 1024,
  sizeCalculation: (text) => 2 * text.length,
});

async function loadDocument<T>(env: Env, key: string): Promise<T> {
  let text = documents.get(key);
  if (text === undefined) {
    text = await (await getObject(env.BUCKET, key)).text();
    documents.set(key, text);
  }
  return JSON.parse(text);
}

export function loadInterface(env: Env, { contentId }: StoredContent): Promise<ModuleInterface> {
  return loadDocument(env, contentKeys(contentId).interface);
}

export function loadFileList(env: Env, { contentId }: StoredContent): Promise<ModuleFile[]> {
  return loadDocument(env, contentKeys(contentId).files);
}

export function archiveSource(env: Env, { contentId, archiveSize }: StoredContent): ArchiveSource {
  return objectSource(env.BUCKET, contentKeys(contentId).archive, archiveSize);
}
