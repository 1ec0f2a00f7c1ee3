import { describe, expect, it } from "vitest";
import { inFolder, symlink, tarGz, unpack } from "../support/archives.ts";
import { MAIN, open, packed, pathsOf, refusalOf } from "./support.ts";

describe("the top folder", () => {
  it("stays when the host adds none", async () => {
    const archive = await open(tarGz({ "aws/main.tf": MAIN }), { topFolder: "keep" });
    expect(pathsOf(archive)).toEqual(["aws/main.tf"]);
    expect(archive.servableAsIs).toBe(true);
  });

  it("goes exactly once when the host adds one, whatever its name", async () => {
    const archive = await open(tarGz({ "modules/aws/main.tf": MAIN }), { topFolder: "strip" });
    expect(pathsOf(archive)).toEqual(["aws/main.tf"]);
    expect(archive.servableAsIs).toBe(false);
  });

  it("must be there when it is expected", async () => {
    const message = await refusalOf(tarGz({ "main.tf": MAIN }), { topFolder: "strip" });
    expect(message).toContain("single top folder");
  });
});

describe("a module in a monorepo", () => {
  const repository = {
    "common/versions.tf": "# versions\n",
    "common/templates/a.tftpl": "a",
    "modules/vpc/main.tf": MAIN,
    "modules/vpc/versions.tf": symlink("../../common/versions.tf"),
    "modules/vpc/templates": symlink("../../common/templates"),
    "modules/vpc2/broken.tf": symlink("nowhere"),
    "live/terraform.tfstate": "{}",
  };
  const wrapped = (more = {}) => tarGz(inFolder("repo-abc", { ...repository, ...more }));
  const layout = { topFolder: "strip", directory: "modules/vpc" } as const;

  it.each([
    ["strip", "modules/vpc", wrapped],
    ["detect", "/modules/vpc/", wrapped],
    ["keep", "./modules/vpc", () => tarGz(repository)],
  ] as const)(
    "holds its folder and copies of its links (%s)",
    async (topFolder, directory, make) => {
      const archive = await open(make(), { topFolder, directory });
      expect(archive).toMatchObject({ servableAsIs: false, warnings: [] });
      expect(await unpack(await packed(archive))).toEqual({
        "main.tf": MAIN,
        "versions.tf": "# versions\n",
        "templates/a.tftpl": "a",
      });
    },
  );

  it("takes in neither the whole repository nor anything above it", async () => {
    const links = { all: symlink("../.."), above: symlink("../../../repo-abc/shared") };
    const archive = await open(wrapped(inFolder("modules/vpc", links)), layout);
    expect(archive.files).toHaveLength(3);
    expect(archive.warnings).toEqual([
      expect.stringMatching(/^"all".*holds the link/),
      expect.stringMatching(/^"above".*outside/),
    ]);
  });

  it.each([
    ["modules/eks", 'The archive has no folder "modules/eks".'],
    ["modules/vpc/main.tf", 'The archive has no folder "modules/vpc/main.tf".'],
    ["../other", 'The folder "../other" is outside the repository.'],
    ["live", 'The folder "live" holds no files to publish.'],
  ])("is refused when its folder is %s", async (directory, message) => {
    expect(await refusalOf(wrapped(), { ...layout, directory })).toBe(message);
  });
});

describe("git submodules", () => {
  const repository = inFolder("repo", {
    ".gitmodules": ["vpc/vendor/a", '"vpc/my b"', "vpc/full", "other/c"]
      .map((path) => `[submodule "x"]\r\n\tpath = ${path}\r\n\turl = ../x.git\r\n`)
      .join(""),
    "vpc/main.tf": MAIN,
    "vpc/vendor/a/": "",
    "vpc/full/main.tf": MAIN,
  });
  const warning = (name: string) =>
    `The folder "${name}" is empty: git submodules are not followed.`;

  it.each(["strip", "detect"] as const)(
    "are named when empty or absent (%s)",
    async (topFolder) => {
      const { warnings } = await open(tarGz(repository), { topFolder });
      expect(warnings).toEqual(["vpc/vendor/a", "vpc/my b", "other/c"].map(warning));
    },
  );

  it("outside the module's folder are not mentioned", async () => {
    const { warnings } = await open(tarGz(repository), { topFolder: "strip", directory: "vpc" });
    expect(warnings).toEqual(["vendor/a", "my b"].map(warning));
  });
});
