import fc from "fast-check";
import semver from "semver";
import { expect, test } from "vitest";
import { canonicalVersion, isPrerelease, versionSortKey } from "../../src/core/version.ts";

test.each([
  ["1.2.3", "1.2.3"],
  ["v1.2.3", "1.2.3"],
  ["1.2.3-rc.1+build.5", "1.2.3-rc.1+build.5"],
])("%s is stored as %s", (given, stored) => {
  expect(canonicalVersion(given)).toBe(stored);
});

test.each([
  "",
  "1",
  "1.2",
  "01.2.3",
  "1.2.3.4",
  "vv1.2.3",
  "=1.2.3",
  " 1.2.3",
  "1.2.3\n",
  "1.2.3-01",
])("%j is no version", (text) => expect(canonicalVersion(text)).toBeUndefined());

test("a dash in build metadata makes no prerelease", () => {
  expect(["1.0.0+a-b", "1.0.0-a+b"].map(isPrerelease)).toEqual([false, true]);
});

test("sort keys order versions as SemVer does", () => {
  const number = fc.constantFrom("0", "1", "2", "9", "10", "100");
  const identifier = fc.oneof(number, fc.constantFrom("a", "a-", "A", "-", "1a", "rc", "rc1"));
  const version = fc
    .tuple(fc.tuple(number, number, number), fc.array(identifier, { maxLength: 3 }), fc.boolean())
    .map(
      ([release, pre, build]) =>
        `${release.join(".")}${pre.length ? `-${pre.join(".")}` : ""}${build ? "+b-1" : ""}`,
    );
  const sameRelease = fc
    .tuple(version, version)
    .map((pair) => pair.map((each) => each.replace(/^[\d.]+/, "1.0.0")));
  fc.assert(
    fc.property(fc.oneof(fc.tuple(version, version), sameRelease), ([one, other]) => {
      const order = Buffer.compare(
        Buffer.from(versionSortKey(one)),
        Buffer.from(versionSortKey(other)),
      );
      expect(order).toBe(semver.compare(one, other));
    }),
    { seed: 1, numRuns: 3000 },
  );
});
