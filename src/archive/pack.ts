import { createGzip } from "node:zlib";
import { createTarPacker, type TarPackController } from "modern-tar";
import { BLOCK_BYTES, inBlocks, through, toStream } from "./streams.ts";

export interface PackEntry {
  /** With forward slashes. A path that ends in one is a folder. */
  path: string;
  size: number;
  executable: boolean;
  body: Uint8Array | ReadableStream<Uint8Array> | AsyncIterable<Uint8Array>;
}

/** Fixed, but not zero: zip cannot store a date before 1980, and modules zip their own files. */
const MODIFIED = new Date("2000-01-01T00:00:00Z");
const GZIP_SYSTEM = { offset: 9, unix: 3 };

/** A tar.gz of the entries in the order given, with nothing in it of the time or the machine. */
export function packFiles(
  entries: AsyncIterable<PackEntry> | Iterable<PackEntry>,
): ReadableStream<Uint8Array> {
  return toStream(gzip(tar(entries)));
}

async function* tar(
  entries: AsyncIterable<PackEntry> | Iterable<PackEntry>,
): AsyncGenerator<Uint8Array> {
  const { readable, controller } = createTarPacker();
  addAll(controller, entries).catch((error: unknown) => controller.error(error));
  yield* readable;
}

async function addAll(
  packer: TarPackController,
  entries: AsyncIterable<PackEntry> | Iterable<PackEntry>,
): Promise<void> {
  for await (const { path, size, executable, body } of entries) {
    const type = path.endsWith("/") ? "directory" : "file";
    const mode = executable || type === "directory" ? 0o755 : 0o644;
    const writer = packer.add({ name: path, type, size, mode, mtime: MODIFIED }).getWriter();
    for await (const chunk of body instanceof Uint8Array ? [body] : body) await writer.write(chunk);
    await writer.close();
  }
  packer.finalize();
}

async function* gzip(bytes: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  let first = true;
  // Even blocks keep the output from depending on how the input was cut.
  for await (const chunk of through(createGzip({ chunkSize: BLOCK_BYTES }), inBlocks(bytes))) {
    if (first) chunk[GZIP_SYSTEM.offset] = GZIP_SYSTEM.unix;
    first = false;
    yield chunk;
  }
}
