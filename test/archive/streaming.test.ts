import { createHash } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, it, vi } from "vitest";
import { openModuleArchive } from "../../src/archive/open.ts";
import { ModuleRefusal } from "../../src/core/errors.ts";
import { symlink, tar, tarGz, unpackEntries, zip } from "../support/archives.ts";
import { MAIN, MB, noise, numbered, packed, textsOf } from "./support.ts";

/** A source that counts what is asked of it, and calls `beforeChunk` as it streams. */
function watched(bytes: Uint8Array, beforeChunk = (_offset: number): unknown => true) {
  const seen = { reads: 0, streams: 0, open: 0, streamed: 0 };
  async function* chunks() {
    seen.open++;
    try {
      for (let offset = 0; offset < bytes.length && beforeChunk(offset); offset += 50_000) {
        seen.streamed += 50_000;
        yield bytes.subarray(offset, offset + 50_000);
      }
    } finally {
      seen.open--;
    }
  }
  const stream = async () => {
    seen.streams++;
    return ReadableStream.from(chunks());
  };
  const read = async (offset: number, length: number) => {
    seen.reads++;
    return bytes.subarray(offset, offset + length);
  };
  return { size: bytes.length, stream, read, seen };
}

const sha256 = (bytes: Uint8Array) => createHash("sha256").update(bytes).digest("hex");

describe.each([tar, tarGz, zip])("the source (%o)", (make) => {
  const medium = make({ "main.tf": MAIN, data: noise(3 * MB) });

  it("of a usual module is read once", async () => {
    const source = watched(await make({ "main.tf": MAIN, "link.tf": symlink("main.tf") }));
    const archive = await openModuleArchive(source);
    await textsOf(archive);
    await packed(archive);
    expect(source.seen).toMatchObject({ reads: 1, streams: 0 });
  });

  it("takes a few requests, however many files it holds", async () => {
    const source = watched(await make(numbered(200, (n) => [`${n}`, noise(15_000, n)])));
    await packed(await openModuleArchive(source));
    expect(source.seen.streams).toBe(1);
    expect(source.seen.reads).toBeLessThan(8);
  });

  it("fails with its own error, from any request", async () => {
    const outage = new Error("unexpected end of connection");
    const fail = () => Promise.reject(outage);
    const source = watched(await medium);
    const midway = watched(await medium, (offset) => {
      if (offset > MB) throw outage;
      return true;
    });
    for (const broken of [{ ...source, read: fail }, { ...source, stream: fail }, midway]) {
      await expect(openModuleArchive(broken)).rejects.toBe(outage);
    }
  });

  it("is at fault, and not the archive, when it stops early", async () => {
    const source = watched(await medium, (offset) => offset < MB);
    await expect(openModuleArchive(source)).rejects.toThrow("storage delivered");
  });

  it("is let go of after a refusal", async () => {
    const source = watched(await make({ "../a": "", data: noise(3 * MB) }));
    await expect(openModuleArchive(source)).rejects.toThrow(ModuleRefusal);
    await vi.waitFor(() => expect(source.seen.open).toBe(0));
    expect(source.seen.streamed).toBeLessThan(MB);
  });
});

it("fails with the source's own error when a zip's directory cannot be read", async () => {
  const outage = new Error("storage is down");
  const source = watched(await zip({ data: noise(3 * MB) }, { level: 0 }));
  const read = (at: number, length: number) =>
    at === 0 ? source.read(at, length) : Promise.reject(outage);
  await expect(openModuleArchive({ ...source, read })).rejects.toBe(outage);
});

describe("files too large to keep in memory", () => {
  it.each([tarGz, zip])("are read and copied in further passes (%o)", async (make) => {
    const [first, second, large] = [6, 5, 9].map((size) => Buffer.alloc(size * MB, size));
    const links = { "second-copy": symlink("second"), "large-copy": symlink("large") };
    const archive = await openModuleArchive(
      watched(await make({ first, second, large, ...links })),
    );
    const expected = Object.entries({
      first,
      second,
      large,
      "second-copy": second,
      "large-copy": large,
    })
      .map(([path, bytes]) => `${path} ${sha256(bytes)}`)
      .sort();
    const read = await Array.fromAsync(archive.read(() => true));
    expect(read.map(({ file, bytes }) => `${file.path} ${sha256(bytes)}`).sort()).toEqual(expected);
    const entries = await unpackEntries(await packed(archive));
    expect(entries.map(({ header, data }) => `${header.name} ${sha256(data)}`).sort()).toEqual(
      expected,
    );
  });

  it("are packed no faster than they are taken, and no further once cancelled", async () => {
    const source = watched(await tar({ data: noise(30 * MB) }));
    const archive = await openModuleArchive(source);
    source.seen.streamed = 0;
    const reader = archive.pack().getReader();
    await reader.read();
    await sleep(300);
    await reader.cancel();
    await vi.waitFor(() => expect(source.seen.open).toBe(0));
    expect(source.seen.streamed).toBeLessThan(12 * MB);
  });

  it("fail the pack with the source's own error", async () => {
    const outage = new Error("storage is down");
    const source = watched(await tar({ data: new Uint8Array(9 * MB) }));
    const archive = await openModuleArchive(source);
    source.stream = () => Promise.reject(outage);
    await expect(packed(archive)).rejects.toBe(outage);
  });
});
