import { inBlocks, toStream } from "./streams.ts";
import type { ArchiveSource } from "./types.ts";

export function bufferSource(bytes: Uint8Array): ArchiveSource {
  return {
    size: bytes.length,
    stream: async () => toStream(inBlocks([bytes])),
    read: async (offset, length) => bytes.subarray(offset, offset + length),
  };
}

// A source that delivers less than it holds has failed. That must not pass for a truncated
// archive, which is never tried again.
function shortRead(delivered: number, expected: number): Error {
  return new Error(`The archive's storage delivered ${delivered} of ${expected} bytes.`);
}

export async function* readWhole(source: ArchiveSource): AsyncGenerator<Uint8Array> {
  let delivered = 0;
  for await (const block of inBlocks(await source.stream())) {
    delivered += block.length;
    yield block;
  }
  if (delivered < source.size) throw shortRead(delivered, source.size);
}

/** Never asks the source for an empty range or for bytes past its end, which R2 rejects. */
export async function readRange(
  source: ArchiveSource,
  offset: number,
  length: number,
): Promise<Uint8Array> {
  const expected = Math.min(length, source.size - offset);
  if (offset < 0 || expected <= 0) return new Uint8Array();
  const bytes = await source.read(offset, expected);
  if (bytes.length < expected) throw shortRead(bytes.length, expected);
  return bytes;
}
