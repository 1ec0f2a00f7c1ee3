import { expect, test } from "vitest";
import { document, modulePath } from "../../support/client.ts";
import { startRegistry } from "../../support/registry.ts";
import { moraineAt, variable } from "../support.ts";

const [source, target] = await Promise.all([
  startRegistry({ MORAINE_ADMIN_TOKEN: "source-administrator" }),
  startRegistry(),
]);
await source.admin.createOrganization("acme");
await source.admin.createModule("acme/vpc/aws", {
  description: "Networks",
  source: "https://example.com/vpc",
});
const RELEASES = [
  ["acme/vpc/aws", "1.0.0", "2019-03-01T10:00:00.000Z"],
  ["acme/vpc/aws", "1.0.1", "2020-04-01T10:00:00.000Z"],
  ["acme/vpc/aws", "2.0.0-rc.1+build", "2021-05-01T10:00:00.000Z"],
  ["acme/dns/google", "0.1.0", "2022-06-01T10:00:00.000Z"],
];
for (const [index, [address, version, date]] of RELEASES.entries()) {
  const files = { "main.tf": variable(`input_${index}`) };
  await source.admin.publish(address, version, files, { "published-at": date });
}
const deprecation = { "deprecated-status": "Deprecated", reason: "Too old" };
await source.admin.patch(
  `${modulePath("acme/vpc/aws")}/1.0.0`,
  document("module-versions", { deprecation }),
);

const MORAINE_FROM_TOKEN = (await source.admin.withRole("acme", "read")).token;
const moraine = moraineAt(target.url, target.admin.token, { MORAINE_FROM_TOKEN });
const migrate = ["migrate", "--from", source.url];

test("copies every version with its bytes, date and deprecation, past enforce-semver", async () => {
  await target.admin.createOrganization("acme", { "enforce-semver": true });
  expect(await moraine.text(...migrate, "acme")).toBe("4 copied, 0 skipped, 0 failed.\n");
  for (const [address, version] of RELEASES) {
    const [before, after] = await Promise.all(
      [source, target].map(async ({ admin }) => {
        const { downloads, ...details } = (await admin.get(`/v1/modules/${address}/${version}`))
          .body;
        return { details, archive: await admin.archive(address, version) };
      }),
    );
    expect(after).toEqual(before);
  }
});

test("a second run copies only what is missing", async () => {
  await target.admin.delete(`${modulePath("acme/vpc/aws")}/1.0.1`);
  expect(await moraine.json(...migrate, "acme")).toEqual({
    copied: 1,
    skipped: 3,
    failed: 0,
    failures: [],
  });
});

test("named modules go into another organization, which is created", async () => {
  expect(await moraine.json(...migrate, "acme/dns/google", "--to", "labs")).toMatchObject({
    copied: 1,
  });
  expect(await target.admin.versions("labs/dns/google")).toEqual(["0.1.0"]);
  expect(await moraine.failure(...migrate, "a/dns/google", "b/dns/google", "--to", "labs")).toBe(
    "a/dns/google and b/dns/google would both become labs/dns/google.",
  );
});

test("the target's token is never offered to the source", async () => {
  const tokenless = moraineAt(target.url, source.admin.token);
  expect(await tokenless.failure(...migrate, "acme/vpc/aws")).toContain(
    "needs a token: set MORAINE_FROM_TOKEN",
  );
});

test("keeping dates takes an owner", async () => {
  const { token } = await target.admin.withRole("labs", "publish");
  const publisher = moraineAt(target.url, token, { MORAINE_FROM_TOKEN });
  const { code, stderr } = await publisher.run(...migrate, "acme/vpc/aws", "--to", "labs");
  expect([code, stderr]).toEqual([1, expect.stringContaining("owner")]);
});
