import { gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { LIMITS } from "../../src/core/limits.ts";
import { hardlink, symlink, tar, tarGz } from "../support/archives.ts";
import { MB, numbered, open, patchHeader, refusalOf } from "./support.ts";

describe("entries", () => {
  const many = (count: number) => tar(numbered(count, (index) => [`${index % 9}/${index}`, ""]));

  it("may reach the limit, and not pass it", async () => {
    expect((await open(many(LIMITS.entries))).files).toHaveLength(LIMITS.entries);
    expect(await refusalOf(many(LIMITS.entries + 1))).toBe(
      'The archive holds more than the limit of 20,000 entries, reached at "2/20000".',
    );
  });

  it("include the folders that paths imply", async () => {
    const deep = numbered(50, (index) => [`${index}/${"a/".repeat(450)}file`, ""]);
    expect(await refusalOf(tar(deep))).toContain("limit of 20,000 entries");
  });

  it("include the copies of links, however they multiply", async () => {
    const doubling = numbered(80, (index) => {
      const level = Math.floor(index / 2);
      return [`${level}/${index % 2}`, symlink(`../${level + 1}`)];
    });
    const message = await refusalOf(tarGz({ ...doubling, "40/": "" }));
    expect(message).toContain("limit of 20,000 entries once its links are copied");
  });
});

describe("long paths", () => {
  const deep = `${"n".repeat(200)}/`.repeat(4);

  it("may not add up to more than the limit", async () => {
    const files = numbered(11_000, (index) => [`${deep}${index}`, ""]);
    expect(await refusalOf(tar(files))).toContain("paths add up to more than the limit of 8 MB");
  });

  it("count again in the copies of links", async () => {
    const files = numbered(110, (index) => [`a/${deep}${index}`, ""]);
    const links = numbered(100, (index) => [`link${index}`, symlink("a")]);
    expect(await refusalOf(tar({ ...files, ...links }))).toContain("limit of 8 MB");
  });
});

describe("unpacked bytes", () => {
  it("are refused from the header, before any is inflated", async () => {
    const size = (LIMITS.unpackedBytes + 1).toString(8).padStart(11, "0");
    expect(await refusalOf(gzipSync(patchHeader(await tar({ huge: "" }), 0, 124, size)))).toBe(
      'The archive unpacks to more than the limit of 500 MB, reached at "huge".',
    );
  });

  it.each([symlink, hardlink])("include the copies of links (%o)", async (link) => {
    const copies = (count: number) =>
      tar({ data: new Uint8Array(MB), ...numbered(count, (index) => [`c${index}`, link("data")]) });
    expect((await open(copies(499))).files).toHaveLength(500);
    expect(await refusalOf(copies(500))).toContain("limit of 500 MB once its links are copied");
  });

  it("include headers that belong to no file", async () => {
    const named = await tar({ name: new Uint8Array(MB) });
    const longName = gzipSync(patchHeader(named, 0, 156, "L").subarray(0, 512 + MB));
    expect(await refusalOf(Buffer.concat(Array(2000).fill(longName)))).toContain("limit of 500 MB");
  });
});
