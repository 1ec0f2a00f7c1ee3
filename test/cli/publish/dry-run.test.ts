import { expect, test } from "vitest";
import { startRegistry } from "../../support/registry.ts";
import { folderWith, moraineAt, variable } from "../support.ts";

const registry = await startRegistry();
const { admin } = registry;
const optional = (...names: string[]) => ({
  "main.tf": names.map((name) => variable(name, " default = 1 ")).join(""),
});
await admin.createOrganization("acme");
await admin.createOrganization("rival", { public: true });
await admin.publish("acme/vpc/aws", "1.0.0", optional("old"));
await admin.publish("acme/vpc/aws", "2.0.0", optional("a"));
await admin.publish("acme/vpc/aws", "3.0.0-rc.1", optional());
// A pull request's check needs no more than this.
const moraine = moraineAt(registry.url, (await admin.withRole("acme", "read")).token);
const dryRun = async (files, ...flags: string[]) => [
  ...["publish", await folderWith(files), "--dry-run", "--module", "acme/vpc/aws"],
  ...flags,
];

test("lists files, warnings and changes with the bump they need, and writes nothing", async () => {
  const before = await registry.inside.takeSnapshot();
  const { code, stdout, stderr } = await moraine.run(
    ...(await dryRun({ ...optional("b"), "a.tfstate": "" })),
  );
  expect(code).toBe(0);
  expect(stderr).toContain("Warning: a.tfstate is Terraform state");
  expect(stdout).toMatch(
    /Files:\n {2}main\.tf +\d+ B\n\nBreaking changes:\n.*\ba\b.*\n\nOther changes:\n.*\bb\b/,
  );
  expect(stdout).toContain("Compared with 2.0.0, this needs a major bump: 3.0.0 or higher.");
  expect(await registry.inside.takeSnapshot()).toEqual(before);
});

test.for([
  ["a fix as a patch", optional("a"), "2.0.1", "2.0.0"],
  ["an addition as a minor version", optional("a", "b"), "2.1.0", "2.0.0"],
  ["a break as a major version", optional(), "3.0.0", "2.0.0"],
  ["a break as a prerelease", optional(), "2.1.0-rc.1", "2.0.0"],
  ["a backport, compared with its own line", optional("old"), "1.0.1", "1.0.0"],
  ["the files that the version has", optional("a"), "2.0.0", null],
] as const)("passes %s", async ([, files, version, from]) => {
  const report = await moraine.json(...(await dryRun(files, "--version", version)));
  expect(report).toMatchObject({ ok: true, from });
});

test.for([
  ["an addition as a patch", optional("a", "b"), "2.0.1", "need a minor bump, to 2.1.0 or higher"],
  ["a break as a minor version", optional(), "2.1.0", "need a major bump, to 3.0.0 or higher"],
  ["a version below all others", optional("a"), "0.9.0", "0.9.0 is too low"],
  [
    "a version that has other files",
    optional("a", "b"),
    "2.0.0",
    "already published with other files",
  ],
] as const)("fails %s", async ([, files, version, reason]) => {
  expect(await moraine.failure(...(await dryRun(files, "--version", version)))).toContain(reason);
});

test("says so when there is nothing to compare with", async () => {
  const args = await dryRun(optional(), "--module", "acme/new/aws", "--version", "0.1.0");
  expect(await moraine.text(...args)).toContain("There is no published version to compare with.");
  expect((await moraineAt("").json(...args)).warnings).toEqual([
    "No registry was named, so nothing was compared.",
  ]);
});

test.each([
  ["rival", {}, "acme was not found"],
  ["acme", { modules: "dns-*" }, "for modules named dns-* only"],
])(
  "a token for %s %j fails the check, rather than pass it blind",
  async (organization, scope, reason) => {
    const stranger = moraineAt(
      registry.url,
      (await admin.withRole(organization, "read", scope)).token,
    );
    expect(await stranger.failure(...(await dryRun(optional(), "--version", "2.0.1")))).toContain(
      reason,
    );
  },
);

test("a public organization needs no token, as in a fork's pull request", async () => {
  await admin.publish("rival/vpc/aws", "1.0.0", optional("a"));
  const args = await dryRun(optional(), "--module", "rival/vpc/aws", "--version", "1.0.1");
  expect(await moraineAt(registry.url).failure(...args)).toContain("1.0.1 is too low");
});
