import { gunzipSync, gzipSync } from "node:zlib";
import { Uint8ArrayReader, Uint8ArrayWriter, ZipWriter } from "@zip.js/zip.js";
import { packTar, type TarHeader, unpackTar } from "modern-tar";

type Content = string | Uint8Array;
type Described = Partial<Omit<TarHeader, "name" | "size">> & { content?: Content };

/** By path; as a list of pairs when a path repeats. A path that ends in a slash is a folder. */
export type ArchiveFiles = Record<string, Content | Described> | [string, Content | Described][];

export const symlink = (linkname: string): Described => ({ type: "symlink", linkname });
export const hardlink = (linkname: string): Described => ({ type: "link", linkname });
export const withMode = (mode: number, content: Content = ""): Described => ({ mode, content });

/** The same files inside a folder. */
export function inFolder<T>(folder: string, files: Record<string, T>) {
  return Object.fromEntries(
    Object.entries(files).map(([path, file]) => [`${folder}/${path}`, file]),
  );
}

function entriesOf(files: ArchiveFiles) {
  return (Array.isArray(files) ? files : Object.entries(files)).map(([name, file]) => {
    const plain = typeof file === "string" || file instanceof Uint8Array;
    const { content = "", ...described }: Described = plain ? { content: file } : file;
    const body = typeof content === "string" ? new TextEncoder().encode(content) : content;
    const type = name.endsWith("/") ? "directory" : "file";
    const mtime = new Date("2024-01-01T00:00:00Z");
    const header: TarHeader = { name, type, size: body.length, mtime, ...described };
    return { header, body };
  });
}

export function tar(files: ArchiveFiles): Promise<Uint8Array> {
  return packTar(entriesOf(files));
}

export async function tarGz(files: ArchiveFiles): Promise<Uint8Array> {
  return new Uint8Array(gzipSync(await tar(files)));
}

/** `options` are zip.js's, such as `password`, `level` or `msDosCompatible`. */
export async function zip(files: ArchiveFiles, options = {}): Promise<Uint8Array> {
  const writer = new ZipWriter(new Uint8ArrayWriter(), { useWebWorkers: false, ...options });
  for (const { header, body } of entriesOf(files)) {
    const link = header.type === "symlink";
    const directory = header.type === "directory";
    const data = link ? new TextEncoder().encode(header.linkname) : body;
    await writer.add(header.name, directory ? undefined : new Uint8ArrayReader(data), {
      directory,
      lastModDate: header.mtime,
      unixMode: link ? 0o120777 : header.mode,
    });
  }
  return writer.close();
}

/** Every entry of a tar.gz, read by a library that the product does not read with. */
export function unpackEntries(bytes: Uint8Array | ArrayBuffer) {
  return unpackTar(gunzipSync(bytes), { strict: true });
}

/** The text of each file in a tar.gz, by path. */
export async function unpack(bytes: Uint8Array | ArrayBuffer): Promise<Record<string, string>> {
  const files = (await unpackEntries(bytes)).filter(({ header }) => header.type !== "directory");
  return Object.fromEntries(
    files.map(({ header, data = [] }) => [
      header.name.replace(/^\.\//, ""),
      Buffer.from(data).toString(),
    ]),
  );
}
