import { createHash } from "node:crypto";
import type { ArchiveSource } from "../archive/types.ts";

/** R2's smallest part. All parts but the last must be the same size. */
const PART_BYTES = 5 * 1024 * 1024;
const KEYS_PER_DELETE = 1000;

export interface StoredObject {
  size: number;
  sha256: string;
}

/** Streams bytes of any length into R2, holding at most one part in memory. */
export async function putStream(
  bucket: R2Bucket,
  key: string,
  chunks: AsyncIterable<Uint8Array>,
): Promise<StoredObject> {
  const hash = createHash("sha256");
  const parts: R2UploadedPart[] = [];
  let multipart: R2MultipartUpload | undefined;
  let held: Uint8Array[] = [];
  let size = 0;
  try {
    for await (const chunk of chunks) {
      hash.update(chunk);
      held.push(chunk);
      size += chunk.byteLength;
      while (size - parts.length * PART_BYTES > PART_BYTES) {
        const bytes = Buffer.concat(held);
        held = [new Uint8Array(bytes.subarray(PART_BYTES))];
        multipart ??= await bucket.createMultipartUpload(key);
        parts.push(await multipart.uploadPart(parts.length + 1, bytes.subarray(0, PART_BYTES)));
      }
    }
    const rest = Buffer.concat(held);
    if (multipart) {
      await multipart.complete([...parts, await multipart.uploadPart(parts.length + 1, rest)]);
    } else {
      await bucket.put(key, rest);
    }
  } catch (error) {
    // If this fails too, R2 drops the parts by itself after a week.
    await multipart?.abort().catch(() => {});
    throw error;
  }
  return { size, sha256: hash.digest("hex") };
}

async function getObject(bucket: R2Bucket, key: string, range?: R2Range): Promise<R2ObjectBody> {
  const object = await bucket.get(key, { range });
  if (!object) throw new Error(`${key} is missing from the bucket.`);
  return object;
}

export function objectSource(bucket: R2Bucket, key: string, size: number): ArchiveSource {
  return {
    size,
    stream: async () => (await getObject(bucket, key)).body,
    read: async (offset, length) => (await getObject(bucket, key, { offset, length })).bytes(),
  };
}

export async function deleteObjects(bucket: R2Bucket, keys: readonly string[]): Promise<void> {
  for (let start = 0; start < keys.length; start += KEYS_PER_DELETE) {
    await bucket.delete(keys.slice(start, start + KEYS_PER_DELETE));
  }
}
