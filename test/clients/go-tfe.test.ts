import { spawn } from "node:child_process";
import { existsSync } from "node:fs";
import { createInterface } from "node:readline";
import { expect, test } from "vitest";
import { startRegistry } from "../support/registry.ts";
import { lacks } from "../support/tools.ts";

/** Where Debian's golang-github-hashicorp-go-tfe-dev puts its source. */
const GOPATH = "/usr/share/gocode";
const unavailable =
  lacks("go") || lacks("go-tfe", existsSync(`${GOPATH}/src/github.com/hashicorp/go-tfe`));

test.skipIf(unavailable)(
  "the real go-tfe creates, versions, reads and deletes a module",
  async () => {
    const { admin, url } = await startRegistry();
    await admin.createOrganization("acme");
    const { token } = await admin.withRole("acme", "owner", { description: "automation" });
    const program = spawn("go", ["run", "test/clients/go-tfe.go"], {
      env: {
        ...process.env,
        GOPATH,
        GO111MODULE: "off",
        GOPROXY: "off",
        CGO_ENABLED: "0",
        ADDRESS: url,
        TOKEN: token,
      },
      stdio: ["pipe", "pipe", "inherit"],
    });
    const results = [];
    for await (const line of createInterface(program.stdout)) {
      if (results.push(JSON.parse(line)) !== 6) continue;
      await admin.publish("acme/vpc/aws", "1.0.0");
      program.stdin.end("\n");
    }

    const created = {
      ID: expect.stringMatching(/^mod-/),
      Name: "vpc",
      Organization: { Name: "acme" },
    };
    expect(results).toMatchObject([
      "2.6",
      { Username: "automation" },
      {
        ...created,
        Provider: "aws",
        Status: "pending",
        Permissions: { "can-delete": true },
        VCSRepo: null,
      },
      { error: expect.stringContaining("The module acme/vpc/aws already exists.") },
      {
        Version: "1.0.0",
        Status: "pending",
        Source: "tfe-api",
        RegistryModule: { ID: results[2].ID },
      },
      { Version: "1.1.0" },
      "deleted",
      {
        ...created,
        Status: "setup_complete",
        VersionStatuses: [{ version: "1.0.0", status: "ok" }],
      },
      { Provider: "google" },
      "deleted",
      "deleted",
      { error: "resource not found" },
    ]);
  },
);
