import { gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { DATA_FOLDER_MARKER } from "../../src/core/data-folder.ts";
import { inFolder, tar, tarGz, unpack, unpackEntries, withMode, zip } from "../support/archives.ts";
import { MAIN, numbered, open, packed, patchHeader, pathsOf, textsOf } from "./support.ts";

const MODULE = { "main.tf": MAIN, "modules/a/main.tf": "# a\n" };

describe("an archive that needs nothing", () => {
  it.each([
    ["plain paths", MODULE],
    ["a ./ prefix and folder entries", { "./": "", "./modules/": "", ...inFolder(".", MODULE) }],
    ["read-only and private files", { ...MODULE, "main.tf": withMode(0o400, MAIN) }],
    ["an empty folder", { ...MODULE, "builds/": "" }],
  ])("is served as it is: %s", async (_, files) => {
    const archive = await open(tarGz(files));
    expect(archive).toMatchObject({ servableAsIs: true, warnings: [] });
    expect(await textsOf(archive)).toEqual(MODULE);
  });

  it("may be several gzip members, followed by padding", async () => {
    const plain = await tar(MODULE);
    const parts = [gzipSync(plain.subarray(0, 700)), gzipSync(plain.subarray(700))];
    const archive = await open(Buffer.concat([...parts, Buffer.alloc(200_000)]));
    expect(await textsOf(archive)).toEqual(MODULE);
  });

  it.each(["modules", "examples"])("may be a lone %s folder", async (name) => {
    const archive = await open(tarGz({ [`${name}/a/main.tf`]: MAIN }));
    expect(pathsOf(archive)).toEqual([`${name}/a/main.tf`]);
    expect(archive.servableAsIs).toBe(true);
  });

  it("keeps names that only resemble litter", async () => {
    const names = [".gitignore", ".github/ci.yml", ".terraform.lock.hcl", "a.tfstate.tf", "a..b"];
    const archive = await open(tarGz(names.map((name) => [name, ""])));
    expect(pathsOf(archive)).toEqual(names.toSorted());
  });
});

describe("an archive that is repaired without a word", () => {
  const litter = {
    "._main.tf": "x",
    ".DS_Store": "x",
    ".git/config": "x",
    ".moraine/secret": "x",
    "registry/secret": "x",
    [`registry/${DATA_FOLDER_MARKER}`]: "",
    "modules/a/.terraform/terraform.tfstate": "x",
    "modules/a/Icon\r": "",
  };

  it.each([
    ["a plain tar", () => tar(MODULE)],
    ["a zip", () => zip(MODULE)],
    ["a wrapper", () => tarGz(inFolder("vpc-1.0", MODULE))],
    ["two wrappers", () => tarGz(inFolder("build/vpc", MODULE))],
    ["litter", () => tarGz({ ...MODULE, ...litter })],
    ["a wrapper beside litter", () => zip({ ...inFolder("vpc", MODULE), "__MACOSX/vpc/._a": "x" })],
    ["a harmless ..", () => tarGz({ "x/../main.tf": MAIN, "modules/a/main.tf": "# a\n" })],
    ["a file nobody can read", () => tarGz({ ...MODULE, "main.tf": withMode(0, MAIN) })],
    ["a folder nobody can enter", () => tarGz({ "modules/": withMode(0o644), ...MODULE })],
    ["a setuid bit", () => tarGz({ ...MODULE, "main.tf": withMode(0o4644, MAIN) })],
    ["the same file twice", () => tarGz([...Object.entries(MODULE), ["./main.tf", MAIN]])],
    [
      "an owner that is no number",
      async () => gzipSync(patchHeader(await tar(MODULE), 0, 108, "x")),
    ],
  ])("gives the clean module: %s", async (_, make) => {
    const clean = await open(tarGz(MODULE));
    const archive = await open(make());
    expect(archive).toMatchObject({ servableAsIs: false, warnings: [] });
    expect(archive.filesSha256).toBe(clean.filesSha256);
    expect(await packed(archive)).toEqual(await packed(clean));
    expect(await unpack(await packed(archive))).toEqual(MODULE);
  });

  it("stops unwrapping at modules/", async () => {
    const archive = await open(tarGz({ "vpc/modules/a/main.tf": MAIN }));
    expect(pathsOf(archive)).toEqual(["modules/a/main.tf"]);
  });

  it.each([tar, zip])("keeps executable bits and empty folders (%o)", async (make) => {
    const files = { "main.tf": withMode(0o600), "run.sh": withMode(0o700), "builds/": "" };
    const entries = await unpackEntries(await packed(await open(make(inFolder("vpc", files)))));
    expect(entries.map(({ header }) => [header.name, header.mode])).toEqual([
      ["main.tf", 0o644],
      ["run.sh", 0o755],
      ["builds/", 0o755],
    ]);
  });
});

describe("warnings", () => {
  it.each([
    "terraform.tfstate",
    "terraform.tfstate.backup",
    "terraform.tfstate.1700000000.backup",
    "terraform.tfstate.d/prod/terraform.tfstate",
  ])("name the state file %s, which is left out", async (path) => {
    const archive = await open(tarGz({ ...MODULE, [path]: "{}" }));
    expect(await unpack(await packed(archive))).toEqual(MODULE);
    expect(archive.servableAsIs).toBe(false);
    expect(archive.warnings).toEqual([`"${path}" was left out: state files hold secrets.`]);
  });

  it("name .env files, which stay, but not their templates", async () => {
    const archive = await open(tarGz({ ".env": "", "a/.env.prod": "", ".env.example": "" }));
    expect(archive.servableAsIs).toBe(true);
    expect(archive.warnings).toEqual([
      expect.stringContaining('".env" is published'),
      expect.stringContaining('"a/.env.prod" is published'),
    ]);
  });

  it("name a path that appears twice, of which the last wins", async () => {
    const archive = await open(
      tarGz([
        ["main.tf", "old"],
        ["main.tf", "new"],
      ]),
    );
    expect(await textsOf(archive)).toEqual({ "main.tf": "new" });
    expect(archive.warnings).toEqual([expect.stringContaining('"main.tf" appears more than once')]);
  });

  it("name files that differ only in letter case, which both stay", async () => {
    const archive = await open(tarGz({ "README.md": "a", "readme.md": "b" }));
    expect(archive.files).toHaveLength(2);
    expect(archive.warnings).toEqual([expect.stringContaining('"README.md" and "readme.md"')]);
  });

  it.each(["fifo", "character-device", "block-device"] as const)("name a %s", async (type) => {
    const archive = await open(tarGz({ ...MODULE, odd: { type } }));
    expect(await textsOf(archive)).toEqual(MODULE);
    expect(archive.servableAsIs).toBe(false);
    expect(archive.warnings).toEqual([expect.stringContaining('"odd" was left out')]);
  });

  it("stop at ten of a kind, and still show other kinds", async () => {
    const states = numbered(500, (index) => [`${index}.tfstate`, ""]);
    const { warnings } = await open(tarGz({ ...states, ".env": "" }));
    expect(warnings).toHaveLength(12);
    expect(warnings.slice(-2)).toEqual([
      expect.stringContaining(".env"),
      "In all, 500 state files were left out.",
    ]);
  });
});
