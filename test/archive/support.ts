import { createCipheriv } from "node:crypto";
import { buffer } from "node:stream/consumers";
import { expect } from "vitest";
import { openModuleArchive } from "../../src/archive/open.ts";
import { bufferSource } from "../../src/archive/source.ts";
import type { ArchiveLayout, ModuleArchive } from "../../src/archive/types.ts";
import { ModuleRefusal } from "../../src/core/errors.ts";

export const MB = 1024 * 1024;
export const MAIN = 'output "id" { value = "main" }\n';

type Bytes = Uint8Array | Promise<Uint8Array>;

export async function open(bytes: Bytes, layout?: ArchiveLayout) {
  return openModuleArchive(bufferSource(await bytes), layout);
}

export async function refusalOf(bytes: Bytes, layout?: ArchiveLayout) {
  const error = await open(bytes, layout).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(ModuleRefusal);
  return error.message;
}

export function pathsOf(archive: ModuleArchive) {
  return archive.files.map(({ path }) => path);
}

export async function textsOf(archive: ModuleArchive) {
  const texts: Record<string, string> = {};
  for await (const { file, bytes } of archive.read(() => true)) {
    texts[file.path] = Buffer.from(bytes).toString();
  }
  return texts;
}

export function packed(archive: ModuleArchive) {
  return buffer(archive.pack());
}

/** Bytes that do not compress, the same for the same seed. */
export function noise(size: number, seed = 0) {
  return createCipheriv("aes-128-ctr", Buffer.alloc(16, seed), Buffer.alloc(16)).update(
    Buffer.alloc(size),
  );
}

/** Overwrites a field of the tar header at `start`, and puts its checksum right. */
export function patchHeader(tar: Uint8Array, start: number, offset: number, text: string) {
  const bytes = Buffer.from(tar);
  const header = bytes.subarray(start, start + 512);
  header.write(text, offset, "latin1");
  header.fill(" ", 148, 156);
  const sum = header.reduce((total, byte) => total + byte, 0);
  header.write(`${sum.toString(8).padStart(6, "0")}\0`, 148);
  return bytes;
}

export function numbered<T>(count: number, entry: (index: number) => [string, T]) {
  return Object.fromEntries(Array.from({ length: count }, (_, index) => entry(index)));
}
