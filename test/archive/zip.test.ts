import { describe, expect, it } from "vitest";
import { zip } from "../support/archives.ts";
import { MAIN, MB, noise, open, pathsOf, refusalOf, textsOf } from "./support.ts";

const FIELDS = { method: 10, size: 24, offset: 42 };

/** Changes a field of the last entry in the zip's directory. */
async function patched(bytes: Promise<Uint8Array>, field: keyof typeof FIELDS, value: number) {
  const copy = Buffer.from(await bytes);
  const at = copy.lastIndexOf("PK\x01\x02") + FIELDS[field];
  copy.writeUIntLE(value, at, field === "method" ? 2 : 4);
  return copy;
}

describe("a zip", () => {
  const files = { "main.tf": MAIN, empty: "", "large.txt": "abc".repeat(MB) };

  it.each([{ level: 0 }, { zip64: true }, { dataDescriptor: false }, { dataDescriptor: true }])(
    "is read when written with %j",
    async (options) => {
      expect(await textsOf(await open(zip(files, options)))).toEqual(files);
    },
  );

  it("from Windows has its backslashes turned into folders", async () => {
    const names = { "vpc\\main.tf": MAIN, "vpc\\modules\\": "", "vpc\\modules\\a\\main.tf": MAIN };
    const archive = await open(zip(names, { msDosCompatible: true }));
    expect(pathsOf(archive)).toEqual(["main.tf", "modules/a/main.tf"]);
    expect(archive.files.some((file) => file.executable)).toBe(false);
  });

  it.each([
    ["code page 437", Buffer.from("caf\x82.tf", "latin1")],
    ["UTF-8 that is not flagged", Buffer.from("café.tf")],
  ])("may have names in %s", async (_, name) => {
    const options = { useUnicodeFileNames: false, encodeText: () => new Uint8Array(name) };
    expect(pathsOf(await open(zip({ placeholder: MAIN }, options)))).toEqual(["café.tf"]);
  });
});

describe("a zip is refused", () => {
  it.each([true, false])("when encrypted (ZipCrypto: %s)", async (zipCrypto) => {
    const bytes = zip({ "main.tf": MAIN }, { password: "example", zipCrypto });
    expect(await refusalOf(bytes)).toContain('"main.tf" is encrypted');
  });

  it("when it uses another compression, which is named", async () => {
    const bytes = patched(zip({ "main.tf": MAIN }), "method", 9);
    expect(await refusalOf(bytes)).toContain('"main.tf" is compressed with Deflate64');
  });

  it("when truncated", async () => {
    expect(await refusalOf((await zip({ "main.tf": MAIN })).subarray(0, -30))).toContain(
      "truncated",
    );
  });

  it.each([
    [1000, 0],
    [1000, 6],
    [2 * MB, 6],
  ])("when an entry of %i bytes at level %i is damaged", async (size, level) => {
    const bytes = (await zip({ "data.bin": noise(size) }, { level })).fill(7, 500, 510);
    expect(await refusalOf(bytes)).toContain('the data of "data.bin" is damaged');
  });

  it.each([10, 2 * MB])("when an entry holds more than the %i bytes it states", async (size) => {
    const bytes = patched(zip({ "zeros.bin": new Uint8Array(8 * MB) }), "size", size);
    expect(await refusalOf(bytes)).toMatch(/corrupt.*"zeros.bin"/);
  });

  it("when entries share their data", async () => {
    const bytes = patched(zip({ a: MAIN, b: MAIN }), "offset", 0);
    expect(await refusalOf(bytes)).toContain('"b" overlaps another entry');
  });

  it("when an entry states more than the limit", async () => {
    const bytes = patched(zip({ a: MAIN }), "size", 501 * MB);
    expect(await refusalOf(bytes)).toContain("limit of 500 MB");
  });
});
