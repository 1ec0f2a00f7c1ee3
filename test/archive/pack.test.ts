import { buffer } from "node:stream/consumers";
import { afterEach, describe, expect, it, vi } from "vitest";
import { filesSha256 } from "../../src/archive/fingerprint.ts";
import { packFiles } from "../../src/archive/pack.ts";
import { unpack } from "../support/archives.ts";
import { open, pathsOf } from "./support.ts";

const text = Buffer.from(Array.from({ length: 50_000 }, (_, n) => `line ${n * n}\n`).join(""));
const pack = (body: Uint8Array | ReadableStream, path = "a.txt") =>
  buffer(packFiles([{ path, size: text.length, executable: false, body }]));

afterEach(() => vi.useRealTimers());

describe("packing", () => {
  it("gives the same bytes at any time, however the input is cut", async () => {
    const whole = await pack(text);
    vi.setSystemTime(new Date("2040-05-05"));
    const pieces = (text.toString().match(/.{1,999}/gs) ?? []).map((piece) => Buffer.from(piece));
    expect((await pack(ReadableStream.from(pieces))).equals(whole)).toBe(true);
    expect([...whole.subarray(4, 10)]).toEqual([0, 0, 0, 0, 0, 3]);
  });

  it.each(["é/日本語.tf", `${"long/".repeat(25)}a.tf`, "é".repeat(120)])(
    "keeps the name %s",
    async (path) => {
      const bytes = await pack(text, path);
      expect(Object.keys(await unpack(bytes))).toEqual([path]);
      expect(pathsOf(await open(bytes, { topFolder: "keep" }))).toEqual([path]);
    },
  );

  it.each([text.subarray(1), Buffer.concat([text, text])])(
    "fails when a file is not of the stated size (%#)",
    async (body) => {
      await expect(pack(body)).rejects.toThrow("a.txt");
    },
  );
});

describe("the fingerprint", () => {
  const a = { path: "a", executable: false, sha256: "0".repeat(64) };
  const b = { path: "b", executable: true, sha256: "1".repeat(64) };

  it("keeps its form, in any order of files", () => {
    // printf '%s 644 a\0%s 755 b\0' 000…0 111…1 | sha256sum
    const expected = "88a3c0cc7f92fc4c9717b64d9442159f648e87951d25f91ca6665e295e95e616";
    expect([filesSha256([a, b]), filesSha256([b, a])]).toEqual([expected, expected]);
  });

  it.each([{ path: "A" }, { executable: true }, { sha256: b.sha256 }])(
    "changes with %j",
    (change) => {
      expect(filesSha256([{ ...a, ...change }, b])).not.toBe(filesSha256([a, b]));
    },
  );
});
