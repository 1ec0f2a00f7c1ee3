import fc from "fast-check";
import { expect, test } from "vitest";
import { isTagWarning, type KnownVersion, planSync } from "../../src/vcs/plan.ts";

/** Reads "NAME@COMMIT NAME@COMMIT". */
const tags = (text: string) =>
  text.split(" ").map((word) => {
    const [name = "", commit = "a"] = word.split("@");
    return { name, commit };
  });
const fromTag = (state: KnownVersion["state"]): KnownVersion[] => [
  { version: "1.0.0", state, tag: state === "deleted" ? null : "v1.0.0", commit: "a" },
];
const imported = (...args: Parameters<typeof planSync>) =>
  planSync(...args).imports.map(({ version, commit }) => `${version}@${commit}`);

test("imports SemVer tags, newest first, and passes over the rest", () => {
  const plan = planSync(tags("v1.9.0 latest 1.10.0 v2.0.0-rc.1 v1.2 v2.0.0+b7 vv3.0.0 01.0.0"), []);
  const versions = plan.imports.map(({ version }) => version);
  expect(versions).toEqual(["2.0.0+b7", "2.0.0-rc.1", "1.10.0", "1.9.0"]);
  expect(plan.warnings).toEqual([]);
});

test("a prefix selects one module's tags", () => {
  const all = tags("vpc/v1.0.0 vpc/2.0.0 vpc-peering/v3.0.0 v4.0.0");
  expect(imported(all, [], { tagPrefix: "vpc/" })).toEqual(["2.0.0@a", "1.0.0@a"]);
  expect(imported(all, [])).toEqual(["4.0.0@a"]);
});

test("of two tags for one version, the v form wins and a different commit is pointed out", () => {
  expect(planSync(tags("1.0.0@b v1.0.0@a 1.0.0+ci@a"), [])).toMatchObject({
    imports: [{ version: "1.0.0", tag: "v1.0.0", commit: "a" }],
    warnings: [{ version: "1.0.0", message: expect.stringMatching(/^Tag 1.0.0 is ignored/) }],
  });
});

test.each([
  ["published", "v1.0.0@a", false, []],
  ["published", "v1.0.0@b", true, []],
  ["published", "other", false, []],
  ["waiting", "v1.0.0@a", true, []],
  ["waiting", "v1.0.0@b", false, ["1.0.0@b"]],
  ["failed", "v1.0.0@a", false, []],
  ["failed", "v1.0.0@a", true, ["1.0.0@a"]],
  ["failed", "v1.0.0@b", false, ["1.0.0@b"]],
  ["deleted", "v1.0.0@a", true, []],
  ["deleted", "1.0.0@a", true, []],
  ["deleted", "v1.0.0@a 1.0.0@b", true, []],
  ["deleted", "v1.0.0@b", false, ["1.0.0@b"]],
] as const)(
  "%s from v1.0.0@a, now %s, retrying %s: imports %j",
  (state, now, retryFailed, wanted) => {
    expect(imported(tags(now), fromTag(state), { retryFailed })).toEqual(wanted);
  },
);

test("a moved tag warns for as long as it stays moved", () => {
  expect(planSync(tags("v1.0.0@b"), fromTag("published")).warnings).toEqual([
    { version: "1.0.0", message: expect.stringMatching(/now points at b.*stays at a/) },
  ]);
  expect(planSync(tags("v1.0.0@a"), fromTag("published")).warnings).toEqual([]);
});

test("every warning of a plan is known for one", () => {
  const { warnings } = planSync(tags("v1.0.0@b 1.0.0@c"), fromTag("published"));
  expect(warnings.map(({ message }) => isTagWarning(message))).toEqual([true, true]);
  expect(isTagWarning("The folder vendor is empty.")).toBe(false);
});

test.each([
  ["published", null, { imports: [], adopted: [] }],
  ["published", "ABC", { imports: [], adopted: [] }],
  ["failed", null, { imports: [{ commit: "abcd" }], adopted: [] }],
  ["deleted", null, { imports: [], adopted: [{ commit: "abcd" }] }],
] as const)("a tag meets an upload that is %s, with commit %s", (state, commit, expected) => {
  const plan = planSync(tags("v1.0.0@abcd"), [{ version: "1.0.0", state, tag: null, commit }]);
  expect(plan).toMatchObject({ ...expected, warnings: [] });
});

test("a plan does not depend on the tags' order, and leaves nothing for the next", () => {
  const tag = fc.record({
    name: fc.stringMatching(/^v?[12]\.0\.[01](-rc)?(\+[xy])?$/),
    commit: fc.constantFrom("a", "b"),
  });
  const property = fc.property(fc.uniqueArray(tag, { selector: ({ name }) => name }), (all) => {
    const plan = planSync(all, []);
    expect(planSync(all.toReversed(), []).imports).toEqual(plan.imports);
    for (const state of ["published", "failed", "deleted"] as const) {
      const known = plan.imports.map((tagged) => ({ ...tagged, state }));
      expect(planSync(all, known).imports).toEqual([]);
    }
  });
  fc.assert(property, { seed: 4, numRuns: 200 });
});
