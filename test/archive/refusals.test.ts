import { gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { DATA_FOLDER_MARKER } from "../../src/core/data-folder.ts";
import { symlink, tar, tarGz, zip } from "../support/archives.ts";
import { MAIN, noise, open, patchHeader, pathsOf, refusalOf } from "./support.ts";

const FILES = { "main.tf": MAIN, "data.bin": noise(200_000) };

describe("something that is no archive", () => {
  it.each([
    ["", "is empty"],
    [MAIN, "is not an archive"],
    ["\n<!DOCTYPE html><title>Sign in</title>", "is an HTML page"],
    ['{"message":"Not Found"}', "is JSON"],
    ["--abc\r\nContent-Disposition: form-data", "is a multipart form"],
    ["H4sIAAAAAAAA", "is Base64 text"],
    ["\xfd7zXZ\0\0", "is compressed with xz"],
    ["BZh91AY&SY", "is compressed with bzip2"],
    ["\x28\xb5\x2f\xfd\x04", "is compressed with zstd"],
    ["7z\xbc\xaf\x27\x1c\0", "is a 7z archive"],
  ])("is named: %j", async (start, description) => {
    expect(await refusalOf(Buffer.from(start, "latin1"))).toContain(`The upload ${description}`);
  });

  it("is named when it is gzipped", async () => {
    expect(await refusalOf(gzipSync(MAIN))).toContain("no tar inside");
    expect(await refusalOf(gzipSync(await tarGz(FILES)))).toContain("no tar inside");
  });
});

it.each([tar, tarGz, zip])("refuses an archive without files (%o)", async (make) => {
  for (const files of [
    {},
    { "a/": "" },
    { ".git/HEAD": "" },
    { ...FILES, [DATA_FOLDER_MARKER]: "" },
  ]) {
    expect(await refusalOf(make(files))).toBe("The archive holds no files to publish.");
  }
});

describe("a damaged tar", () => {
  it.each([tar, tarGz])("names the entry in which it ends (%o)", async (make) => {
    expect(await refusalOf((await make(FILES)).subarray(0, 100_000))).toBe(
      'The archive is truncated: it ends inside "data.bin".',
    );
  });

  it("is refused when it ends between two entries, where a file may be missing", async () => {
    expect(await refusalOf(gzipSync((await tar(FILES)).subarray(0, 1024)))).toBe(
      'The archive is truncated: it ends after "main.tf".',
    );
  });

  it("is refused when only gzip's trailer is missing or wrong", async () => {
    const bytes = Buffer.from(await tarGz(FILES));
    expect(await refusalOf(bytes.subarray(0, -4))).toContain("truncated");
    expect(await refusalOf(bytes.fill(0, bytes.length - 8, bytes.length - 4))).toContain("corrupt");
  });

  it("names the entry before a damaged header", async () => {
    expect(await refusalOf((await tar(FILES)).fill(65, 1030, 1040))).toBe(
      'The archive is corrupt: the header after "main.tf" is damaged.',
    );
  });

  it("is refused when a second tar follows, whose files would be lost", async () => {
    const joined = Buffer.concat([await tarGz({ "a.tf": "" }), await tarGz({ "b.tf": "" })]);
    expect(await refusalOf(joined)).toContain('more data follows the end marker after "a.tf"');
  });
});

describe.each([tarGz, zip])("paths (%o)", (make) => {
  it.each(["../x.tf", "a/../../x.tf", "/srv/x.tf", "..\\x.tf", "C:/x.tf"])(
    "may not leave the root: %s",
    async (path) => {
      const message = await refusalOf(make({ "main.tf": MAIN, [path]: "" }));
      expect(message).toMatch(/^The path ".*x\.tf" leaves the archive's root\.$/);
    },
  );

  it.each([
    [{ a: "", "a/b": "" }, '"a" both as a file and as a folder'],
    [{ "a/b": "", a: "" }, '"a" both as a file and as a folder'],
    [{ a: symlink("b"), "a/c": "" }, '"a" both as a link and as a folder'],
    [{ ["é".repeat(128)]: "" }, "limit of 255 bytes"],
    [{ [`${"folder/".repeat(150)}a`]: "" }, "limit of 1024 bytes"],
    [{ a: symlink("b/".repeat(600)) }, "limit of 1024 bytes"],
  ])("must be possible on a disk (%#)", async (files, cause) => {
    expect(await refusalOf(make(files))).toContain(cause);
  });
});

it("refuses a tar name that is not UTF-8, unless it is left out anyway", async () => {
  const bytes = await tar({ "name.txt": "", "main.tf": MAIN });
  expect(await refusalOf(patchHeader(bytes, 0, 0, "caf\xe9"))).toContain("is not UTF-8");
  expect(pathsOf(await open(patchHeader(bytes, 0, 0, "._\xe9")))).toEqual(["main.tf"]);
});

it("refuses configuration that is a pipe", async () => {
  expect(await refusalOf(tarGz({ "main.tf": { type: "fifo" } }))).toContain(
    '"main.tf" is a device',
  );
});

it("keeps a name's line breaks out of the message", async () => {
  expect(await refusalOf(tarGz({ "../a\nb": "" }))).toContain('"../a\\nb"');
});
