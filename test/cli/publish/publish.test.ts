import { randomBytes } from "node:crypto";
import { describe, expect, onTestFinished, test } from "vitest";
import { unpack } from "../../support/archives.ts";
import { modulePath, SIMPLE_MODULE } from "../../support/client.ts";
import { startRegistry } from "../../support/registry.ts";
import { writeFiles } from "../../support/terraform.ts";
import { commitAll, folderWith, git, moraineAt, variable } from "../support.ts";

const registry = await startRegistry();
const { admin } = registry;
await admin.createOrganization("acme");
const moraine = moraineAt(registry.url, admin.token);
const simple = await folderWith(SIMPLE_MODULE);
const as = (address: string, version = "1.0.0") => ["--module", address, "--version", version];

test("creates the organization and the module, and the version installs at once", async () => {
  const files = { ...SIMPLE_MODULE, ".terraformignore": "*.log\n" };
  const folder = await folderWith({ ...files, "a.log": "", "terraform.tfstate": "{}" });
  const { code, stdout, stderr } = await moraine.run(
    "publish",
    folder,
    ...as("new/vpc/aws", "v1.0.0"),
  );
  expect([code, stdout]).toEqual([
    0,
    expect.stringMatching(/^Published new\/vpc\/aws 1\.0\.0 \(2 files/),
  ]);
  expect(stderr).toBe(
    "Created the private organization new.\nWarning: terraform.tfstate is Terraform state, and was left out.\n",
  );
  expect(await unpack(await admin.archive("new/vpc/aws", "1.0.0"))).toEqual(files);
});

test("the same files again change nothing, however they were packed; others are refused", async () => {
  await admin.publish("acme/again/aws", "1.0.0+a");
  const changes = () => registry.inside.sql("SELECT * FROM audit_events");
  const before = await changes();
  const same = await moraine.json("publish", simple, ...as("acme/again/aws", "1.0.0+a"));
  expect(same).toMatchObject({ module: "acme/again/aws", version: "1.0.0+a", status: "unchanged" });

  const other = await folderWith({ "main.tf": "" });
  expect(await moraine.failure("publish", other, ...as("acme/again/aws", "1.0.0+a"))).toBe(
    "acme/again/aws 1.0.0+a is already published with other files: use a new version.",
  );
  expect(await moraine.failure("publish", simple, ...as("acme/again/aws", "1.0.0+b"))).toContain(
    "differs only in build metadata",
  );
  expect(await changes()).toEqual(before);
});

test("jobs that race with the same files all succeed", async () => {
  const folder = await folderWith({ ...SIMPLE_MODULE, "big.bin": randomBytes(1_000_000) });
  const jobs = [1, 2, 3].map(() => moraine.spawn("publish", folder, ...as("race/vpc/aws")));
  expect(await Promise.all(jobs)).toMatchObject([{ code: 0 }, { code: 0 }, { code: 0 }]);
  expect(await admin.versions("race/vpc/aws")).toEqual(["1.0.0"]);
});

test("gets past a failure of the registry's storage", async () => {
  await registry.inside.planFault({ matching: "r2.put uploads", times: 2 });
  await moraine.text("publish", simple, ...as("acme/retried/aws"));
  expect(await registry.inside.planFault()).toBe(2);
});

test("passes on the registry's refusal, and --allow-breaking overrides enforce-semver", async () => {
  await admin.createOrganization("strict", { "enforce-semver": true });
  await admin.publish("strict/vpc/aws", "1.0.0");
  const args = [
    "publish",
    await folderWith({ "main.tf": variable("cidr") }),
    ...as("strict/vpc/aws", "1.0.1"),
  ];
  expect(await moraine.failure(...args)).toContain("cidr");
  expect(await moraine.json(...args, "--allow-breaking")).toMatchObject({ status: "published" });
});

test("a folder without configuration is refused before anything is created", async () => {
  const folder = await folderWith({ "README.md": "" });
  expect(await moraine.failure("publish", folder, ...as("typo/vpc/aws"))).toContain(
    "no Terraform configuration",
  );
  expect((await admin.get("/api/v2/organizations/typo")).status).toBe(404);
});

test("shows progress on a terminal only", async () => {
  const { isTTY } = process.stderr;
  onTestFinished(() => {
    process.stderr.isTTY = isTTY;
  });
  process.stderr.isTTY = true;
  const { stdout, stderr } = await moraine.run(
    "publish",
    simple,
    ...as("acme/shown/aws"),
    "--json",
  );
  expect(stderr).toMatch(/Packing .*%.*Uploading .*%/s);
  expect(JSON.parse(stdout).status).toBe("published");
  process.stderr.isTTY = false;
  expect((await moraine.run("publish", simple, ...as("acme/shown/aws"))).stderr).toBe("");
});

describe("a token", () => {
  test("with the publish role creates modules, but no organization", async () => {
    const publisher = moraineAt(registry.url, (await admin.withRole("acme", "publish")).token);
    await publisher.text("publish", simple, ...as("acme/own/aws"));
    expect(await publisher.failure("publish", simple, ...as("other/vpc/aws"))).toContain(
      "other/vpc was not found",
    );
  });

  test("that can only read is told which role it lacks", async () => {
    const reader = moraineAt(registry.url, (await admin.withRole("acme", "read")).token);
    expect(await reader.failure("publish", simple, ...as("acme/denied/aws"))).toContain(
      "needs the publish role",
    );
  });
});

describe("in a repository", () => {
  test("takes address, version, source and commit from git, and no credential", async () => {
    const folder = await folderWith(SIMPLE_MODULE);
    const commit = commitAll(folder, "v2.1.0", "stable");
    git(
      folder,
      "remote",
      "add",
      "origin",
      "https://ci:secret@example.com/acme/terraform-aws-dns.git",
    );
    expect(await moraine.json("publish", folder)).toMatchObject({
      module: "acme/dns/aws",
      version: "2.1.0",
      warnings: [],
    });
    const { body } = await admin.get("/v1/modules/acme/dns/aws");
    expect(body.source).toBe("https://example.com/acme/terraform-aws-dns");
    const version = await admin.get(`${modulePath("acme/dns/aws")}/version?module_version=2.1.0`);
    expect(version.body.data.attributes["commit-sha"]).toBe(commit);
  });

  test("warns when the files are not the tag's, and asks for a version without a tag", async () => {
    const folder = await folderWith(SIMPLE_MODULE, "terraform-aws-edited");
    commitAll(folder, "1.0.0");
    await writeFiles(folder, { "extra.tf": "" });
    const { warnings } = await moraine.json("publish", folder, "--org", "acme", "--dry-run");
    expect(warnings).toEqual(["The folder has changes that the tag for 1.0.0 does not have."]);
    commitAll(folder);
    expect(await moraine.failure("publish", folder, "--org", "acme")).toContain("pass --version");
  });
});
