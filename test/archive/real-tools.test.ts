import { createHash } from "node:crypto";
import { open as openFile, readFile } from "node:fs/promises";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { scratchFolder } from "../support/tools.ts";
import { MISSING, PACKERS, SAMPLE, sampleOnDisk, shell } from "./real-tools.ts";
import { MB, open, pathsOf, refusalOf, textsOf } from "./support.ts";

describe.each(PACKERS)("$command", ({ command, clean }) => {
  it.each([false, true])("gives the module (with links: %s)", async (links) => {
    const archive = await open(shell(await sampleOnDisk(links), command));
    expect(await textsOf(archive)).toEqual(SAMPLE);
    expect(archive.files.filter((file) => file.executable)).toMatchObject([{ path: "run.sh" }]);
    expect(archive).toMatchObject({ warnings: [], servableAsIs: clean && !links });
  });
});

describe.skipIf(MISSING.tar || MISSING.bsdtar)("a file with holes", () => {
  async function folderWithHoles() {
    const folder = await scratchFolder();
    const file = await openFile(join(folder, "disk.img"), "w");
    for (let piece = 1; piece <= 60; piece++) await file.write(`piece ${piece}`, piece * 65_536);
    await file.truncate(5 * MB);
    await file.close();
    return folder;
  }

  it.each(["tar -S", "tar -S --format=posix", "bsdtar"])(
    "is whole again after %s",
    async (tool) => {
      const folder = await folderWithHoles();
      const { files } = await open(shell(folder, `echo z > z.txt; ${tool} -czf - disk.img z.txt`));
      const sha256 = createHash("sha256")
        .update(await readFile(join(folder, "disk.img")))
        .digest("hex");
      expect(files).toMatchObject([{ path: "disk.img", size: 5 * MB, sha256 }, { path: "z.txt" }]);
    },
  );

  it("counts in full against the limit", async () => {
    const command = "dd of=disk.img bs=1M seek=501 count=0 status=none; tar -Sczf - disk.img";
    expect(await refusalOf(shell(await scratchFolder(), command))).toContain("limit of 500 MB");
  });

  it("is refused in an obsolete format", async () => {
    const command = "tar -S --format=posix --sparse-version=0.1 -czf - disk.img";
    expect(await refusalOf(shell(await folderWithHoles(), command))).toContain(
      '"disk.img" is a sparse',
    );
  });
});

describe.skipIf(MISSING.tar)("GNU tar's other formats", () => {
  it.each(["--format=v7", "--format=ustar", "--label=backup", "--listed-incremental=../list"])(
    "are read: %s",
    async (option) => {
      const command = `tar ${option} -czf - main.tf modules`;
      expect(pathsOf(await open(shell(await sampleOnDisk(false), command)))).toEqual([
        "main.tf",
        "modules/child/main.tf",
        "modules/child/versions.tf",
      ]);
    },
  );
});
