import { describe, expect, test } from "vitest";
import { document } from "../support/client.ts";
import { startRegistry } from "../support/registry.ts";
import { cliConfiguration, terraformProject } from "../support/terraform.ts";
import { lacks } from "../support/tools.ts";
import { signedIn, visitorOf } from "../support/visitor.ts";
import { earlierExampleModule, exampleModule } from "./example-module.ts";

const registry = await startRegistry();
const { admin, url, inside } = registry;
await admin.createOrganization("acme", { public: true });
const pipeline = await admin.withRole("acme", "publish", { description: "release pipeline" });
await pipeline.publish("acme/labels/null", "1.0.0", earlierExampleModule());
await pipeline.publish("acme/labels/null", "2.0.0", exampleModule(), {
  "commit-sha": "c0ffee".padEnd(40, "1"),
});
await pipeline.publish("acme/labels/null", "3.0.0-rc.1+b5", exampleModule());
const [reader, owner] = [visitorOf(url), await signedIn(url, admin.token)];
const LABELS = "/modules/acme/labels/null";

test("the overview says what to paste and set, what changed, and who published what", async () => {
  const words = await reader.read(LABELS);
  const archive = await admin.archiveLink("acme/labels/null", "2.0.0");
  expect(words).toContain('source = "registry.localhost/acme/labels/null" version = "2.0.0"');
  expect(words).toContain('project = "" # string environment = "" # string }');
  expect(words).toContain(
    "By release pipeline Commit c0ffee111111 Interface 1 change since 1.0.0 1 breaking",
  );
  expect(words).toContain(/sha256(?::|%3A)(\w+)/.exec(archive)[1]);
  expect(words).not.toContain("This is not the latest");
});

test.skipIf(lacks("terraform"))(
  "Terraform installs a pasted usage block, and would not reformat it",
  async () => {
    const { text } = await reader.get(`${LABELS}/2.0.0/submodules/name`);
    const block = /<pre.*?<\/pre>/s
      .exec(text)[0]
      .replace(/<[^>]+>/g, "")
      .replaceAll("&quot;", '"');
    const project = await terraformProject(`${block}\n`, cliConfiguration(url));
    for (const command of [["init"], ["validate"], ["fmt", "-check", "-diff"]]) {
      expect(await project.run(...command)).toMatchObject({ ok: true });
    }
  },
);

test("inputs come required first, with types, defaults and validations", async () => {
  expect(await reader.read(`${LABELS}/1.0.0/inputs`)).toMatch(
    /Required 2 project string .* must be dev, staging or prod\. Optional 5 region any default "eu" .* cost_center = optional\(string, "shared"\)/,
  );
});

test("inputs are filtered without a script", async () => {
  const words = await reader.read(`${LABELS}/latest/inputs?q=TAGS+team`);
  expect(words).toContain("Matches: 1 Show all Optional 1 owner");
});

test("a sensitive input's default is not shown", async () => {
  await admin.publish("acme/db/aws", "1.0.0", {
    "main.tf":
      'variable "password" {\n  sensitive = true\n  default = "hunter2"\n}\nresource "aws_db_instance" "a" {}\nresource "aws_db_instance" "b" {}\ndata "aws_region" "here" {}',
  });
  expect(await reader.read("/modules/acme/db/aws/1.0.0/inputs")).toMatch(
    /password any Sensitive No description\s*$/,
  );
  expect(await reader.read("/modules/acme/db/aws/1.0.0/resources")).toMatch(
    /aws_db_instance a, b Data sources 1 .* aws_region here/,
  );
});

test("a README's link to a submodule leads to its documentation", async () => {
  expect((await reader.get(LABELS)).text).toContain(
    `<a href="${LABELS}/2.0.0/submodules/name">name submodule`,
  );
});

test("every link on the module's pages leads to a page", async () => {
  const paths = new Set([LABELS]);
  for (const path of paths) {
    const { status, text } = await reader.get(path);
    expect(status, path).toBe(200);
    for (const [, href] of text.matchAll(/(?:href|src)="(\/modules\/[^"#]+)/g))
      paths.add(href.replaceAll("&amp;", "&"));
  }
  expect(paths).toContain(`${LABELS}/3.0.0-rc.1%2Bb5/examples/basic/outputs`);
  expect(paths).toContain(`${LABELS}/1.0.0/raw/modules/name/main.tf`);
});

test("a version from keyless CI links to its run", async () => {
  const provenance = {
    repository: "acme/infra",
    commit: "abc",
    runUrl: "https://example.com/runs/7",
  };
  await admin.publish("acme/built/aws", "1.0.0");
  await inside.sql(
    "UPDATE versions SET provenance = ? WHERE module_id = (SELECT id FROM modules WHERE name = 'built')",
    JSON.stringify(provenance),
  );
  expect((await reader.get("/modules/acme/built/aws")).text).toMatch(
    /CI run<.*href="https:\/\/example.com\/runs\/7"[^>]*>acme\/infra/,
  );
});

test("the policy admits other sites' images only on the page where the reader asked", async () => {
  await admin.publish("acme/badged/aws", "1.0.0", {
    "main.tf": "",
    "README.md": "![CI](https://images.invalid/ci.svg)",
  });
  const loads = async (query: string) => {
    const { text, headers } = await reader.get(`/modules/acme/badged/aws${query}`);
    return [
      text.includes("images.invalid"),
      headers.get("Content-Security-Policy").includes("https:"),
    ];
  };
  expect(await loads("?images=all")).toEqual([true, true]);
  expect(await loads("")).toEqual([false, false]);
});

test("many long defaults do not multiply the size of the page", async () => {
  const variable = (n: number) => `variable "v${n}" {\n  default = [${"1,".repeat(9000)}]\n}\n`;
  const source = Array.from({ length: 50 }, (_, n) => variable(n)).join("");
  await admin.publish("acme/long/aws", "1.0.0", { "main.tf": source });
  const { text } = await reader.get("/modules/acme/long/aws/1.0.0/inputs");
  expect(text.length / source.length).toBeGreaterThan(1);
  expect(text.length / source.length).toBeLessThan(4);
});

describe("notices", () => {
  test("not latest, and prerelease", async () => {
    expect(await reader.read(`${LABELS}/v1.0.0`)).toContain(
      "This is not the latest version. Go to 2.0.0",
    );
    expect(await reader.read(`${LABELS}/3.0.0-rc.1`)).toContain("This is a prerelease.");
  });

  test("deprecated, and revoked, when nothing is offered to paste", async () => {
    await admin.publish("acme/old/aws", "1.0.0");
    const settings = "/modules/acme/old/aws/settings/versions/1.0.0";
    await owner.submit(`${settings}/deprecate`, {
      reason: "Use new.",
      link: "https://example.com",
    });
    expect(await reader.read("/modules/acme/old/aws")).toMatch(
      /is deprecated\. Use new\. Read more .*module "old"/,
    );
    await owner.submit(`${settings}/revoke`, { reason: "It loses data." });
    const words = await reader.read("/modules/acme/old/aws");
    expect(words).toContain("revoked and cannot be installed. It loses data.");
    expect(words).not.toContain('module "old"');
    expect((await reader.get("/modules/acme/old/aws/1.0.0/raw/main.tf")).status).toBe(410);
    expect(await reader.read("/modules/acme/old/aws/1.0.0/files/main.tf")).not.toContain("hello");
  });
});

test("a moved module's pages redirect", async () => {
  await admin.publish("acme/before/aws", "1.0.0");
  await admin.post(
    "/api/v2/registry-modules/actions/move/acme/before/aws",
    document("registry-modules", { name: "after" }),
  );
  const { location } = await reader.get("/modules/acme/before/aws/1.0.0/inputs?q=a");
  expect(location).toBe("/modules/acme/after/aws/1.0.0/inputs?q=a");
});

test("1,200 inputs and a 3 MB README render from stored results, without the archive", async () => {
  const variable = (n: number) =>
    `variable "v${n}" {\n  description = "Sets \`n${n}\`."\n  default = ${n}\n}\n`;
  const before = await inside.objectKeys();
  await admin.publish("acme/wide/aws", "1.0.0", {
    "variables.tf": Array.from({ length: 1200 }, (_, n) => variable(n)).join(""),
    "README.md": `# Wide\n\n${"Some words.\n\n".repeat(240_000)}`,
  });
  const archives = (await inside.objectKeys()).filter(
    (key) => !before.includes(key) && key.endsWith(".tar.gz"),
  );
  expect(archives).toHaveLength(1);
  await inside.deleteObject(archives[0]);

  expect(await reader.read("/modules/acme/wide/aws")).toContain("too long to show in full");
  expect(await reader.read("/modules/acme/wide/aws/1.0.0/inputs?page=3")).toContain(
    "v1199 any default 1199 Sets n1199.",
  );
  expect(await reader.read("/modules/acme/wide/aws/1.0.0/files")).toContain("variables.tf");
});
