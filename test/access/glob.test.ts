import fc from "fast-check";
import { expect, test } from "vitest";
import { matchesGlob } from "../../src/access/glob.ts";

test("a glob matches what the same regular expression matches", () => {
  const text = (letters: string) => fc.string({ unit: fc.constantFrom(...letters), maxLength: 7 });
  fc.assert(
    fc.property(text("abA-*?"), text("abB-"), (glob, name) => {
      const pattern = new RegExp(`^${glob.replaceAll("*", ".*").replaceAll("?", ".")}$`, "i");
      expect(matchesGlob(glob, name)).toBe(pattern.test(name));
    }),
    { seed: 2, numRuns: 5000 },
  );
});

test("a glob of many stars ends", () => {
  expect(matchesGlob(`${"*a".repeat(24)}b`, "a".repeat(64))).toBe(false);
});
