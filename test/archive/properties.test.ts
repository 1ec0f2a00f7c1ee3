import fc from "fast-check";
import { expect, it } from "vitest";
import { ModuleRefusal } from "../../src/core/errors.ts";
import { hardlink, symlink, tar, tarGz, unpack, withMode, zip } from "../support/archives.ts";
import { MAIN, open, packed, textsOf } from "./support.ts";

const SEED = 20_240_101;

const joined = (names: string[], minLength: number) =>
  fc.array(fc.constantFrom(...names), { minLength, maxLength: 3 }).map((parts) => parts.join("/"));
const folder = joined(["a", "a", "b", "modules", ".", ".git", "a/.."], 0);
const leaf = fc.constantFrom("main.tf", "x", "X", "link", "._x", ".env", "s.tfstate", "empty/");
const path = fc.tuple(folder, leaf).map(([above, name]) => `${above || "."}/${name}`);
const target = joined(["..", "a", "b", "x", "link", "main.tf"], 1);
const file = fc
  .tuple(fc.constantFrom(0, 0o644, 0o755), fc.string({ maxLength: 3 }))
  .map(([mode, content]) => withMode(mode, content));
const entry = fc
  .tuple(path, fc.oneof(file, file, target.map(symlink), path.map(hardlink)))
  .map(([name, described]) => [name, name.endsWith("/") ? "" : described]);

const unlessRefused = (error: unknown) => {
  if (!(error instanceof ModuleRefusal)) throw error;
};

it("changes nothing by cleaning a second time", async () => {
  const property = fc.asyncProperty(fc.array(entry, { maxLength: 8 }), async (entries) => {
    const once = await open(tarGz(entries)).catch(unlessRefused);
    fc.pre(once !== undefined);
    const cleaned = await packed(once);
    const twice = await open(cleaned);
    expect(twice.servableAsIs).toBe(true);
    expect(twice.files).toEqual(once.files);
    expect(await textsOf(twice)).toEqual(await textsOf(once));
    expect(await unpack(cleaned)).toEqual(await textsOf(once));
  });
  await fc.assert(property, { seed: SEED, numRuns: 300 });
});

const sample = { "main.tf": MAIN, [`${"long".repeat(30)}.tf`]: MAIN, link: symlink("main.tf") };

it.each([tar, tarGz, zip])("answers damage with a module or a refusal (%o)", async (make) => {
  const original = await make(sample);
  const position = fc.noBias(fc.nat(original.length - 1));
  const edits = fc.array(fc.tuple(position, fc.nat(255)), { minLength: 1, maxLength: 3 });
  let refused = 0;
  const property = fc.asyncProperty(
    edits,
    fc.option(position, { freq: 2 }),
    async (changes, end) => {
      const bytes = original.slice(0, end ?? undefined);
      for (const [at, value] of changes) bytes[at] = value;
      const archive = await open(bytes).catch(unlessRefused);
      if (archive) expect(await unpack(await packed(archive))).toEqual(await textsOf(archive));
      else refused++;
    },
  );
  await fc.assert(property, { seed: SEED, numRuns: 300 });
  expect(refused).toBeGreaterThan(100);
});
