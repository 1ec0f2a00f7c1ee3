import { gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { LIMITS } from "../../src/core/limits.ts";
import { symlink, tar, tarGz, unpack, zip } from "../support/archives.ts";
import { errorOf, modulePath, SIMPLE_MODULE } from "../support/client.ts";
import { startRegistry } from "../support/registry.ts";
import { MB, noise, numbered } from "./support.ts";

const { admin, inside } = await startRegistry();
await admin.createOrganization("acme");

let modules = 0;
const nextAddress = () => `acme/module${modules++}/aws`;
const beside = (files: object) => ({ ...SIMPLE_MODULE, ...files });
const nested = (depth: number) => `locals {\n  a = ${"[".repeat(depth)}${"]".repeat(depth)}\n}\n`;

/** Six files of 100 MB each, as gzip members, so that they are never inflated here. */
async function bomb() {
  const header = (await tar({ "zeros.bin": new Uint8Array(100 * MB) })).subarray(0, 512);
  const file = [gzipSync(header), ...Array(100).fill(gzipSync(new Uint8Array(MB)))];
  return Buffer.concat(Array(6).fill(file).flat());
}

async function expectNothingLeft(address: string, keysBefore: string[]) {
  expect(await admin.versions(address)).toEqual([]);
  expect(await inside.objectKeys()).toEqual(keysBefore);
  await admin.publish(address, "1.0.0");
  expect(await unpack(await admin.archive(address, "1.0.0"))).toEqual(SIMPLE_MODULE);
}

const REFUSALS = {
  "upload is empty": () => new Uint8Array(),
  "is an HTML page": () => Buffer.from("<!doctype html><title>Sign in</title>"),
  "compressed with xz": () => Buffer.from("\xfd7zXZ\0\0", "latin1"),
  "no tar inside": () => gzipSync("text"),
  "holds no files": () => tarGz({}),
  "no Terraform configuration": () => tarGz({ "README.md": "# Nothing\n" }),
  'truncated: it ends inside "small"': async () =>
    (await tarGz(beside({ small: noise(100_000) }))).subarray(0, 90_000),
  'truncated: it ends inside "large"': async () =>
    (await tarGz(beside({ large: noise(6 * MB) }))).subarray(0, -100_000),
  "gzip data is damaged": async () => {
    const bytes = await tarGz(SIMPLE_MODULE);
    return bytes.fill(0, bytes.length - 8, bytes.length - 4);
  },
  "zip is truncated": async () => (await zip(SIMPLE_MODULE)).subarray(0, -30),
  'the data of "small" is damaged': async () =>
    (await zip({ small: noise(999) })).fill(7, 500, 510),
  'the data of "large" is damaged': async () =>
    (await zip({ large: "text".repeat(MB) })).fill(255, 100, 200),
  '"main.tf" is encrypted': () => zip(SIMPLE_MODULE, { password: "example" }),
  '"../a.tf" leaves': () => tarGz(beside({ "../a.tf": "" })),
  '"/srv/a.tf" leaves': () => zip(beside({ "/srv/a.tf": "" })),
  "both as a file and as a folder": () => tarGz(beside({ "main.tf/a": "" })),
  'configuration file "a.tf" is a link': () => tarGz(beside({ "a.tf": symlink("../a.tf") })),
  "broken.tf:2:": () => tarGz(beside({ "broken.tf": "locals {\n  a = = 1\n}\n" })),
  "encoded as UTF-16LE": () => tarGz({ "main.tf": Buffer.from("\ufefflocals {}\n", "utf16le") }),
  "limit of 500 MB": bomb,
  "limit of 20,000 entries": () => tarGz(beside(numbered(LIMITS.entries, (n) => [`f${n}`, ""]))),
  "large.tf is over the limit of 5 MB": () =>
    tarGz({ "large.tf": "#".repeat(LIMITS.configurationFileBytes + 1) }),
  "limit of 200 levels": () => tarGz({ "main.tf": nested(LIMITS.hclNesting + 1) }),
};

it.each(Object.entries(REFUSALS))("refuses with %j, and leaves nothing", async (cause, make) => {
  const address = nextAddress();
  const keysBefore = await inside.objectKeys();
  const answer = await admin.tryPublish(address, "1.0.0", await make());
  expect([answer.status, errorOf(answer)]).toEqual([422, expect.stringContaining(cause)]);
  const { attributes } = (await admin.get(modulePath(address))).body.data;
  expect(attributes["version-statuses"]).toMatchObject([
    { status: "reg_ingress_failed", error: errorOf(answer) },
  ]);
  await expectNothingLeft(address, keysBefore);
});

describe("an upload over the limit", () => {
  it.each(["with", "without"])("gets 413 %s Content-Length, and leaves nothing", async (length) => {
    const address = nextAddress();
    const keysBefore = await inside.objectKeys();
    const bytes = new Uint8Array(LIMITS.uploadBytes + 1);
    const response = await fetch(await admin.uploadLink(address, "1.0.0"), {
      method: "PUT",
      body: length === "with" ? bytes : ReadableStream.from([bytes]),
      duplex: "half",
    });
    expect([response.status, errorOf({ body: await response.json() })]).toEqual([
      413,
      "The upload is larger than the limit of 100 MB.",
    ]);
    await expectNothingLeft(address, keysBefore);
  });
});

it("answers 413 to a JSON body over the limit", async () => {
  const description = "a".repeat(LIMITS.jsonBodyBytes);
  const answer = await admin.createModule(nextAddress(), { description });
  expect([answer.status, errorOf(answer)]).toEqual([413, expect.stringContaining("limit of 1 MB")]);
});

it("publishes as many entries and as large a configuration file as the limits allow", async () => {
  const files = {
    "main.tf": "#".repeat(LIMITS.configurationFileBytes),
    ...numbered(LIMITS.entries - 1, (n) => [`files/${n}`, ""]),
  };
  const address = nextAddress();
  await admin.publish(address, "1.0.0", files);
  expect(await admin.versions(address)).toEqual(["1.0.0"]);
});
