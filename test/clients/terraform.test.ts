import { readFile } from "node:fs/promises";
import { resolve } from "node:path";
import { describe, expect, test } from "vitest";
import { document, modulePath } from "../support/client.ts";
import { startRegistry } from "../support/registry.ts";
import { runMoraine, startServer } from "../support/server.ts";
import { cliConfiguration, terraformProject, writeFiles } from "../support/terraform.ts";
import { lacks, scratchFolder } from "../support/tools.ts";

const release = (version: string) => ({
  "main.tf": `output "version" { value = "${version}" }`,
  "modules/x/main.tf": `output "version" { value = "x ${version}" }`,
});

const using = (source: string, constraint: string) => `
  module "root" {
    source  = "${source}"
    version = "${constraint}"
  }
  module "sub" {
    source  = "${source}//modules/x"
    version = "${constraint}"
  }
  output "root" { value = module.root.version }
  output "sub" { value = module.sub.version }`;

describe.skipIf(lacks("terraform"))("the real Terraform", () => {
  test.each([
    ["plain HTTP, with a host block", [], () => "registry.localhost"],
    ["TLS, with real discovery", ["--tls"], (url: string) => new URL(url).host],
  ])("installs and applies a private module over %s", async (_, flags, hostOf) => {
    const folder = await scratchFolder();
    const server = await startServer(folder, flags);
    for (const version of ["1.0.0", "1.4.2", "2.0.0"]) {
      await writeFiles(`${folder}/module`, release(version));
      const published = await runMoraine(folder, [
        "publish",
        "module",
        "--module",
        "Acme/vpc/null",
        "--version",
        version,
      ]);
      expect(published).toMatchObject({ code: 0 });
    }
    const main = using(`${hostOf(server.url)}/acme/VPC/null`, "~> 1.0");
    const configuration = await readFile(server.terraformrc, "utf8");
    const trust = { SSL_CERT_FILE: server.certificateFile };
    expect(await (await terraformProject(main, configuration, trust)).apply()).toEqual({
      root: "1.4.2",
      sub: "x 1.4.2",
    });

    const stranger = await terraformProject(
      main,
      configuration.replace(/credentials[^}]*}/g, ""),
      trust,
    );
    expect(await stranger.run("init")).toMatchObject({
      ok: false,
      output: expect.stringContaining("401"),
    });
  });

  test("applies the README's example", async () => {
    const folder = await scratchFolder();
    const server = await startServer(folder);
    await runMoraine(folder, [
      "publish",
      resolve("examples/labels"),
      "--module",
      "acme/labels/null",
      "--version",
      "1.0.0",
    ]);
    const [main, configuration] = await Promise.all(
      ["examples/consumer/main.tf", server.terraformrc].map((path) => readFile(path, "utf8")),
    );
    expect(await (await terraformProject(main, configuration)).apply()).toEqual({
      name: "checkout-prod-api",
    });
  });

  test("installs through a moved address, takes a deprecated version and passes over a revoked one", async () => {
    const { admin, url } = await startRegistry();
    await admin.createOrganization("acme");
    await admin.createOrganization("platform");
    for (const version of ["1.0.0", "1.1.0+build.5", "1.2.0"])
      await admin.publish("acme/vpc/null", version, release(version));
    const deprecation = { "deprecated-status": "Deprecated", reason: "Old." };
    await admin.patch(
      `${modulePath("acme/vpc/null")}/1.1.0`,
      document("module-versions", { deprecation }),
    );
    await admin.patch(
      `${modulePath("acme/vpc/null")}/1.2.0`,
      document("module-versions", { deprecation, revocation: { status: "Revoked" } }),
    );
    await admin.post(
      "/api/v2/registry-modules/actions/move/acme/vpc/null",
      document("registry-modules", { organization: "platform", name: "network" }),
    );

    const { token } = await admin.withRole("platform", "read");
    const project = await terraformProject(
      using("registry.localhost/acme/vpc/null", "~> 1.0"),
      cliConfiguration(url, token),
    );
    expect(await project.apply()).toEqual({ root: "1.1.0+build.5", sub: "x 1.1.0+build.5" });
  });
});
