import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { startRegistry } from "../support/registry.ts";
import { MORAINE } from "../support/server.ts";
import { moraineAt } from "./support.ts";

const registry = await startRegistry();
const { admin } = registry;
await admin.createOrganization("acme");
const moraine = moraineAt(registry.url, admin.token);
const details = async (path: string) => (await admin.get(`/v1/modules/${path}`)).body;

async function published(address: string, ...versions: string[]) {
  for (const version of versions) await admin.publish(address, version);
  return address;
}

test("deprecate flags a version, and --undo clears the flag", async () => {
  const module = await published("acme/old/aws", "1.0.0");
  await moraine.text(
    "deprecate",
    module,
    "1.0.0",
    "--reason",
    "Use 2.x",
    "--link",
    "https://example.com",
  );
  expect(await moraine.text("show", module)).toMatch(
    /Deprecated +Use 2\.x https:\/\/example\.com\n/,
  );
  expect(await moraine.json("deprecate", module, "1.0.0", "--undo")).toMatchObject({
    deprecated: false,
  });
  expect((await details(`${module}/1.0.0`)).deprecation).toBeNull();
});

test("revoke needs no deprecation first, and keeps the reason of one that is there", async () => {
  const module = await published("acme/bad/aws", "1.0.0", "1.0.1", "1.0.2");
  await moraine.text("deprecate", module, "1.0.1", "--reason", "Old");
  for (const version of ["1.0.1", "1.0.2"])
    await moraine.text("revoke", module, version, "--reason", "Unsafe");
  expect(await admin.versions(module)).toEqual(["1.0.0"]);
  expect(await details(`${module}/1.0.1`)).toMatchObject({
    deprecation: { reason: "Old" },
    revocation: { message: "Unsafe" },
  });
  await moraine.text("revoke", module, "1.0.2", "--undo");
  expect(await admin.versions(module)).toContain("1.0.2");
});

test("a refused revocation leaves no deprecation behind", async () => {
  const module = await published("acme/kept/aws", "1.0.0");
  const publisher = moraineAt(registry.url, (await admin.withRole("acme", "publish")).token);
  expect(await publisher.failure("revoke", module, "1.0.0")).toContain("needs the owner role");
  expect((await details(`${module}/1.0.0`)).deprecation).toBeNull();
});

test("move leaves a redirect, which show follows", async () => {
  await admin.createOrganization("platform");
  const module = await published("acme/vpc/aws", "1.0.0");
  expect(await moraine.json("move", module, "platform/network")).toEqual({
    from: module,
    to: "platform/network/aws",
  });
  expect(await moraine.text("show", module)).toMatch(/^platform\/network\/aws 1\.0\.0/);

  const other = await published("acme/next/aws", "2.0.0");
  expect(await moraine.failure("move", other, "acme/vpc")).toContain("replace-redirect");
  await moraine.text("move", other, "acme/vpc", "--replace-redirect");
  expect(await admin.versions(module)).toEqual(["2.0.0"]);
});

test("delete asks first, and takes only a yes", async () => {
  const module = await published("acme/gone/aws", "1.0.0", "2.0.0");
  const answering = (input: string) =>
    spawnSync(process.execPath, [MORAINE, "delete", module, "1.0.0"], {
      env: moraine.env,
      input,
      encoding: "utf8",
    });
  for (const input of ["", "\n", "no\n"]) expect(answering(input).status).toBe(1);
  expect(await admin.versions(module)).toHaveLength(2);

  const { status, stderr } = answering("y\n");
  expect([status, stderr]).toEqual([0, `Delete ${module} 1.0.0 from ${registry.url}? [y/N] \n`]);
  expect(await admin.versions(module)).toEqual(["2.0.0"]);
});

test("delete --yes --purge removes every provider and its archives", async () => {
  const before = await registry.inside.objectKeys("content/");
  await published("acme/all/aws", "1.0.0");
  await published("acme/all/google", "1.0.0");
  expect(await moraine.failure("delete", "acme/all", "1.0.0", "--yes")).toContain(
    "name the provider",
  );
  await moraine.text("delete", "acme/all", "--yes", "--purge");
  expect(await registry.inside.objectKeys("content/")).toEqual(before);
});
